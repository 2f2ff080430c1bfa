"""The input of every calculation: a tree of areas, their counts, and the changes of their boundaries."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Booleans, Floats, Integers
from methods.core.dates import check_increasing
from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _
from methods.core.tree import Tree, components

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
#: These end the use of `origin`, and these begin that of `target`.
ENDING_KINDS, STARTING_KINDS = ("merger", "recode"), ("segregation", "recode")


class Event(NamedTuple):
    """People pass from the area in row `origin` to the one in row `target`."""

    kind: str
    origin: int
    target: int
    #: ISO 8601 to the precision known: "2002-02-07", "2002-02", "2002", or "" for unknown.
    date: str = ""
    #: The people moved on the day, where that is known.
    people: float | None = None
    #: The part of the origin's people that it moves, where that is known.
    share: float | None = None
    #: It is a recode only between rows: one area passes to another parent.
    is_move: bool = False
    #: It is an accepted suggestion, which nobody has confirmed.
    is_inferred: bool = False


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
    #: Areas x dates: listed with no figure.
    blank: Booleans | None = None
    #: Areas x dates: listed after the area ended, and left out of `counts`.
    repeated: Booleans | None = None
    #: As in `Places`.
    unassigned: Integers | None = None
    restored: Sequence[tuple[int, int]] = ()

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
            if event.kind == "move":
                raise ValueError("events: a move needs a row for each parent, as `places.resolve` gives")
            if event.origin == event.target or event.origin not in rows or event.target not in rows:
                raise ValueError(f"events: {event} must link two different rows of the tree")

    def during(self, censuses: slice | list[int], events: Sequence[Event]) -> "Territory":
        """Only those censuses and events."""
        marks = {name: getattr(self, name) for name in ("counts", "short", "blank", "repeated")}
        kept = {name: cells[:, censuses] for name, cells in marks.items() if cells is not None}
        return replace(self, dates=np.array(self.dates)[censuses].tolist(), events=events, **kept)


def places_through_moves(territory: Territory) -> Integers:
    """A label for each row, equal for one area under its successive parents."""
    moves = [event for event in territory.events if event.is_move]
    return components(len(territory.tree), [e.origin for e in moves], [e.target for e in moves])
