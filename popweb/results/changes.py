"""What became of a boundary change when it met a source's counts."""

import datetime as dt
import enum
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from methods.boundaries.territory import EVENT_KINDS
from methods.core.flags import Flag
from popweb.results.flags import SERIES_FLAGS, FlagText
from popweb.results.result import Row


class Status(enum.Enum):
    """Each value is what the reader is told."""

    APPLIED = ""
    AFTER_COUNTS = gettext_noop("Applied after the last count.")
    BEFORE_COUNTS = gettext_noop("Applied to dates before the first count.")
    THROUGH_PARTS = gettext_noop("Applied through the changes of the areas within them.")
    ALREADY_COUNTED = gettext_noop("Not needed: this source is on the new boundaries from its first count.")
    ALREADY_WITHIN = gettext_noop("Not needed: the area is already within that parent.")
    OTHER_LEVEL = gettext_noop("Not applied: this source is counted at another level.")
    UNSTATED = gettext_noop(
        "Not applied: it is after the last count, so state the people or the share moved."
    )
    UNDATED = gettext_noop("Not applied: give it a date, since the counts cannot tell when it happened.")
    CONTRADICTED = gettext_noop(
        "Not applied: the counts contradict it. Check its kind, its direction and when each area is counted."
    )


class Change(NamedTuple):
    #: None for a move that only the counts show.
    pk: int | None
    #: One of `EVENT_KINDS`.
    kind_id: str
    #: As stored.
    date: str
    origin: Row
    #: In a move, the new parent.
    target: Row
    #: The two rows of the geography that its people pass between.
    ends: tuple[int, int]
    note: str
    stated: float | None
    share: float | None
    status: Status
    #: The parent that a move leaves, where that is known.
    left: Row | None = None
    #: The day it takes effect, and the people it moves then; None unless it is applied.
    day: dt.date | None = None
    people: float | None = None
    flags: int = 0
    #: Of an inferred change: why it was accepted.
    reason: str = ""

    @property
    def kind(self) -> str:
        return _(EVENT_KINDS[self.kind_id].name)

    @property
    def legend(self) -> list[FlagText]:
        return SERIES_FLAGS.within(self.flags)

    @property
    def is_shown_together(self) -> bool:
        return bool(self.flags & Flag.SHOWN_TOGETHER)

    @property
    def is_inferred(self) -> bool:
        return bool(self.flags & Flag.INFERRED_CHANGE)

    @property
    def explanation(self) -> str:
        """What its flags do not say."""
        sentences = [
            self.status.value and _(self.status.value),
            self.left and _("It was within %(parent)s.") % {"parent": f"{self.left.name} ({self.left.code})"},
            self.pk is None and _("The counts show this move, but it is not recorded."),
            self.is_shown_together and _("State the people or the share moved, to separate the areas."),
        ]
        return " ".join(sentence for sentence in sentences if sentence)

    @property
    def remark(self) -> str:
        return ". ".join(filter(None, (SERIES_FLAGS.labels(self.flags), self.explanation)))

    @property
    def is_doubtful(self) -> bool:
        flags = Flag.EVENT_DATE_MOVED | Flag.NEGATIVE_TRANSFER | Flag.STATED_NOT_USED | Flag.ASSUMED_DISSOLVED
        doubtful = (Status.UNSTATED, Status.UNDATED, Status.CONTRADICTED)
        return self.status in doubtful or bool(self.flags & flags)
