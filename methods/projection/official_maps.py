"""An official source may be on the map of the last census or on a later one, and does not say which."""

import datetime as dt
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats, ratio
from methods.interpolation.crosswalk import crosswalk
from methods.interpolation.series import Series, estimate_series


class _Map(NamedTuple):
    day: int
    #: Rows x the source's dates: what the censuses lead one to expect. NaN for a row that is not on the map.
    expected: Floats


def on_the_map(figures: Floats, dates: list[dt.date], censuses: Series) -> tuple[Floats, Booleans]:
    """A source's rows x `dates`, with the larger areas on the map of `censuses`; and the rows thus revised.

    Each date is taken to be on the map that has its areas, or among several on the one that explains its
    figures best. The people who change parent keep the share of it that the censuses give them.
    """
    view, history, tree = censuses.working.view, censuses.working.original, censuses.tree
    assert view.day is not None
    census = censuses.dates[-1].toordinal()
    crossings = [
        (p.day, area)
        for p in history.all_applied
        if p.day > min(census, view.day)
        for area in tree.borders_between(p.event.origin, p.event.target)
        if area not in p.event[1:3]
    ]
    revised = np.zeros(len(tree), dtype=bool)
    if not crossings:
        return figures, revised
    changes, rows = (np.unique(column) for column in zip(*crossings, strict=True))
    days = [changes[-1], *(max(date.toordinal(), census) for date in dates), census, view.day]
    distinct = {
        int(np.searchsorted(changes, day, "right")): min(int(day), max(changes[-1], census)) for day in days
    }
    maps = {passed: _Map(day, _expected(censuses, day, dates)) for passed, day in distinct.items()}
    wanted = maps[int(np.searchsorted(changes, view.day, "right"))]

    found, drift = figures.copy(), np.zeros(len(rows))
    for column, date in enumerate(dates):
        stated = figures[rows, column]
        if date.toordinal() < census or np.isnan(stated).all():
            found[rows, column] = np.nan
            continue
        best = min(
            [wanted, *maps.values()], key=lambda each: _misfit(stated, each.expected[rows, column], drift)
        )
        with np.errstate(divide="ignore"):
            drift = np.nan_to_num(np.log(ratio(stated, best.expected[rows, column])), neginf=0)
        if best is not wanted:
            shares = _shares(censuses, best, wanted, column)[rows]
            found[rows, column] = np.where(shares.sum(axis=1) > 0, shares @ figures[:, column], np.nan)
            revised[rows] = True
    return found, revised


def _expected(censuses: Series, day: int, dates: list[dt.date]) -> Floats:
    history = censuses.working.original
    on = [max(date, censuses.dates[-1]) if len(censuses.dates) > 1 else censuses.dates[-1] for date in dates]
    days, map_date = sorted(set(on)), dt.date.fromordinal(day).isoformat()
    series = estimate_series(history.territory, days, boundaries=map_date, extrapolate=True)
    return np.where(series.exists, series.unrounded, np.nan)[:, [days.index(date) for date in on]]


def _misfit(stated: Floats, expected: Floats, drift: Floats) -> tuple[int, float]:
    """The areas that only one has; then how unevenly the others have departed since the date before."""
    both = (stated > 0) & (expected > 0)
    gaps = np.log(stated[both] / expected[both]) - drift[both]
    spread = np.abs(gaps - np.median(gaps)).sum() if len(gaps) > 1 else np.abs(gaps).sum()
    return int((np.isnan(stated) != np.isnan(expected)).sum()), float(spread)


def _shares(censuses: Series, given: _Map, wanted: _Map, column: int) -> sparse.csr_array:
    """Rows x rows: the share of each larger area of the given map in each of its level on the wanted one."""
    tree, people = censuses.tree, given.expected[:, column]
    first, second = (dt.date.fromordinal(each.day) for each in (given, wanted))
    links = crosswalk(censuses.working.original.territory, first, second)
    parts = [
        (new, old, share * people[origin] / people[old])
        for origin, target, share in zip(
            links.origin.tolist(), links.target.tolist(), links.share, strict=True
        )
        for old, new in zip(tree.lineage(origin)[:0:-1], tree.lineage(target)[:0:-1], strict=False)
        if people[origin] > 0
    ]
    new, old, share = np.array(parts).reshape(-1, 3).T
    return sparse.csr_array((share, (new.astype(int), old.astype(int))), (len(tree), len(tree)))
