"""Counts corrected for omission, so that every level still adds up."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from methods.boundaries.source import SourceCounts
from methods.boundaries.territory import Territory
from methods.boundaries.totals import Totals
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.rounding import largest_remainder, round_half_up
from methods.growth.errors import ContradictoryCorrections, NothingToCorrect
from methods.interpolation.build import build_history

#: Where every part has its own correction, the parts are fitted to their parent's if they are this close.
#: Published rates have one decimal, so they never agree exactly.
TOLERANCE = 0.002
#: Where only some have, the others share the rest, unless that would multiply them by more than this or
#: divide them by it.
MOST_IMPLIED = 2.0
#: In per cent, either way.
MAX_OMISSION = 95

S = TypeVar("S", bound=SourceCounts)


class Correction(NamedTuple):
    area: int
    #: A column of the counts.
    census: int
    #: The people missed, in per cent of the true population; negative for an overcount.
    omission_rate: float | None = None
    #: Or else the true population.
    population: float | None = None


def correct_source(source: S, corrections: Iterable[Correction]) -> S:
    """The same source with the corrections applied, to its totals and to its categories."""
    territory, factors = correct(source.territory, corrections)
    parts = source.categories
    if parts.labels:
        splits = np.unique([str(sorted(labels)) for labels in parts.labels], return_inverse=True)[1]
        whole = np.unique([parts.area, parts.census, splits[parts.cell]], axis=1, return_inverse=True)[
            1
        ].ravel()
        parts = parts._replace(
            population=scale_parts(parts.population, whole, factors[parts.area, parts.census])
        )
    stated = np.where(np.isnan(source.stated), np.nan, territory.counts)
    return replace(source, territory=territory, categories=parts, stated=stated)


def correct(territory: Territory, corrections: Iterable[Correction]) -> tuple[Territory, Floats]:
    """The corrected territory, and areas x censuses of the factor by which each figure has changed.

    With an omission of o per cent, the true population is count / (1 - o/100).
    A correction reaches all the areas within its own, in proportion to their counts. Those that have a
    correction of their own keep it, and the others share what is left.
    """
    totals = build_history(territory).totals
    counted_later = np.logical_or.accumulate(~np.isnan(territory.counts[:, ::-1]), axis=1)[:, ::-1]
    targets = np.full(territory.counts.shape, np.nan)
    for area, census, rate, population in corrections:
        count = totals.reported[area, census]
        if np.isnan(count) or (
            population and not totals.lowest[area, census] and not totals.summed[area, census]
        ):
            raise NothingToCorrect(area, territory.dates[census])
        if rate is not None and totals.filled[area, census] and not counted_later[area, census]:
            # There is no count to correct. What stands in for it follows its corrected neighbours.
            continue
        targets[area, census] = population if rate is None else round_half_up(count / (1 - rate / 100))
    counts = territory.counts.copy()
    for census in np.flatnonzero(~np.isnan(targets).all(axis=0)).tolist():
        counts[:, census] = _correct_census(territory, totals, census, targets[:, census])
    corrected = replace(territory, counts=counts)
    factors = ratio(build_history(corrected).totals.reported, totals.reported)
    return corrected, np.where(np.isnan(factors), 1.0, factors)


def _correct_census(territory: Territory, totals: Totals, census: int, targets: Floats) -> Floats:
    tree, lowest, stated = territory.tree, totals.lowest[:, census], ~np.isnan(targets)
    people = np.where(lowest, np.where(stated, targets, totals.given[:, census]), 0.0)
    settled = lowest & stated
    for level in reversed(tree.levels):
        parents = np.isin(np.arange(len(tree)), level) & stated & ~lowest
        rows = np.flatnonzero(lowest & tree.below(parents))
        people[rows] = _fit(
            people[rows], settled[rows], tree.outermost(parents)[rows], targets, territory, census
        )
        settled[rows] = True
    sums, given = tree.add_up(people), territory.counts[:, census]
    # Above the corrections, a parent's own count keeps any difference that it has from its parts.
    shifted = np.maximum(given + sums - totals.summed[:, census], 0)
    return np.where(stated | (tree.below(stated) & ~np.isnan(given)), sums, shifted)


def _fit(
    people: Floats, settled: Booleans, parent: Integers, targets: Floats, territory: Territory, census: int
) -> Floats:
    """The `people` of some lowest areas, fitted to the target of each one's `parent`."""
    total, fixed = (_sums(weights, parent) for weights in (people, people * settled))
    target, shared = targets[parent], total > fixed
    factor = np.nan_to_num(np.where(shared, ratio(target - fixed, total - fixed), ratio(target, total)))
    implausible = (fixed > 0) & ((factor > MOST_IMPLIED) | (factor < 1 / MOST_IMPLIED))
    for row in np.flatnonzero(
        np.where(shared, implausible, abs(target - total) > 1 + TOLERANCE * target)
    ).tolist():
        raise ContradictoryCorrections(int(parent[row]), territory.dates[census], target[row], total[row])
    quotas = np.where(settled & shared, people, people * factor)
    return largest_remainder(quotas[:, None], parent)[:, 0].astype(np.float64)


def scale_parts(people: Floats, whole: Integers, factors: Floats) -> Floats:
    """Parts (the sexes, say) times their factors, so that those of one `whole` keep their rounded sum."""
    sums = _sums(people, whole)
    quotas = np.nan_to_num(ratio(people * round_half_up(sums * factors), sums))
    return largest_remainder(quotas[:, None], whole)[:, 0].astype(np.float64)


def _sums(people: Floats, family: Integers) -> Floats:
    """For each entry, the sum of its family."""
    return np.bincount(family, people)[family].astype(np.float64)
