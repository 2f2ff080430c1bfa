"""What a calibration did to the weights."""

import math
from typing import NamedTuple

import numpy as np

from methods.controls.calibration import MET
from methods.controls.sparse_cells import sums
from methods.controls.weighting import Weighting, numbered
from methods.core.arrays import Floats, Integers

_BARS = 20


class Spread(NamedTuple):
    """Of the records that had weight and got a new one."""

    records: int
    least_factor: float
    median_factor: float
    greatest_factor: float
    #: How many factors are extreme, and how many are at a limit of the trim.
    extreme: int
    trimmed: int
    design_effect_before: float
    design_effect_after: float


class CategorySum(NamedTuple):
    """A category of a margin, over all the areas."""

    margin: int
    categories: tuple[str, ...]
    records: int
    before: float
    control: float
    after: float
    #: The areas in which it is not met. Their misses may cancel in the sum.
    missed: int


def design_effect(weights: Floats) -> float:
    """Kish's: n Σ w² / (Σ w)², by which unequal weights multiply the variance of a mean."""
    total = float(weights.sum())
    return len(weights) * float(np.square(weights / total).sum()) if total else math.nan


def _used(weighting: Weighting) -> tuple[Floats, Floats, Floats]:
    found = weighting.found
    is_used = ~found.no_control & (found.old > 0)
    return found.old[is_used], found.weights[is_used], found.record_factors[is_used]


def spread(weighting: Weighting) -> Spread:
    old, new, factors = _used(weighting)
    least, median, greatest = np.quantile(factors, [0, 0.5, 1]).tolist() if len(old) else [math.nan] * 3
    trimmed = sum(int(np.isclose(factors, limit, MET, 0).sum()) for limit in weighting.trim or ())
    extreme = int(weighting.found.is_extreme(factors).sum())
    return Spread(len(old), least, median, greatest, extreme, trimmed, design_effect(old), design_effect(new))


def histogram(weighting: Weighting) -> tuple[Floats, Integers]:
    """The edges of the bars, which are round numbers, and the records whose factor is in each.

    A bar includes its lower edge, and the last its upper edge too. Where a few factors lie far above the
    rest, the last bar is wider and holds them all.
    """
    factors = _used(weighting)[2]
    factors = factors[np.isfinite(factors)]
    if not len(factors):
        return np.zeros(1), np.zeros(0, dtype=np.int64)
    least, high, greatest = np.quantile(factors, [0, 0.995, 1]).tolist()
    rough = max(high - least, high / 100, 1e-9) / _BARS
    power = math.floor(math.log10(rough))
    width = next(step * 10.0**power for step in (1, 2, 5, 10) if step * 10.0**power >= rough)
    first, last, end = (math.floor(round(value / width, 9)) for value in (least, high, greatest))
    steps = [*range(first, last + 2), *[end + 1] * (end > last)]
    if len(steps) > 2 and round(greatest / width, 9) == steps[-2]:
        steps.pop()
    counts, _edges = np.histogram(np.round(factors / width, 9), steps)
    return np.round(np.array(steps) * width, max(-power, 0)), counts


def category_sums(weighting: Weighting) -> list[CategorySum]:
    """Each margin before and after. Merged cells are taken apart, so their categories may stay off."""
    found, lines = weighting.found, []
    old, new = found.old[~found.no_control], found.weights[~found.no_control]
    for at, (margin, of_record) in enumerate(zip(weighting.margins, weighting.rows, strict=True)):
        cells = np.flatnonzero(weighting.margin == at).tolist()
        rows, cell = np.array(sorted((row, cell) for cell in cells for row in weighting.cells[cell].rows)).T
        records, before, after = (
            sums(of_record, each, len(margin.rows))[rows] for each in (np.ones(len(old)), old, new)
        )
        keys, kind = numbered([margin.rows[row].categories for row in rows.tolist()])
        of_rows = records, before, margin.population[rows], after, found.missed[cell].astype(np.float64)
        for key, count, *people, missed in zip(
            keys, *(sums(kind, each).tolist() for each in of_rows), strict=True
        ):
            lines.append(CategorySum(at, key, int(count), people[0], people[1], people[2], int(missed)))
    return lines


def largest_misses(weighting: Weighting, margin: int) -> tuple[float, float]:
    """Among the margin's cells that have people, as a share of the control: before, and after."""
    found = weighting.found
    cells = (weighting.margin == margin) & (found.controls > 0)
    before, after = (
        np.abs(each[cells] / found.controls[cells] - 1) for each in (found.weighted, found.reached)
    )
    return float(before.max(initial=0)), float(after.max(initial=0))


def households(weighting: Weighting) -> tuple[int, int]:
    """How many got a weight, and how many of them had members with different old weights."""
    found = weighting.found
    assert weighting.household is not None
    is_used = ~found.no_control & (found.old > 0)
    household, old = weighting.household[is_used], found.old[is_used]
    of_one_member = np.zeros(weighting.household.max() + 1)
    of_one_member[household] = old
    return int((of_one_member > 0).sum()), len(np.unique(household[old != of_one_member[household]]))
