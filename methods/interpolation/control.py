"""A series fitted to a control, so that its areas add up to another source's figures on every date.

From the top down, a controlled area takes its figure, and the other areas within one share what is left.
"""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from methods.boundaries.coverage import without_partial
from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats, ratio
from methods.core.dates import DAY_COUNTS
from methods.core.flags import Flag
from methods.core.rounding import largest_remainder, round_half_up
from methods.core.tree import Tree
from methods.interpolation.catalogue import CURVES
from methods.interpolation.control_gap import gap_weights
from methods.interpolation.control_totals import INSTANT, ControlTotals, Path
from methods.interpolation.exponential import compound_yearly, continuous_rates
from methods.interpolation.options import SeriesOptions
from methods.interpolation.series import Series, estimate_series

#: A figure that the control moves by more than this part of itself is flagged.
_FAR = 0.1
#: A control is continued for so long to be compared with a census.
_REACH = dt.timedelta(days=366)
#: People. It lets areas that are all empty share a total equally.
_TRACE = 1e-9


class Gaps(NamedTuple):
    """Rows x the censuses that the control reaches. NaN where it has no figure."""

    dates: Sequence[dt.date]
    counted: Floats
    control: Floats


class Control:
    """`source` is on the territory's tree. The keywords are those of `estimate_series`."""

    def __init__(self, territory: Territory, source: Territory, **keywords: Any) -> None:
        if not np.array_equal(source.tree.parent, territory.tree.parent):
            raise ValueError("control: the source must be on the territory's tree")
        self._territory, self._keywords = territory, keywords
        self._options = SeriesOptions(**{k: v for k, v in keywords.items() if k in SeriesOptions.declared()})
        #: The unfitted series on the days of the censuses.
        self.censuses = self._estimate(without_partial(territory).dates)
        self.totals = ControlTotals(source, self.censuses, self._options, self._estimate)

    def _estimate(self, dates: Sequence[dt.date], **changes: Any) -> Series:
        return estimate_series(self._territory, dates, **self._keywords | changes | {"intervals": False})

    @cached_property
    def gaps(self) -> Gaps:
        totals, censuses = self.totals, self.censuses
        near = np.array([totals.first - date <= _REACH >= date - totals.last for date in censuses.dates])
        dates = [date for date, is_near in zip(censuses.dates, near.tolist(), strict=True) if is_near]
        counted = np.where(censuses.exists & totals.given[:, None], censuses.population, np.nan)[:, near]
        if not dates:
            return Gaps([], counted, counted)
        series = self._estimate(dates)
        stated = np.floor(totals.of(series).people + 0.5)
        is_known = ~np.isnan(counted) & censuses.tree.add_up(~np.isnan(stated))
        shared = _shared(series.tree, stated, np.where(_lowest(series), series.population, 0.0))
        return Gaps(dates, counted, np.where(is_known, np.where(np.isnan(stated), shared, stated), np.nan))

    def fit(self, series: Series) -> Series:
        """`series` must have been made with this one's keywords."""
        self.totals.check(series.dates)
        tree, lowest, totals = series.tree, _lowest(series), self.totals.of(series)
        is_given = ~np.isnan(totals.people)
        is_fitted = is_given | tree.below(is_given)
        rates = continuous_rates(series.growth_rate, series.flags, self.totals.is_yearly)
        own = Path(np.where(lowest, series.unrounded, 0.0) + _TRACE * (lowest & is_fitted), rates)
        times = np.array(list(map(DAY_COUNTS[self._options.day_count].years, series.dates)))
        weights = self._weights(tree, totals.people, own.people, rates, times)
        earlier = self._weights(tree, totals.just_before(), own.just_before(), rates, times - INSTANT)

        people, before = _shared(tree, totals.people, weights), _shared(tree, totals.just_before(), earlier)
        stated = np.where(is_given, round_half_up(np.nan_to_num(totals.people)), np.nan)
        whole = _shared(tree, stated, np.where(is_fitted, weights, series.population * lowest), people)
        is_touched = (is_fitted | tree.above(is_given)) & series.exists

        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.where(people > 1e-6, 100 * np.log(people / before) / INSTANT, np.nan)
        is_known = tree.below(~np.isnan(totals.rate)) | ~np.isnan(totals.rate) | ~np.isnan(rates)
        spare = self._territory.unassigned
        is_known[np.isin([areas[0] for areas in series.members], [] if spare is None else spare)] = False
        rate[~(is_known & np.isfinite(rate))] = np.nan
        if self.totals.is_yearly:
            compound_yearly(rate, series.flags)

        moved = np.abs(whole - series.population)
        on_census = np.array([date in self.censuses.dates for date in series.dates])
        disagrees = moved > np.where(on_census, 0, 1 + _FAR * series.population)
        disagrees |= self.totals.at_odds[:, None] & (np.abs(whole - stated) > 0)
        flags = series.flags.copy()
        flags[disagrees & is_touched] |= Flag.CONTROL_DISAGREES
        flags[is_fitted & (flags & Flag.HELD_CONSTANT != 0)] ^= Flag.HELD_CONSTANT | Flag.FOLLOWS_PARENT
        is_outside = np.array([not self.totals.first <= date <= self.totals.last for date in series.dates])
        flags[is_touched & is_outside] |= Flag.EXTRAPOLATED
        population = np.where(is_touched, whole.astype(np.int64), series.population)
        errors = series.errors and series.errors.given(_of_areas(series, is_given))
        return replace(
            series,
            errors=errors,
            interval=errors.around(population) if errors else None,
            population=population,
            unrounded=np.where(is_touched, people, series.unrounded),
            growth_rate=np.where(is_touched, rate, series.growth_rate),
            flags=flags,
        )

    def _weights(self, tree: Tree, totals: Floats, people: Floats, rates: Floats, times: Floats) -> Floats:
        """What the lowest areas are prorated by. A gap that the censuses have too is shared in proportion."""
        curve = CURVES[self._options.method]
        if curve.sensitivity is None:
            return people
        nearest = tree.nearest(self.totals.rows)
        family = np.where(nearest < 0, tree.levels[0][0], nearest)
        with np.errstate(divide="ignore"):
            gap = np.log(ratio(totals, tree.add_up(people.copy())))
            at_censuses = np.log(ratio(self.gaps.control, self.gaps.counted))
        censuses = np.array(list(map(DAY_COUNTS[self._options.day_count].years, self.gaps.dates)))
        for row in np.flatnonzero(self.totals.rows).tolist():
            if (has := np.isfinite(at_censuses[row])).any():
                gap[row] -= np.interp(times, censuses[has], at_censuses[row, has])
        gap[~np.isfinite(gap)] = 0
        return gap_weights(curve, people, 100 * rates, family, gap)


def controlled_series(
    territory: Territory, dates: Sequence[dt.date], source: Territory, **keywords: Any
) -> Series:
    """`estimate_series`, with the larger areas taken from `source`."""
    keywords = {"period": (dates[0], dates[-1])} | keywords
    return Control(territory, source, **keywords).fit(estimate_series(territory, dates, **keywords))


def _lowest(series: Series) -> Booleans:
    return series.exists & ~series.tree.above(series.exists)


def _of_areas(series: Series, marked: Booleans) -> Booleans:
    """From the series' rows to those that its figures were worked out for. A sum of several marks none."""
    if series.working.summed is None:
        return marked
    found = np.zeros((len(series.working.history.territory.tree), marked.shape[1]), dtype=bool)
    alone = [row for row, areas in enumerate(series.working.summed) if len(areas) == 1]
    found[[series.working.summed[row][0] for row in alone]] = marked[alone]
    return found


def _shared(tree: Tree, stated: Floats, weights: Floats, unrounded: Floats | None = None) -> Floats:
    """Rows x dates that add up. `stated` is NaN but for controlled rows, and `weights` 0 but for the lowest.

    Where the stated figures leave no room for their siblings, or have none and miss their parent's, all are
    prorated. Given the `unrounded` answer, it shares each parent's whole number by largest remainder.
    """
    is_given = ~np.isnan(stated)
    fixed, free = np.nan_to_num(stated), np.where(is_given, 0.0, weights)
    within = []
    for parents, children in reversed(tree.families):
        within.append((children @ fixed, children @ free))
        fixed[parents] += np.where(is_given[parents], 0.0, within[-1][0])
        free[parents] += np.where(is_given[parents], 0.0, within[-1][1])
    people = fixed + free
    if unrounded is not None:
        people[tree.levels[0]] = round_half_up(people[tree.levels[0]])
    for rows, (parents, _children) in zip(tree.levels[1:], tree.families, strict=True):
        (of_fixed, of_free), total = within.pop(), people[parents]
        family = np.searchsorted(parents, tree.parent[rows])
        has_room = np.where(of_free > 0, total >= of_fixed, (total == of_fixed) & ~is_given[parents])
        prorated = np.nan_to_num(ratio(total, of_fixed + of_free))
        for_fixed = np.where(has_room, 1.0, prorated)
        for_free = np.where(has_room, np.nan_to_num(ratio(total - of_fixed, of_free)), prorated)
        quotas = fixed[rows] * for_fixed[family] + free[rows] * for_free[family]
        if unrounded is not None:
            exact = unrounded[rows] * np.nan_to_num(ratio(total, unrounded[parents]))[family]
            quotas = largest_remainder(np.where(has_room[family], quotas, exact), family).astype(np.float64)
        people[rows] = quotas
    return people
