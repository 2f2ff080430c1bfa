"""One interval between censuses: the areas to be explained, and those that could explain them.

An area that vanishes is one that appears with time reversed, so both are treated alike. `side` is the census
that has the area: `END` if it appears, and `START` if it vanishes. Its counterpart must be in being at the
other census, and is expected to be short at this one.
"""

from dataclasses import dataclass

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.tree import Tree
from methods.interpolation.history import History
from methods.suggestions.renumbering import Renumbering

START, END = 0, 1
#: With no more areas than this, a change across a parent's border is weighed like any other.
FEW_AREAS = 100
#: The scatter of yearly growth rates about their trend, before any is seen, and the least that is believed.
_USUAL_SCATTER, _LEAST_SCATTER = 0.01, 0.0015
#: A parent whose yearly growth is further than this from the one above it may have lost or gained areas.
_REGIONAL_SPREAD = 0.025
#: What is assumed beforehand counts as this many areas.
_PRIOR_AREAS = 3
#: How much of an area's own growth in the intervals before and after, and of its size, is assumed to tell.
_USUAL_SLOPES = np.array([0.4, 0.4, 0.0])


@dataclass(frozen=True)
class Interval:
    number: int
    years: float
    #: The rows that appear or vanish with no event, and the side of each.
    unexplained: Integers
    side: Integers
    #: Areas x sides: it can be the counterpart of an area of that side.
    eligible: Booleans
    #: For each area, the row that stands for all the areas that recorded events link it to, or its own.
    pooled: Integers
    #: Areas x 2: the counts of all those areas, and each area's own. They are 0 where there is none.
    people: Floats
    own: Floats
    parent: Integers
    #: Areas x 3: its yearly growth in the intervals before and after, and its log size, less its siblings'.
    predictors: Floats
    #: For each area, the yearly growth of all that its parent holds.
    parent_rate: Floats

    @property
    def steady(self) -> Booleans:
        """One row for each territory that has people at both censuses."""
        is_whole = self.eligible.all(axis=1) & (self.pooled == np.arange(len(self.pooled)))
        return is_whole & (self.people > 0).all(axis=1)


@dataclass(frozen=True)
class Trend:
    #: For each area, the ratio of its second count to its first that the other areas and intervals suggest.
    growth: Floats
    #: The scale of the errors in its logarithm.
    scatter: float

    def expected(self, interval: Interval) -> Floats:
        """Areas x 2: what each count would be from the other one, with no change of boundary."""
        start, end = interval.people.T
        return np.column_stack([end / self.growth, start * self.growth])


def interval_of(history: History, renumbering: Renumbering) -> Interval:
    number, shifted, before = (
        renumbering.interval,
        list(renumbering.before),
        list(renumbering.before.values()),
    )
    totals, tree, both = history.totals, history.territory.tree, slice(number, number + 2)
    present, unexplained = renumbering.present, renumbering.unexplained
    eligible = present[:, ::-1] & (totals.units[:, number] & (unexplained | present.all(axis=1)))[:, None]
    pooled, events = np.arange(len(tree)), [p.event for p in history.applied if p.interval == number]
    for group in history.groups[number]:
        linked = group.linked or group
        members = sorted({*linked.start, *linked.end})
        eligible[members], pooled[members] = True, max(linked.end, key=linked.end.__getitem__)
    # An area that takes another code or parent is known by its later row.
    eligible[[event.origin for event in events if event.kind == "recode"]] = False
    people, own = np.nan_to_num(history.linked_ends(number)), np.nan_to_num(totals.summed[:, both])
    own[shifted, START] = own[before, START]
    people[shifted], eligible[shifted], pooled[shifted] = own[shifted], present[shifted, ::-1], shifted

    years, rates = np.diff(history.times), _yearly_rates(totals.summed, np.diff(history.times))
    is_small = np.count_nonzero(eligible.any(axis=1)) <= FEW_AREAS
    steady = _yearly_rates(people, years[number : number + 1])[:, 0] if is_small else None
    parent_rate = _regional_rates(tree, rates[:, number], steady)
    predictors = np.zeros((len(tree), 3))
    for column, other in enumerate((number - 1, number + 1)):
        if other in range(len(years)):
            rate = _yearly_rates(history.linked_ends(other), years[other : other + 1])[:, 0]
            if other < number:
                rate[shifted] = rate[before]
            predictors[:, column] = _against_siblings(rate, tree.parent)
    size = np.log(np.where(people.all(axis=1), people.prod(axis=1), np.nan)) / 2
    predictors[:, 2] = _against_siblings(size, tree.parent) * _USUAL_SCATTER
    rows = np.flatnonzero(unexplained)
    return Interval(
        number,
        float(years[number]),
        rows,
        present[rows, END].astype(np.int64),
        eligible,
        pooled,
        people,
        own,
        tree.parent,
        predictors,
        parent_rate[np.maximum(tree.parent, 0)],
    )


def trend_of(interval: Interval, untouched: Floats) -> Trend:
    """A robust regression of the steady areas' growth. `untouched` is each one's chance of no change."""
    rows = np.flatnonzero(interval.steady)
    start, end = interval.people[rows].T
    above_parent = np.log(end / start) / interval.years - interval.parent_rate[rows]
    family, size, x = interval.parent[rows], len(interval.parent), interval.predictors[rows]
    slopes, level, scatter = _USUAL_SLOPES, np.zeros(size), _USUAL_SCATTER
    for _round in range(12):
        errors = above_parent - level[family] - x @ slopes
        # The weights of Student's t with 3 degrees of freedom.
        weights = untouched[rows] * 4 / (3 + (errors / scatter) ** 2)
        squares = (
            weights @ errors**2 + _PRIOR_AREAS * _USUAL_SCATTER**2 / max(1, untouched[rows].sum()) ** 0.5
        )
        scatter = max((squares / (untouched[rows].sum() + _PRIOR_AREAS)) ** 0.5, _LEAST_SCATTER)
        sums = np.bincount(family, weights * (above_parent - x @ slopes), size)
        level = sums / (np.bincount(family, weights, size) + _PRIOR_AREAS)
        ridge = _PRIOR_AREAS * scatter**2
        slopes = np.linalg.solve(
            (x.T * weights) @ x + ridge * np.eye(3),
            (x.T * weights) @ (above_parent - level[family]) + ridge * _USUAL_SLOPES,
        )
    rate = interval.parent_rate + level[interval.parent] + interval.predictors @ slopes
    return Trend(np.exp(np.clip(rate * interval.years, -5, 5)), scatter * max(interval.years, 1))


def _regional_rates(tree: Tree, rates: Floats, steady: Floats | None) -> Floats:
    """Each area's yearly growth, or that of the one above if they are far apart.

    A change across its border moves its growth, but not that of most of its areas. So where their rates are
    given as `steady`, their median is taken if that is nearer to the growth above.
    """
    found, own = np.nan_to_num(rates), rates.copy()
    for rows in tree.levels[1:]:
        above = found[tree.parent[rows]]
        if steady is not None:
            for row, usual in zip(rows.tolist(), above.tolist(), strict=True):
                within = steady[(tree.parent == row) & np.isfinite(steady)]
                if len(within) >= _PRIOR_AREAS and abs(np.median(within) - usual) < abs(own[row] - usual):
                    own[row] = np.median(within)
        found[rows] = np.where(np.abs(own[rows] - above) < _REGIONAL_SPREAD, own[rows], above)
    return found


def _yearly_rates(people: Floats, years: Floats) -> Floats:
    growth = ratio(people[:, 1:], people[:, :-1])
    return np.log(np.where(growth > 0, growth, np.nan)) / years


def _against_siblings(values: Floats, parent: Integers) -> Floats:
    """Less the siblings' median, and 0 where unknown. An unrecorded change makes a wild one, which is cut."""
    known = np.flatnonzero(np.isfinite(values) & (parent >= 0))
    differences = np.zeros(len(values))
    if len(known):
        known = known[np.lexsort((values[known], parent[known]))]
        _parents, first, many = np.unique(parent[known], return_index=True, return_counts=True)
        medians = (values[known[first + (many - 1) // 2]] + values[known[first + many // 2]]) / 2
        differences[known] = values[known] - np.repeat(medians, many)
        limit = 4 * np.median(np.abs(differences[known]))
        differences = differences.clip(-limit, limit)
    return differences
