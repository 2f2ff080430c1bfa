"""A grouping's figures as formulas: a sheet that lists each group's areas, and their sums."""

from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _
from scipy import sparse

from methods.core.arrays import Booleans
from popweb.inputs.groupings import group_columns
from popweb.results.expression import Formula
from popweb.results.result import LiveFormulas, Result, Row
from popweb.results.tables import Column, Kind
from popweb.series.formulas.sheet import Sheet, span


def group_formulas(
    areas: Result, groups: Sequence[Row], terms: sparse.csr_array, exists: Booleans
) -> LiveFormulas:
    """`terms` is groups x areas, with the sign of each area in its group's sum."""
    assert callable(areas.formulas)
    live, labels = areas.formulas(), group_columns()
    columns = [*labels, *(Column(date, Kind.PEOPLE) for date in areas.dates)]
    sheet = Sheet(_("Sums"), _("The figures that each group adds up"), "", columns, frozen=len(labels))
    figures: list[list[Formula | None]] = []
    for index, group in enumerate(groups):
        of_group = terms[[index]].sorted_indices()
        first, sums = len(sheet.rows), np.zeros(len(areas.dates), dtype=np.int64)
        for area, sign in zip(of_group.indices.tolist(), of_group.data.tolist(), strict=True):
            cells = [-cell if cell and sign < 0 else cell for cell in live.figures[area]]
            sheet.add(group.code, group.name, areas.rows[area].code, areas.rows[area].name, *cells)
            sums += [int(cell.value) if cell else 0 for cell in cells]
        ends = [
            [Formula(sheet.address(line, column), 0) for line in (first, len(sheet.rows) - 1)]
            for column in range(len(labels), len(columns))
        ]
        figures.append(
            [
                Formula(f"SUM({span(*cells)})", people) if is_there else None
                for cells, people, is_there in zip(ends, sums.tolist(), exists[index], strict=True)
            ]
        )
    return LiveFormulas(figures, [sheet.table, *live.tables])
