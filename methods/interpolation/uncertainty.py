"""How far each of the lowest areas' figures may be from the truth: half the width of an 80% interval.

At the fraction u of an interval of T years, in logarithms, the curve's own error is

    w = CURVE_SCALE * D * size * unsteadiness * 10 (T/10)^1.2 * (4u(1 - u))^0.8

D, a yearly rate, says how unsteady the territory's areas are in that interval: `_typical`. An area that
shares its curve with others, and is h years from the census that gave its share, is wrong besides by

    w = CARRIED_SCALE * (how much the areas' rates differ) * 10 (h/10)^0.8

and so is one whose nearest count is h years from a census that left it out. `intervals.py` adds these up.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import ordinals
from methods.core.segments import census_in, interval_in, interval_segment
from methods.core.tree import components
from methods.interpolation.pieces import Pieces
from methods.interpolation.steps import rate_steps
from methods.interpolation.two_counts import people_at
from methods.interpolation.view import View

#: The two fitted constants: `python -m benchmarks.between`.
CURVE_SCALE, CARRIED_SCALE = 0.4, 2.2
DECADE = 10
LENGTH_POWER, DISTANCE_POWER = 1.2, 0.8
#: Errors fall as the cube root of the people, from 1 at the usual size until the largest.
USUAL_SIZE, LARGEST_SIZE = 10_000, 100_000
#: An area's own step in rate, and its own distance from the median rate, each make this much of its
#: unsteadiness. The rest is the territory's.
OWN_PART = 0.2
#: Yearly rates: a usual distance from the median, which counts as so many areas, and the most believed.
USUAL_RATE, IMAGINED_AREAS, LARGEST_RATE = 0.006, 3, 0.05
#: Steps are usually this part of those distances. With two counts there is nothing else to go by.
USUAL_STEP = 0.7


class Carried(NamedTuple):
    """Errors in the shares of areas whose sum is not in doubt."""

    rows: Integers
    #: Equal for the rows that share people.
    family: Integers
    #: Rows x dates.
    width: Floats


class Uncertainty:
    def __init__(self, view: View) -> None:
        self.view, self.history = view, view.history
        self._census_days = ordinals(self.history.territory.dates)

    def own(self, segment: int, times: Floats) -> Floats | None:
        """Areas x times, with 0 for sums. None where no area has any, or outside the counts."""
        history = self.history
        if (census := census_in(segment)) is not None:
            return self._of_stand_ins(segment, census)
        if (interval := interval_in(segment, len(history.times))) is None:
            return None
        start, end = history.times[interval : interval + 2]
        u, (size, midway) = (times - start) / (end - start), self._midway(interval)
        width = np.multiply.outer(self._of_areas(segment, size, midway), (4 * u * (1 - u)) ** DISTANCE_POWER)
        for census, nearness in ((interval, 1 - u), (interval + 1, u)):
            if (more := self._of_stand_ins(segment, census)) is not None:
                width = np.hypot(width, more * nearness)
        return width

    def carried(self, segment: int, days: Integers, times: Floats) -> Carried | None:
        history, division = self.history, self.view.divisions[segment]
        interval = interval_in(segment, len(history.times))
        if interval is None and census_in(segment) is None:
            return None
        events = [p.event for p in history.applied if p.interval == interval] if interval is not None else []
        if not events and not division.destinations:
            return None
        family = division.families()
        ends = family[[event.origin for event in events]], family[[event.target for event in events]]
        family = components(len(family), *ends)[family]
        reached = division.reached
        rows = np.flatnonzero(reached & (np.bincount(family, reached)[family] > 1))
        if self.view.day is None:
            assert interval is not None
            changed = history.last_change[rows, interval, None]
            of_change = np.full((len(rows), 1), interval)
            years = np.abs(history.times[interval + (days >= changed)] - times)
            years *= ~self._is_stated[rows, interval, None]
        else:
            years, of_change = self._years_carried(rows, times)
        return Carried(rows, family[rows], self._after(years, self._differences[of_change]))

    def _years_carried(self, rows: Integers, times: Floats) -> tuple[Floats, Integers]:
        """On a map: the years to the nearest census that has each area as it is there, and the interval."""
        history, (since, until) = self.history, self.view.unchanged
        last = len(self._differences) - 1
        earlier, later = ((np.searchsorted(self._census_days, day[rows]) - 1) for day in (since, until))
        # Stated shares are those of the opening census, and so are the people of a later event.
        stated = self._is_stated[rows, earlier.clip(0, last)] | (earlier > last)
        first = np.where(
            earlier < 0, -np.inf, history.times[(earlier + ~stated).clip(0, len(history.times) - 1)]
        )
        final = np.where(later > last, np.inf, history.times[later.clip(0, len(history.times) - 1)])
        back, on = first[:, None] - times, times - final[:, None]
        # Between two changes of one interval no census has it, and the nearer one is the guide.
        years = np.where((back > 0) & (on > 0), np.minimum(back, on), np.maximum(back, on).clip(0))
        return years, np.where(back > 0, earlier[:, None], later[:, None]).clip(0, last)

    def _after(self, years: Floats, differences: Floats | float) -> Floats:
        return CARRIED_SCALE * differences * DECADE * (years / DECADE) ** DISTANCE_POWER

    def _of_stand_ins(self, segment: int, census: int) -> Floats | None:
        """Areas x 1: the error of the figures that stand in for a census's missing counts."""
        history, pieces = self.history, self.history.segments[segment]
        totals = history.totals
        filled = totals.filled[:, census] & totals.lowest[:, census]
        if not filled.any():
            return None
        away = np.abs(history.times - history.times[census])
        years = np.where(totals.present & ~totals.filled, away, away.max()).min(axis=1)
        width = self._after(years * filled, self._differences[max(census - 1, 0)])
        size = np.maximum(people_at(pieces.level, pieces.slope, pieces.rate, 0.0), 1.0)
        return self._of_areas(segment, size, width[pieces.area])[:, None]

    def _of_areas(self, segment: int, size: Floats, width: Floats) -> Floats:
        """From pieces to areas: the mean of those that reach each."""
        sums = self.view.divisions[segment].share_out(np.column_stack([size * width, size]))
        return np.nan_to_num(ratio(sums[:, 0], sums[:, 1]))

    def _midway(self, interval: int) -> tuple[Floats, Floats]:
        """The people of each piece in the middle of an interval, and w there."""
        pieces, years = (
            self.history.segments[interval_segment(interval)],
            np.diff(self.history.times)[interval],
        )
        size, apart = _sizes_and_distances(pieces, years)
        factor = (np.minimum(size, LARGEST_SIZE) / USUAL_SIZE) ** (-1 / 3)
        step, known = (each[pieces.shaped_as, interval : interval + 2] for each in self._steps)
        step = ratio(np.minimum(np.abs(step), LARGEST_RATE).sum(axis=1), (known > 0).sum(axis=1) * factor)
        apart, has_step = apart / factor, ~np.isnan(step)
        usual_apart = _typical(apart, USUAL_RATE)
        usual_step = _typical(step[has_step], USUAL_STEP * usual_apart)
        own = np.where(has_step, step / usual_step, 1.0) + apart / usual_apart
        width = np.sqrt(usual_step * usual_apart) * factor * (1 - 2 * OWN_PART + OWN_PART * own)
        return size, CURVE_SCALE * width * DECADE * (years / DECADE) ** LENGTH_POWER

    @cached_property
    def _steps(self) -> tuple[Floats, Floats]:
        return rate_steps(self.history)

    @cached_property
    def _differences(self) -> Floats:
        """For each interval, the mean distance of the areas' rates from their median."""
        found = [
            _typical(_sizes_and_distances(self.history.segments[interval_segment(k)], years)[1], USUAL_RATE)
            for k, years in enumerate(np.diff(self.history.times))
        ]
        return np.array(found or [USUAL_RATE])

    @cached_property
    def _is_stated(self) -> Booleans:
        """Areas x intervals: its events state the people or the shares that they move."""
        stated = np.zeros((len(self.view.flags), len(self._differences)), dtype=bool)
        for interval, groups in enumerate(self.history.groups):
            told = [g for g in groups if g.stated or (g.linked and any(p.event.share for p in g.placements))]
            stated[[stage.area for group in told for stage in group.stages], interval] = True
        return stated


def _sizes_and_distances(pieces: Pieces, years: float) -> tuple[Floats, Floats]:
    """Midway through their interval: the people of each piece, and how far its rate is from the median."""
    size = np.maximum(people_at(pieces.level, pieces.slope, pieces.rate, years / 2), 1.0)
    rate = pieces.rate + pieces.slope / size
    return size, np.minimum(np.abs(rate - (np.median(rate) if len(rate) else 0)), LARGEST_RATE)


def _typical(rates: Floats, usual: float) -> float:
    """Their mean, steadied where the areas are few."""
    return float((rates.sum() + IMAGINED_AREAS * usual) / (len(rates) + IMAGINED_AREAS))
