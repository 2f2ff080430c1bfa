"""The factors that bring a survey's weights to several margins at once.

They are raking ratios:

    g = exp(x'λ), held between two limits, with λ such that Σ d g x = T.

A unit has the weight d, x is its share in each cell, and T are the cells' controls. No unit is in two
areas, so each area is a problem of its own.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.controls.sparse_cells import sums
from methods.core.arrays import Booleans, Floats, Integers

#: The search goes on until every cell is this near to its control, as a share of it.
_TOLERANCE = 1e-11
_SWEEPS, _STEPS = 100, 60
#: Each round of Newton's method has a ridge penalty on the change in λ, less than the round before. A control
#: that cannot be met then moves λ a finite way, and the cells end as near as they can, by Σ (miss)² / T.
_PENALTIES = 10.0 ** -np.arange(2, 9)
#: An area's total has this part of its cells' penalty, so they give way first.
_TOTAL_PENALTY = 1e-7
#: Up to this many units x cells, a full matrix is quicker than a sparse one.
_FULL_MATRIX = 200_000
_LARGEST_EXPONENT = 200.0


@dataclass(frozen=True)
class Units:
    """Households, or sets of records that are in the same cells: whatever gets one factor."""

    #: Margins x members: the cell of each member, or of one that stands for all. Every member has weight.
    cells: Integers
    #: For each member: its unit, and its part of the unit's weight.
    unit: Integers
    weights: Floats
    #: For each unit: the limits of its factor.
    lower: Floats
    upper: Floats


def raking_factors(units: Units, controls: Floats, area: Integers, totals: Floats | None) -> Floats:
    """For each unit. `area` numbers each cell's area.

    With `totals`, an area whose cells cannot all be met keeps its total, as far as the limits allow.
    """
    size = len(units.lower)
    if len(units.unit) == size:
        factors = np.empty(size)
        factors[units.unit], is_unmet = _fit_in_turn(units, controls)
        is_left = np.zeros(area.max(initial=0) + 1, dtype=bool)
        is_outside = ((factors < units.lower) | (factors > units.upper))[units.unit]
        is_left[area[is_unmet]] = is_left[area[units.cells[0, is_outside]]] = True
    else:
        factors, is_left = np.ones(size), np.ones(area.max() + 1, dtype=bool)
    of_member = area[units.cells[0]]
    members = np.flatnonzero(is_left[of_member])
    members = members[np.argsort(of_member[members], kind="stable")]
    for within in filter(len, np.split(members, np.flatnonzero(np.diff(of_member[members])) + 1)):
        own_units, unit = np.unique(units.unit[within], return_inverse=True)
        own_cells, cells = np.unique(units.cells[:, within], return_inverse=True)
        limits = units.lower[own_units], units.upper[own_units]
        own = Units(cells.reshape(-1, len(within)), unit, units.weights[within], *limits)
        total = None if totals is None else float(totals[of_member[within[0]]])
        factors[own_units] = _newton(own, controls[own_cells], total)
    return factors


def _fit_in_turn(units: Units, controls: Floats) -> tuple[Floats, Booleans]:
    """Iterative proportional fitting, which settles most areas at once: each member's factor, and which
    cells are still not met."""
    weights, is_unmet = units.weights.copy(), np.zeros(len(controls), dtype=bool)
    for _sweep in range(_SWEEPS):
        is_unmet[:] = False
        for cell in units.cells:
            reached = sums(cell, weights, len(controls))
            step = np.divide(controls, reached, out=np.ones(len(controls)), where=reached > 1e-200)
            weights *= step[cell]
            is_unmet |= np.abs(step - 1) > _TOLERANCE
        if not is_unmet.any():
            break
    return weights / units.weights, is_unmet


def _newton(units: Units, controls: Floats, total: float | None) -> Floats:
    """The factors of one area."""
    d = sums(units.unit, units.weights)
    x, penalties = _shares(units, d, len(controls), total is not None), np.maximum(controls, 1e-3)
    if total is None:
        total = float(controls.sum()) / len(units.cells)
    elif not d @ units.lower < total < d @ units.upper:
        return units.lower if total <= d @ units.lower else units.upper
    else:
        controls, penalties = np.append(controls, total), np.append(penalties, _TOTAL_PENALTY * total)
    dual = _Dual(d, x, controls, units.lower, units.upper)
    u = np.full(len(d), np.log(max(total, 1e-3) / d.sum()))
    before = np.inf * controls.clip(1)
    for penalty in _PENALTIES:
        u = dual.solve(u, penalty * penalties)
        misses = dual.misses(u)
        if dual.is_small(misses) or dual.is_small(misses - before):
            break
        before = misses
    return dual.factors(u)


def _shares(units: Units, d: Floats, cells: int, with_total: bool) -> Any:
    """x, as units x cells. The area's total is one more cell, which holds every unit."""
    column = np.vstack([units.cells, *[np.full_like(units.unit, cells)] * with_total])
    row, shape = np.tile(units.unit, len(column)), (len(d), cells + with_total)
    share = np.tile(units.weights / d[units.unit], len(column))
    if shape[0] * shape[1] <= _FULL_MATRIX:
        return sums(row * shape[1] + column.ravel(), share, shape[0] * shape[1]).reshape(shape)
    from scipy.sparse import csr_array

    return csr_array((share, (row, column.ravel())), shape=shape)


@dataclass(frozen=True)
class _Dual:
    """The equations for λ. They are written in u = x'λ, which is all that the factors need."""

    d: Floats
    x: Any
    controls: Floats
    lower: Floats
    upper: Floats

    def factors(self, u: Floats) -> Floats:
        return np.exp(u.clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)).clip(self.lower, self.upper)

    def misses(self, u: Floats) -> Floats:
        return (self.d * self.factors(u)) @ self.x - self.controls

    def is_small(self, misses: Floats, tolerance: float = _TOLERANCE) -> bool:
        return bool((np.abs(misses) <= tolerance * self.controls.clip(1)).all())

    def solve(self, u: Floats, penalties: Floats) -> Floats:
        """Move λ until each cell's miss, plus its penalty times the move, is zero."""
        moved = np.zeros(len(penalties))
        for _step in range(_STEPS):
            gradient = self.misses(u) + penalties * moved
            if self.is_small(gradient):
                break
            g = self.factors(u)
            free = self.d * g * ((g > self.lower) & (g < self.upper))
            step = -np.linalg.solve(self.x.T @ (self.x * free[:, None]) + np.diag(penalties), gradient)
            step *= self._length(u, step, penalties * moved, penalties * step)
            u, moved = u + self.x @ step, moved + step
            if self.is_small(self.misses(u) + penalties * moved - gradient, _TOLERANCE / 100):
                break
        return u

    def _length(self, u: Floats, step: Floats, pull: Floats, more_pull: Floats) -> float:
        """How much of a step to take: all of it if that surely gains, and otherwise the best part."""
        along = self.x @ step
        fixed, rising = (pull - self.controls) @ step, more_pull @ step

        def slope(length: float) -> float:
            return float((self.d * self.factors(u + length * along)) @ along + fixed + length * rising)

        if slope(0.5) + slope(1) <= 0 or slope(0) >= 0:
            return 1.0
        from scipy.optimize import brentq

        # Its arcsinh keeps the root and tames the exponential.
        return float(
            brentq(lambda length: np.arcsinh(slope(length)), 0, 1, xtol=1e-20, rtol=1e-9, disp=False)
        )
