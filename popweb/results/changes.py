"""What became of a boundary change when it met a source's counts."""

import datetime as dt
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from methods.boundaries.placement import Outcome
from methods.core.flags import Flag
from popweb.results.flags import SERIES_FLAGS, FlagText
from popweb.results.result import Row

_OUTCOMES = {
    Outcome.EARLIER: _("Not needed: this source is on the new boundaries from its first count."),
    Outcome.LATER: _("Not applied: it is after the last count."),
    Outcome.OTHER_LEVEL: _("Not applied: this source is counted at another level."),
    Outcome.UNDATED: _("Not applied: give it a date, since the counts cannot tell when it happened."),
    Outcome.CONTRADICTED: _(
        "Not applied: the counts contradict it. Check its kind, its direction and when each area is counted."
    ),
}


class Change(NamedTuple):
    #: None for a move that only the counts show.
    pk: int | None
    kind: str
    #: As stored.
    date: str
    origin: Row
    target: Row
    note: str
    stated: float | None
    outcome: Outcome
    #: The day it takes effect, and the people it moves then; None unless it is applied.
    day: dt.date | None
    people: float | None
    flags: int

    @property
    def legend(self) -> list[FlagText]:
        return SERIES_FLAGS.within(self.flags)

    @property
    def remark(self) -> str:
        return (
            SERIES_FLAGS.labels(self.flags)
            if self.outcome is Outcome.APPLIED
            else str(_OUTCOMES[self.outcome])
        )

    @property
    def is_doubtful(self) -> bool:
        flags = Flag.EVENT_DATE_MOVED | Flag.NEGATIVE_TRANSFER | Flag.STATED_NOT_USED | Flag.ASSUMED_DISSOLVED
        return self.outcome in (Outcome.UNDATED, Outcome.CONTRADICTED) or bool(self.flags & flags)

    @property
    def areas(self) -> set[int]:
        return {*self.origin.members, *self.target.members}
