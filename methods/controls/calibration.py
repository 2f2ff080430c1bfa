"""Survey weights adjusted so that they add up to the control totals of one margin, or of several."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from methods.controls.errors import BadWeight, UnevenHousehold
from methods.controls.raked_weights import Units, raking_factors
from methods.controls.sparse_cells import distinct, distinct_entries, one_of_each, scaled, sums
from methods.core.arrays import Booleans, Floats, Integers, ratio

#: The columns that a survey gains.
NEW_COLUMNS = ("calibrated_weight", "calibration_factor")
#: A factor is extreme beyond this many times the survey's overall factor, or this many times less.
EXTREME = 2.0
#: A control is met when the weights are this near to it, as a share of it.
MET = 1e-6

#: The least and the greatest factor.
Trim = tuple[float, float]


@dataclass(frozen=True)
class Calibration:
    #: For each record: its old weight; and its new one and their ratio, NaN where it has no control.
    old: Floats
    weights: Floats
    record_factors: Floats
    #: For each record: in some margin it is in no cell, or in one with no control.
    no_control: Booleans
    #: For each record: one of its cells should hold nobody.
    zero_control: Booleans
    #: For each cell: its control, its records, and the sums of their old and new weights.
    controls: Floats
    records: Integers
    weighted: Floats
    reached: Floats
    #: For each cell: the new sum over the old. NaN where it has no control or no weight.
    factors: Floats
    #: The controls over the old weights, in the cells that have both. NaN if there are none.
    overall: float
    #: For each cell: it has people, but no record with any weight to stand for them.
    empty: Booleans
    #: The people in the empty cells, in the margin that has most of them.
    unrepresented: float

    @cached_property
    def missed(self) -> Booleans:
        """For each cell: its new weights do not add up to its control. Every empty cell is missed."""
        return np.abs(self.reached - self.controls) > MET * self.controls

    @cached_property
    def extreme(self) -> Booleans:
        """For each cell."""
        return (self.controls > 0) & self.is_extreme(self.factors)

    def is_extreme(self, factors: Floats) -> Booleans:
        return (factors > self.overall * EXTREME) | (factors < self.overall / EXTREME)


def calibrate(
    cells: Integers,
    weights: Floats,
    controls: Floats,
    *,
    area: Integers | None = None,
    margin: Integers | None = None,
    trim: Trim | None = None,
    household: Integers | None = None,
) -> Calibration:
    """With one margin, w' = w P / Σ w: each weight, times its cell's control over the cell's weighted sum.
    With several, or with households, the weights are raked.

    `cells` is margins x records: each record's place in `controls`, or -1 if it has none. A control is NaN
    where it is unknown. `area` and `margin` number those of each cell, and `household` that of each record.
    """
    cells, weights, controls = np.atleast_2d(cells), weights.astype(np.float64), controls.astype(np.float64)
    _check(cells, weights, controls)
    size, control = len(controls), np.append(controls, np.nan)[cells]
    no_control = np.isnan(control).any(axis=0)
    zero_control = (control == 0).any(axis=0) & ~no_control
    cells = np.where((cells >= 0).all(axis=0), cells, size)

    def by_cell(values: Floats) -> Floats:
        return sum((sums(cell, values, size + 1)[:size] for cell in cells), np.zeros(size))

    with np.errstate(over="ignore"):
        weighted = by_cell(weights)
    cell_weight = np.append(weighted, 0.0)[cells]
    for record in np.flatnonzero(np.isinf(cell_weight).any(axis=0)).tolist():
        raise BadWeight(record, float(weights[record]))
    area, margin = (np.zeros(size, dtype=np.int64) if each is None else each for each in (area, margin))
    if len(cells) == 1 and household is None:
        with np.errstate(over="ignore"):
            factors = ratio(control[0], cell_weight[0])
        new = control[0] * np.nan_to_num(ratio(weights, cell_weight[0]))
        if trim:
            is_outside, factors = (factors < trim[0]) | (factors > trim[1]), factors.clip(*trim)
            new = np.where(is_outside, weights * factors, new)
    else:
        used = np.flatnonzero(~no_control & (weights > 0))
        new, factors = np.where(no_control, np.nan, 0.0), np.full(len(weights), np.nan)
        if len(used):
            units, unit, start = _units(used, cells, weights, zero_control, trim, household)
            raked = _rake(units, np.nan_to_num(controls), area, margin)[unit]
            new[used] = start * raked
            # Rounding must not take a factor past its limit.
            factors[used] = (raked * (start / weights[used])).clip(*trim or (0, np.inf))

    met, empty = (controls > 0) & (weighted > 0), (controls > 0) & (weighted == 0)
    reached = by_cell(np.nan_to_num(new))
    with np.errstate(over="ignore"):
        cell_factors = np.where(np.isnan(controls), np.nan, ratio(reached, weighted))
    return Calibration(
        old=weights,
        weights=new,
        record_factors=factors,
        no_control=no_control,
        zero_control=zero_control,
        controls=controls,
        records=by_cell(np.ones(len(weights))).astype(np.int64),
        weighted=weighted,
        reached=reached,
        factors=cell_factors,
        overall=float(controls[met].sum()) / float(weighted[met].sum()) if met.any() else np.nan,
        empty=empty,
        unrepresented=float(sums(margin[empty], controls[empty], 1).max()),
    )


def _check(cells: Integers, weights: Floats, controls: Floats) -> None:
    if cells.shape[1:] != weights.shape or ((cells < -1) | (cells >= len(controls))).any():
        raise ValueError("cells: give each weight the place of a control, or -1")
    if (controls < 0).any() or np.isinf(controls).any():
        raise ValueError("controls: a control must be finite and not negative")
    for record in np.flatnonzero(~np.isfinite(weights) | (weights < 0)).tolist():
        raise BadWeight(record, float(weights[record]))


def _units(
    used: Integers,
    cells: Integers,
    weights: Floats,
    zero_control: Booleans,
    trim: Trim | None,
    household: Integers | None,
) -> tuple[Units, Integers, Floats]:
    """The units; and for each of the records `used`, its unit and the weight that it starts from."""
    cells, start, (least, most) = cells[:, used], weights[used], trim or (0.0, np.inf)
    if household is None:
        unit = np.zeros(len(used), dtype=np.int64)
        for cell in cells:
            unit = distinct_entries(unit, cell[:, None])[2]
        size = int(unit.max()) + 1
        members = cells[:, one_of_each(unit)], np.arange(size), sums(unit, start)
        lower, upper = np.full(size, float(least)), np.full(size, float(most))
    else:
        unit = distinct(household[used])[1]
        heaviest, lightest = np.zeros(unit.max() + 1), np.full(unit.max() + 1, np.inf)
        np.maximum.at(heaviest, unit, start)
        np.minimum.at(lightest, unit, start)
        mean = np.where(heaviest == lightest, heaviest, sums(unit, start) / np.bincount(unit))
        # The limits hold for every member's own weight.
        lower, upper = least * (heaviest / mean), most * (lightest / mean)
        for record in used[(lower > upper)[unit]].tolist():
            raise UnevenHousehold(record)
        start = mean[unit]
        members = cells, unit, start
    with_nobody = unit[zero_control[used]]
    upper[with_nobody] = lower[with_nobody]
    return Units(*members, lower, upper), unit, start


def _rake(units: Units, controls: Floats, area: Integers, margin: Integers) -> Floats:
    """No margin can be met unless all have one total. In each area that is the total of the margin whose
    empty cells leave out fewest people. Any other margin is scaled up to it."""
    margins, size = len(units.cells), len(controls)
    least = units.weights * units.lower[units.unit]
    at_least = sums(units.cells.ravel(), np.tile(least, margins), size)
    targets = controls * (np.bincount(units.cells.ravel(), minlength=size) > 0)
    totals = None
    if margins > 1:
        within, length = area * margins + margin, (int(area.max()) + 1) * margins
        whole, covered = (sums(within, each, length).reshape(-1, margins) for each in (controls, targets))
        whole -= (whole - covered).min(axis=1, keepdims=True)
        targets, totals = scaled(targets, within, whole.ravel()), whole[:, 0]
    return raking_factors(units, np.where(controls == 0, at_least, targets), area, totals)
