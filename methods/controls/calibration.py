"""Survey weights scaled, cell by cell, so that they add up to the control totals."""

from dataclasses import dataclass

import numpy as np

from methods.controls.errors import BadWeight
from methods.controls.sparse_cells import sums
from methods.core.arrays import Booleans, Floats, Integers, ratio

#: A factor is extreme beyond this many times the survey's overall factor, or this many times less.
EXTREME = 2.0


@dataclass(frozen=True)
class Calibration:
    #: For each record. NaN where it has no control, and 0 where its control is 0.
    weights: Floats
    #: For each record: it is in no cell, or in one with no control.
    no_control: Booleans
    #: For each record: its cell should hold nobody.
    zero_control: Booleans
    #: For each cell: its records, and the sum of their old weights.
    records: Integers
    weighted: Floats
    #: For each cell: the control over the weighted sum. NaN where it has no control or no weight.
    factors: Floats
    #: The same for all the cells with people and weight together. NaN if there are none.
    overall: float
    #: For each cell.
    extreme: Booleans
    #: For each cell: it has people, but no record with any weight to stand for them.
    empty: Booleans
    #: The people in the empty cells, by which the new weights fall short of the controls.
    unrepresented: float


def calibrate(cell: Integers, weights: Floats, controls: Floats) -> Calibration:
    """w' = w P / Σ w: each record's weight, times its cell's control over the cell's weighted sum.

    `cell` is each record's place in `controls`, or -1 if it has none. A control is NaN where it is unknown.
    """
    if cell.shape != weights.shape or ((cell < -1) | (cell >= len(controls))).any():
        raise ValueError("cell: give each weight the place of a control, or -1")
    if (controls < 0).any() or np.isinf(controls).any():
        raise ValueError("controls: a control must be finite and not negative")
    placed = cell >= 0
    weighted = sums(cell[placed], weights[placed], len(controls))
    control, cell_weight = np.append(controls, np.nan)[cell], np.append(weighted, 0.0)[cell]
    for unusable in (~np.isfinite(weights) | (weights < 0), np.isinf(cell_weight)):
        for record in np.flatnonzero(unusable).tolist():
            raise BadWeight(record, float(weights[record]))

    with np.errstate(over="ignore"):
        factors = ratio(controls.astype(np.float64), weighted)
    met, empty = (controls > 0) & (weighted > 0), (controls > 0) & (weighted == 0)
    overall = float(controls[met].sum()) / float(weighted[met].sum()) if met.any() else np.nan
    return Calibration(
        weights=control * np.nan_to_num(ratio(weights.astype(np.float64), cell_weight)),
        no_control=np.isnan(control),
        zero_control=control == 0,
        records=np.bincount(cell[placed], minlength=len(controls)),
        weighted=weighted,
        factors=factors,
        overall=overall,
        extreme=met & ((factors > overall * EXTREME) | (factors < overall / EXTREME)),
        empty=empty,
        unrepresented=float(controls[empty].sum()),
    )


NEW_COLUMNS = ("calibrated_weight", "calibration_factor")
