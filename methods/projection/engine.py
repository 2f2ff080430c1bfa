"""One method run down the tree, with its fallbacks and its flags."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.rounding import round_half_up
from methods.interpolation.history import NOTABLE_CHANGE, PLAUSIBLE_RATES
from methods.projection.auto import LearntWeights, learn
from methods.projection.base import Base, Level
from methods.projection.curves import lin_exp
from methods.projection.defaults import Defaults
from methods.projection.detailed.model import Model, passed_up
from methods.projection.fitting import round_down_the_tree, share_out
from methods.projection.flags import ProjectionFlag, add_flag
from methods.projection.method import Method, Outcome
from methods.projection.options import BacktestOptions, ProjectionOptions

#: A curve that gives an area more people than this has exploded.
LARGEST = 1e11
TINY_AREA = 100
LONG_HORIZON = 15
STRONG_PRORATION = 0.1


@dataclass(frozen=True)
class Plan:
    method: Method
    #: The keywords of its rule.
    options: dict[str, Any]
    #: Whether the larger areas come first. If not they are sums, and a share method starts from `lin-exp`.
    controlled: bool
    prorate: bool
    learnt: LearntWeights | None = None
    model: Model | None = None

    @property
    def top_down(self) -> bool:
        return self.controlled or self.method.is_automatic

    @property
    def fitted(self) -> bool:
        """Whether areas are forced to add up to their parent's own figure."""
        return self.prorate and (self.top_down or self.method.needs_parent)


def plan_for(
    base: Base,
    method: Method,
    options: ProjectionOptions | BacktestOptions,
    defaults: Defaults,
    model: Model | None,
    parents_given: bool,
) -> Plan:
    """`auto` first learns its weights from the base. A method that reads more needs its `model`."""
    controlled = options.control != "none"
    if model:
        # Where the larger areas are only sums, there is nothing to fit to.
        prorate = options.prorate and (model.has_parents or parents_given)
        return Plan(replace(method, rule=model.project), {}, controlled, prorate, model=model)
    keywords = {name: value for name, value in vars(options).items() if name in method.options}
    if not method.is_automatic:
        return Plan(method, keywords, controlled, options.prorate)
    learnt = learn(base, defaults)
    return Plan(replace(method, rule=learnt.project), keywords, controlled, options.prorate, learnt)


def run(base: Base, plan: Plan, ahead: Floats, given: Floats | None = None) -> Outcome:
    """Areas x `ahead` years, unrounded and adding up. `given` has figures from elsewhere, and NaN rows."""
    tree, shape = base.tree, (len(base.tree), len(ahead))
    given = np.full(shape, np.nan) if given is None else given
    is_given = ~np.isnan(given[:, 0])
    # Below a given figure, other given ones take their people from their siblings.
    held = is_given & tree.below(is_given)
    # Prorating an area would undo the differential stated for it.
    kept = held | np.isin(np.arange(len(tree)), list(plan.options.get("differentials", ())))
    people, flags = np.empty(shape), ProjectionFlag.zeros(shape)
    for depth, level in enumerate(base.levels):
        rows = level.rows
        parent = (
            people[tree.parent[rows]] if depth else np.broadcast_to(level.people[:, -1:], (1, len(ahead)))
        )
        starts = np.full(len(rows), plan.method.needs_parent and not depth)
        if not plan.top_down:
            starts |= level.total(base.lowest[rows].astype(np.float64)) == 0
        with np.errstate(all="ignore"):
            outcome = _unprorated(level, plan, ahead, parent, starts)
        figures = np.where(held[rows, None], given[rows], outcome.values)
        if depth and plan.fitted:
            fitted = np.where(starts[:, None], figures, share_out(level, figures, parent, kept[rows]))
            moved = np.abs(fitted - figures) > np.maximum(STRONG_PRORATION * figures, 1)
            add_flag(outcome.flags, moved, ProjectionFlag.STRONGLY_PRORATED)
            figures = fitted
        people[rows] = np.where((is_given & ~held)[rows, None], given[rows], figures)
        flags[rows] = outcome.flags
    flags[is_given] = 0
    if not plan.fitted and not plan.method.needs_parent:
        flags[~base.lowest] = 0
        flags = passed_up(tree, flags) if plan.model else flags
    people[:, ahead == 0] = base.people[:, -1:]
    people[~base.lowest] = 0
    return Outcome(tree.add_up(people), flags)


def _unprorated(level: Level, plan: Plan, ahead: Floats, parent: Floats, starts: Booleans) -> Outcome:
    """The method's figures, or a fallback's. The areas in `starts` only serve as parents."""
    method, known = plan.method, level.counted.sum(axis=1, keepdims=True)
    spaced = level.equally_spaced() if method.equally_spaced and method.counts == 3 else level
    assert method.rule is not None
    outcome = method.rule(spaced, ahead, parent, **plan.options)
    unexplained = np.isnan(outcome.values)
    unexplained[unexplained] = np.broadcast_to(outcome.flags, unexplained.shape)[unexplained] == 0
    outcome = outcome.unless(unexplained | (np.abs(outcome.values) > LARGEST), ProjectionFlag.NO_USABLE_CURVE)
    outcome = outcome.unless(known < method.counts, ProjectionFlag.SHORT_HISTORY)
    outcome = outcome.unless(starts[:, None], ProjectionFlag.NO_PARENT)
    people, flags = outcome.values, outcome.flags_of_cells()

    failed = np.isnan(people)
    if failed.any():
        fallback = level.shares[:, -1:] * parent
        if len(level.times) > 1:
            fallback = np.where(known > 1, lin_exp(level.times, level.people, ahead).values, fallback)
        no_trend = ProjectionFlag.USED_CONSTANT_SHARE if not level.is_top else Flag.HELD_CONSTANT
        people = np.where(failed, fallback, people)
        add_flag(flags, failed & (known > 1), ProjectionFlag.USED_LIN_EXP)
        add_flag(flags, failed & (known <= 1), no_trend)
    add_flag(flags, people < 0, Flag.FLOORED_AT_ZERO)
    people = np.maximum(people, 0)

    if not level.is_top and (method.needs_parent or plan.fitted):
        alone = level.only_child & ~starts
        people[alone], flags[alone] = parent[alone], int(ProjectionFlag.ONLY_CHILD)
    if not level.is_top and method.needs_parent and not plan.fitted:
        over = (people > parent) & ~starts[:, None]
        people = np.where(over, parent, people)
        add_flag(flags, over, ProjectionFlag.CAPPED_AT_PARENT)
    return Outcome(people, flags)


def all_flags(base: Base, plan: Plan, ahead: Floats, figures: Outcome) -> Flags:
    """The method's flags, with those of the counts that it read and those of where the figures end up."""
    last, reads = base.people[:, -1:], max(plan.method.counts, plan.method.reads)
    low, high = (last * np.exp(np.minimum(rate * ahead, 100)) for rate in PLAUSIBLE_RATES)
    people = figures.values
    implausible = (np.abs(people - last) >= NOTABLE_CHANGE) & ((people < low) | (people > high))
    flags = figures.flags | base.flags_since[:, -min(reads, len(base.times)), None]
    add_flag(flags, implausible, Flag.IMPLAUSIBLE_GROWTH)
    add_flag(flags, last < TINY_AREA, ProjectionFlag.TINY_AREA)
    add_flag(flags, ahead > LONG_HORIZON, ProjectionFlag.LONG_HORIZON)
    flags[:, ahead == 0] = base.flags[:, -1:]
    return flags


def whole_numbers(base: Base, people: Floats, top_down: bool) -> Integers:
    """Top-down, parents keep their own figures. Otherwise the lowest areas do, and are summed."""
    if top_down:
        return round_down_the_tree(base.tree, people)
    return base.tree.add_up(round_half_up(people * base.lowest[:, None]))
