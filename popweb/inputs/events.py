"""A dataset's stored events, each described as a `Change` from a source's history."""

import datetime as dt

from methods.boundaries.transfers import NOISE
from methods.core.flags import Flag
from methods.interpolation.history import History
from popweb.inputs.loading import Geography
from popweb.inputs.scope import describe_area
from popweb.registry.models import EventKind
from popweb.results.changes import Change


def describe_changes(geography: Geography, history: History) -> list[Change]:
    """All the dataset's events, in the order in which they take effect."""
    solved = {}
    for group in (group for groups in history.groups for group in groups):
        for index, placement in enumerate(group.placements):
            flags = group.flags if group.moved[index] < -NOISE else group.flags & ~Flag.NEGATIVE_TRANSFER
            solved[placement] = (dt.date.fromordinal(placement.day), group.people_moved(index), flags)
    changes = []
    for (pk, event, note), placement in sorted(
        zip(geography.stored_events, history.placements, strict=True), key=lambda pair: pair[1].day
    ):
        day, people, flags = solved.get(placement, (None, None, 0))
        changes.append(
            Change(
                pk=pk,
                kind=str(EventKind(event.kind).label),
                date=event.date,
                origin=describe_area(geography, event.origin),
                target=describe_area(geography, event.target),
                note=note,
                stated=event.people,
                outcome=placement.outcome,
                day=day,
                people=people,
                flags=flags | placement.flags,
            )
        )
    return changes
