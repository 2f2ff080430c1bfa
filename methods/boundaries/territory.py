"""The input of every calculation: a tree of areas, their counts, and the changes of their boundaries."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats
from methods.core.dates import check_increasing
from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _
from methods.core.tree import Tree

EVENT_KINDS = by_id(
    Choice("segregation", _("Segregation"), _("A new area is made from part of another.")),
    Choice("merger", _("Merger"), _("An area ends, and its people pass to another.")),
    Choice("transfer", _("Transfer"), _("Land passes between two areas that both go on.")),
    Choice("recode", _("Recode"), _("The same area takes a new code.")),
    Choice(
        "move",
        _("Move to another parent"),
        _("An area keeps its code, and the second area becomes its parent."),
    ),
)


class Event(NamedTuple):
    """People pass from the area in row `origin` to the one in row `target`."""

    kind: str
    origin: int
    target: int
    #: ISO 8601 to the precision known: "2002-02-07", "2002-02", "2002", or "" for unknown.
    date: str = ""
    #: The people moved on the day, where that is known.
    people: float | None = None


@dataclass(frozen=True)
class Territory:
    """`counts` is areas x dates, NaN where an area was not counted. A parent's row may be all NaN.

    Rounding ties go to the earlier row, so keep the areas in a fixed order, such as by code.
    """

    tree: Tree
    dates: Sequence[dt.date]
    counts: Floats
    events: Sequence[Event] = ()
    #: Areas x dates: the counts that are sums of categories, and lack one.
    short: Booleans | None = None

    def __post_init__(self) -> None:
        check_increasing(self.dates)
        if self.counts.shape != (len(self.tree), len(self.dates)):
            raise ValueError("counts: the shape must be areas x dates")
        if (self.counts < 0).any() or np.isinf(self.counts).any():
            raise ValueError("counts: a count must be finite and not negative")
        rows = range(len(self.tree))
        for event in self.events:
            if event.kind not in EVENT_KINDS:
                raise ValueError(f"events: the kind must be one of {list(EVENT_KINDS)}, not {event.kind!r}")
            if event.origin == event.target or event.origin not in rows or event.target not in rows:
                raise ValueError(f"events: {event} must link two different rows of the tree")

    def during(self, censuses: slice, events: Sequence[Event]) -> "Territory":
        """Only those censuses and events."""
        short = None if self.short is None else self.short[:, censuses]
        return Territory(self.tree, self.dates[censuses], self.counts[:, censuses], events, short)
