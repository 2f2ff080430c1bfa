"""People of unstated age, shared among the age groups at each census."""

from collections.abc import Sequence

import numpy as np

from methods.controls.census import margin_keys
from methods.controls.census_tables import CensusTable
from methods.controls.sparse_cells import Cells, distinct, factors, keyed, sums, uncrossed, unkeyed


def with_unstated_spread(
    margin: Sequence[CensusTable], cross: Sequence[CensusTable], axis: int, groups: int
) -> tuple[list[CensusTable], list[CensusTable]]:
    """The ages are the `axis` of the cross. Where that was counted, their margin is its sum."""
    crosses = {each.census: each._replace(cells=_spread(each.cells, axis, groups)) for each in cross}
    margins = []
    for each in margin:
        cells = _spread(each.cells, 1, groups)
        if crossed := crosses.get(each.census):
            summed = Cells.summing(margin_keys(crossed.cells, axis), crossed.cells.value)
            has_cross = np.isin(cells.owner, summed.owner)
            cells = Cells(cells.key, np.where(has_cross, summed.at(cells.key), cells.value))
        margins.append(each._replace(cells=cells))
    return margins, list(crosses.values())


def _spread(cells: Cells, axis: int, groups: int) -> Cells:
    """Those of unstated age join their row's groups in proportion. With nobody in these, they stay apart."""
    owner, label = unkeyed(cells.key)
    age, other = uncrossed(label)[axis], uncrossed(label)[1 - axis]
    row, stated = distinct(keyed(owner, other))[1], age < groups
    people = sums(row, cells.value * stated)
    unstated = sums(row, cells.value * (age == groups))
    spread = cells.value * np.where(stated, 1 + factors(unstated, people)[row], 1)
    return Cells(cells.key, spread).where((age != groups) | ((people == 0) & (unstated > 0))[row])
