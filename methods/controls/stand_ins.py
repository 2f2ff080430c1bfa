"""Categories for the areas that a census did not count, so that every census covers the whole territory."""

from collections.abc import Collection, Sequence

import numpy as np

from methods.controls.census_tables import CensusTable
from methods.controls.source_history import SourceHistory
from methods.controls.sparse_cells import Cells, keyed, sums
from methods.controls.trends import TrendFinder


def with_stand_ins(
    table: Sequence[CensusTable], source: SourceHistory, partial: Collection[int], may_borrow: bool
) -> list[CensusTable]:
    """An area has the shares that the other censuses give it, or with `may_borrow` those of its neighbours.

    The `partial` censuses, of only part of the territory, are not drawn on.
    """
    history, completed = source.history, []
    tree, totals = history.territory.tree, history.totals
    for counted in table:
        census, cells = counted.census, counted.cells
        has = np.isin(np.arange(len(tree)), cells.owner)
        wanted = totals.filled[:, census] & totals.lowest[:, census] & ~has & ~tree.below(has)
        estimated = [*counted.estimated, *np.flatnonzero(wanted).tolist()]
        others = [other for other in table if other.census != census and other.census not in partial]
        for known, borrows in ((others, False), ([counted], may_borrow)):
            if not (known and wanted.any()):
                continue
            leaves, time = source.leaves_at(census), float(history.times[census])
            people = totals.given[leaves.area, census]
            finder = TrendFinder(known, leaves, source, wanted[leaves.area] & borrows)
            trend = finder.trend(history.territory.dates[census], time, people)
            figures = trend.apply_shares(time, people)
            found = wanted[leaves.area] & (sums(trend.start.owner, figures, len(leaves)) > 0)
            kept = found[trend.start.owner]
            key = keyed(leaves.area[trend.start.owner[kept]], trend.start.label[kept])
            cells = Cells.summing(np.append(cells.key, key), np.append(cells.value, figures[kept]))
            wanted[leaves.area[found]] = False
        completed.append(counted._replace(cells=cells, estimated=estimated))
    return completed
