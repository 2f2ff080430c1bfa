"""How a method of projection is declared, and what its function takes and gives."""

import enum
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from methods.core.declarations import Choice
from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import Flags
from methods.projection.base import Level
from methods.projection.flags import ProjectionFlag, add_flag

if TYPE_CHECKING:
    from methods.projection.detailed.evidence import Known
    from methods.projection.detailed.model import Model

GRANADOS = "Granados (1987), Técnicas de proyecciones de población de áreas menores"
EVERY_CENSUS = sys.maxsize


class Family(enum.Enum):
    AUTO = _("Recommended")
    CURVE = _("A curve through the last counts")
    REGRESSION = _("A curve fitted to all the counts")
    SHARE_CURVE = _("A curve through the shares of the parent")
    SHARE_RULE = _("Other rules for the share of the parent")
    GROWTH_SHARE = _("Shares of the parent's growth")
    DEMOGRAPHIC = _("From births, deaths, migration and ages")
    ECONOMIC = _("From the economy and housing")
    DENSITY = _("From density")


class Outcome(NamedTuple):
    #: NaN where the method does not apply.
    values: Floats
    #: Of a shape that broadcasts to the values'. Where those are NaN, the reason.
    flags: Flags = ProjectionFlag.zeros(())

    def flags_of_cells(self) -> Flags:
        """A copy, in the shape of the values."""
        return np.broadcast_to(self.flags, self.values.shape).copy()

    def flagged(self, where: Booleans, flag: int) -> "Outcome":
        if not np.any(where):
            return self
        flags = self.flags_of_cells()
        add_flag(flags, where, flag)
        return Outcome(self.values, flags)

    def unless(self, where: Booleans | np.bool_, reason: ProjectionFlag) -> "Outcome":
        if not np.any(where):
            return self
        return Outcome(np.where(where, np.nan, self.values), np.where(where, int(reason), self.flags))

    def unless_zero_in(self, counts: Floats) -> "Outcome":
        return self.unless((counts == 0).any(axis=1, keepdims=True), ProjectionFlag.ZERO_IN_BASE)


#: Takes a `Level`, `t` (years after the last census), each area's parent's figure then (areas x `t`), and the
#: method's own options as keywords. Gives people, not yet prorated. Floating-point warnings are silenced.
Rule = Callable[..., Outcome]
#: Takes `times` (years, the last at 0), `P` (areas x times, NaN before an area's first count), `t`, and the
#: method's own options. `on_people` or `on_shares` makes a rule of it.
Curve = Callable[..., Outcome]


def on_people(curve: Curve) -> Rule:
    def rule(level: Level, t: Floats, parent: Floats, **options: Any) -> Outcome:
        return curve(level.times, np.where(level.counted, level.people, np.nan), t, **options)

    return rule


def on_shares(curve: Curve) -> Rule:
    def rule(level: Level, t: Floats, parent: Floats, **options: Any) -> Outcome:
        shares, flags = curve(level.times, np.where(level.counted, level.shares, np.nan), t, **options)
        return Outcome(shares * parent, flags)

    return rule


@dataclass(frozen=True, kw_only=True)
class Method(Choice):
    family: Family
    #: The censuses that it needs, and those that it reads if there are more.
    counts: int
    reads: int = 0
    #: Its function: a rule if it reads only totals, and otherwise what builds its model.
    rule: Rule | None = None
    model: "Callable[[Known], Model] | None" = None
    #: The options that only some methods take, as `options.py` names them.
    options: tuple[str, ...] = ()
    #: What it reads besides totals, as `Evidence.lacks` names it: what it needs, and what it can do without.
    needs: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    #: It needs equal intervals, and moves the censuses to get them.
    equally_spaced: bool = False
    closed_form: bool = True
    #: Rates are stated as compounded once a year, and not continuously.
    compounded_yearly: bool = False
    #: It is not a share method, yet its figures depend on the parent's even without prorating.
    follows_parent: bool = False
    #: It gives its own figures by sex and age.
    by_age: bool = False
    #: What its least-squares fit explains.
    fit_explanation: str = ""

    @property
    def needs_parent(self) -> bool:
        return self.family in (Family.SHARE_CURVE, Family.SHARE_RULE, Family.GROWTH_SHARE)

    @property
    def is_automatic(self) -> bool:
        return self.family is Family.AUTO
