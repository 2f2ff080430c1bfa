"""The sheet of counts that every formula leads back to."""

import math

from django.utils.translation import gettext as _

from popweb.inputs.corrections import figures_name
from popweb.inputs.tables import counted_areas, counts_table
from popweb.results.expression import Formula, total
from popweb.results.tables import Kind, Mark, Marked
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.outline import FIRST_DATE, Outline
from popweb.series.formulas.sheet import checked, fixed


class Counts:
    def __init__(self, basis: FormulaBasis) -> None:
        self.basis, history = basis, basis.working.original
        geography, totals = basis.inputs.geography, history.totals
        plain = counts_table(basis.inputs, history, basis.used)
        note = _(
            "The formulas start here. Change a count, and the figures follow, within the limits in the notes."
        )
        if basis.inputs.corrections:
            note = f"{figures_name(basis.inputs)} {note}"
        self.sheet = sheet = Outline(
            plain.name,
            plain.title,
            f"{note} {plain.note}",
            history.territory.dates,
            Kind.PEOPLE,
            geography.tree,
        )
        areas = counted_areas(history, basis.used)
        for area in areas:
            sheet.add_area(area, geography.codes[area], geography.names[area])
        for area in reversed(areas):
            for census, count in enumerate(totals.given[area].tolist()):
                column = FIRST_DATE + census
                if not math.isnan(count):
                    sheet.set(area, column, fixed(count) if totals.filled[area, census] else count)
                elif children := sheet.children(area, column):
                    sheet.set(area, column, Marked(sheet.sum_of(children, column), Mark.STRONG))

    def of(self, rows: list[int], census: int, expected: float, as_given: bool = False) -> Formula | Marked:
        """The count of some rows of the series: that of the lowest areas in them, or else `as_given`."""
        column, sheet = FIRST_DATE + census, self.sheet
        areas = [area for row in rows for area in self.basis.members[row] if sheet.has(area, column)]
        lowest = None if as_given else total([self._lowest(area, column) for area in areas])
        if lowest and lowest.value == expected:
            return lowest
        return checked(total([sheet.at(area, column) for area in areas]), expected)

    def _lowest(self, area: int, column: int) -> Formula:
        children = self.sheet.children(area, column)
        if not children:
            return self.sheet.at(area, column)
        if any(self.sheet.children(child, column) for child in children):
            return total([self._lowest(child, column) for child in children])
        return self.sheet.sum_of(children, column)
