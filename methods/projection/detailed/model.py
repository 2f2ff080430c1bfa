"""What each of these methods makes of the evidence, and how that joins the engine of projections."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, ratio
from methods.core.flag_bits import Flags, any_of
from methods.core.tree import Tree
from methods.projection.base import Base, Level, united
from methods.projection.curves import lin_exp
from methods.projection.errors import Reason, Unavailable
from methods.projection.flags import ProjectionFlag, add_flag
from methods.projection.method import Outcome

#: Years. These methods go step by step, and no assumption is worth more.
FURTHEST = 100
_PASSED_UP = (
    ProjectionFlag.NO_INPUTS,
    ProjectionFlag.AGES_BORROWED,
    ProjectionFlag.INPUT_EXTENDED,
    ProjectionFlag.BROKEN_ASSUMPTION,
)


class Lacking(Exception):
    """The inputs are there, but are not enough for any area."""

    def __init__(self, reason: Reason, *missing: str, needed: int = 0, found: int = 0) -> None:
        super().__init__(reason.name, *missing)
        self.why = Unavailable(reason, needed, found, missing)


class Fit(NamedTuple):
    """A least-squares fit."""

    terms: Sequence[str]
    coefficients: Floats
    standard_errors: Floats
    #: NaN if what is explained does not vary.
    r_squared: float
    observations: int
    #: The index of its census, where a model has a fit for each.
    census: int | None = None


def least_squares(terms: Sequence[str], x: Floats, y: Floats) -> Fit:
    """Of `y` on the columns of `x`, over the rows that have all their values."""
    usable = np.isfinite(x).all(axis=1) & np.isfinite(y)
    x, y = x[usable], y[usable]
    if len(y) <= len(terms):
        raise Lacking(Reason.TOO_FEW_OBSERVATIONS, needed=len(terms) + 1, found=len(y))
    scale = np.abs(x).max(axis=0).clip(1e-300)
    if np.linalg.matrix_rank(x / scale, tol=1e-9) < len(terms):
        raise Lacking(Reason.COLLINEAR)
    inverse = np.linalg.pinv(x / scale) / scale[:, None]
    coefficients = inverse @ y
    unexplained, spread = np.sum((y - x @ coefficients) ** 2), np.sum((y - y.mean()) ** 2)
    errors = np.sqrt(unexplained / (len(y) - len(terms)) * np.sum(inverse**2, axis=1))
    return Fit(
        terms, coefficients, errors, float(1 - unexplained / spread) if spread > 1e-20 else np.nan, len(y)
    )


def past_growth(base: Base) -> Floats:
    """Areas x intervals, per cent a year. Only for the lowest areas, where their territory was the same."""
    usable = base.observed & base.lowest[:, None] & (base.people > 0)
    return 100 * np.diff(np.log(np.where(usable, base.people, np.nan))) / np.diff(base.times)


def steps_to(ahead: Floats, length: float) -> Floats:
    """From 0, in at least one step, to the last of `ahead` or beyond."""
    return length * np.arange(max(np.ceil(ahead.max() / length), 1) + 1)


def between(steps: Floats, values: Floats, ahead: Floats) -> Floats:
    """Straight between the steps, which are the second axis of `values`."""
    index = np.clip(np.searchsorted(steps, ahead) - 1, 0, len(steps) - 2)
    part = ((ahead - steps[index]) / np.diff(steps)[index]).reshape(-1, *[1] * (values.ndim - 2))
    return values[:, index] * (1 - part) + values[:, index + 1] * part


def compounded(last: Floats, rates_at: Callable[[Floats], Floats], ahead: Floats) -> Floats:
    """Each year, the areas grow exponentially at their rates of its middle."""
    years = steps_to(ahead, 1)
    return last * np.exp(
        between(years, np.pad(rates_at(years[1:] - 0.5).cumsum(axis=1), ((0, 0), (1, 0))), ahead)
    )


def trend(base: Base, ahead: Floats) -> Floats:
    if len(base.times) < 2:
        return base.people * np.ones(len(ahead))
    return lin_exp(base.times, base.people, ahead).values


def passed_up(tree: Tree, flags: Flags) -> Flags:
    """In place: the flags of an area's inputs are also those of the areas that contain it."""
    present = any_of(flags)
    for flag in _PASSED_UP:
        if present & flag:
            add_flag(flags, tree.add_up(flags & flag > 0), flag)
    return flags


@dataclass(frozen=True)
class Model:
    base: Base
    #: From years ahead to areas x years; NaN for an area that lacks the inputs.
    people: Callable[[Floats], Outcome]
    fits: Sequence[Fit] = ()
    #: Its figures for the larger areas stand. Otherwise they are sums.
    has_parents: bool = False
    #: The areas whose figures are as if their parents did not grow.
    relative: Booleans | None = None

    def figures(self, ahead: Floats) -> Outcome:
        tree, lowest = self.base.tree, self.base.lowest[:, None]
        with np.errstate(all="ignore"):
            outcome = self.people(ahead)
            outcome = outcome.unless(np.isnan(outcome.values), ProjectionFlag.NO_INPUTS)
            people, flags = outcome.values, outcome.flags_of_cells()
            if not self.has_parents:
                sums = tree.add_up(np.where(np.isnan(people), trend(self.base, ahead), people) * lowest)
                people, flags = np.where(lowest, people, sums), np.where(lowest, flags, 0)
        return Outcome(people, passed_up(tree, flags))

    def project(self, level: Level, ahead: Floats, parent: Floats) -> Outcome:
        """The method's rule."""
        people, flags = (array[level.rows] for array in self.figures(ahead))
        if self.relative is not None:
            growth = np.nan_to_num(ratio(parent, level.parent[:, -1:]))
            people = people * np.where(self.relative[level.rows, None], growth, 1)
        return Outcome(people, flags)

    def regrouped(self, base: Base, members: Sequence[Sequence[int]]) -> "Model":
        """For `Base.regrouped`: each union grows as its members do together."""

        def people(ahead: Floats) -> Outcome:
            figures, flags = self.figures(ahead)
            scale = ratio(base.people[:, -1:], united(self.base.people[:, -1:], members))
            flags = united(flags, members, np.bitwise_or)
            return Outcome(united(figures, members) * np.nan_to_num(scale, nan=1), flags)

        relative = None if self.relative is None else united(self.relative, members, np.logical_and)
        return replace(self, base=base, people=people, relative=relative)
