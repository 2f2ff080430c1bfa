"""A dataset's boundary changes, each described as a `Change` from a source's history."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

from methods.boundaries.placement import Outcome, Placement
from methods.boundaries.territory import ENDING_KINDS
from methods.boundaries.transfers import NOISE
from methods.core.dates import NEVER, middle_of
from methods.core.flags import Flag
from methods.interpolation.history import History
from popweb.inputs.loading import Geography, StoredEvent
from popweb.inputs.scope import describe_area
from popweb.results.changes import Change, Status

#: A change between two parents is the same as one between their areas if it is within this many days.
_SAME_CHANGE = 366


class _Effect(NamedTuple):
    status: Status
    day: int = 0
    people: float | None = None
    flags: int = 0


def describe_changes(geography: Geography, history: History) -> list[Change]:
    """Every stored event, and every move that only the counts show, in the order of their days."""
    effects = _applied(history)
    effects |= _through_parts(history, effects)
    following = following_moves(geography)
    dated = []
    for index, placement in enumerate(history.placements):
        if index not in following:
            effect = effects.get(placement) or _Effect(_why_not(history, placement))
            dated.append(
                (placement.day, _change(geography, geography.stored_events[index], placement.day, effect))
            )
    for stored in geography.idle_events:
        event, day = stored.event, _stated_day(stored.event.date)
        parent = int(geography.tree.parent[event.origin])
        is_within = parent in geography.same_place([event.target])
        status = Status.ALREADY_WITHIN if is_within else Status.CONTRADICTED
        dated.append((day, _change(geography, stored, day, _Effect(status))))
    return [change for _day, change in sorted(dated, key=lambda pair: pair[0])]


def following_moves(geography: Geography) -> set[int]:
    """The positions of the moves in which an area only goes along with a parent that moves or ends whole."""
    implied = [index for index, stored in enumerate(geography.stored_events) if stored.pk is None]
    heirs = defaultdict(set)
    for event in geography.events if implied else ():
        if event.kind in ENDING_KINDS:
            heirs[event.origin].add(event.target)

    def follows(before: int, after: int) -> bool:
        old, new = geography.tree.parent[[before, after]].tolist()
        has_ended, passed = geography.until[old] <= geography.since[after], set()
        while old != new and old not in passed and len(heirs[old]) == 1:
            passed.add(old)
            (old,) = heirs[old]
        return old == new and (has_ended or new in geography.same_place(list(passed)))

    return {i for i in implied if follows(geography.events[i].origin, geography.events[i].target)}


def _change(geography: Geography, stored: StoredEvent, day: int, effect: _Effect) -> Change:
    event, parents, day = stored.event, geography.tree.parent, day or NEVER
    target = int(parents[event.target]) if event.is_move else event.target
    return Change(
        pk=stored.pk,
        kind_id="move" if event.is_move else event.kind,
        date=event.date,
        origin=describe_area(geography, event.origin, day - 1),
        target=describe_area(geography, target, day),
        ends=(event.origin, event.target),
        note=stored.note,
        stated=event.people,
        share=event.share,
        status=effect.status,
        left=describe_area(geography, int(parents[event.origin]), day - 1) if event.is_move else None,
        day=dt.date.fromordinal(effect.day) if effect.day else None,
        people=effect.people,
        flags=effect.flags | Flag.INFERRED_CHANGE if event.is_inferred else effect.flags,
        reason=geography.inferred.get(stored.pk or 0, ""),
    )


def _applied(history: History) -> dict[Placement, _Effect]:
    flags: dict[Placement, int] = defaultdict(int)
    for group in (group for groups in history.groups for group in groups):
        for placement, moved in zip(group.placements, group.moved, strict=True):
            flags[placement] |= group.flags if moved < -NOISE else group.flags & ~Flag.NEGATIVE_TRANSFER
    return {
        p: _Effect(status, p.day, history.people_moved.get(p), bits | p.flags)
        for status, applied in (
            (Status.APPLIED, {placement: flags[placement] for placement in history.applied}),
            (Status.BEFORE_COUNTS, history.before.applied),
            (Status.AFTER_COUNTS, history.after.applied),
        )
        for p, bits in applied.items()
    }


def _through_parts(history: History, applied: dict[Placement, _Effect]) -> dict[Placement, _Effect]:
    """An event between two larger areas moves the people that the events of their own areas move."""
    tree, between = history.territory.tree, defaultdict(list)
    for placement in history.placements:
        if placement not in applied and tree.children[placement.event.origin]:
            between[placement.event.origin, placement.event.target].append(placement)
    parts = defaultdict(list)
    for part in applied if between else ():
        origins, targets = tree.lineage(part.event.origin), tree.lineage(part.event.target)
        for ends in ((origin, target) for origin in origins for target in targets):
            whole = min(between.get(ends, ()), key=lambda other: _days_apart(other, part), default=None)
            if whole and _days_apart(whole, part) <= _SAME_CHANGE:
                parts[whole].append(applied[part])
    found = {}
    for whole, effects in parts.items():
        known = [effect.people for effect in effects if effect.people is not None]
        people = sum(known) if len(known) == len(effects) else None
        found[whole] = _Effect(Status.THROUGH_PARTS, max(effect.day for effect in effects), people)
    return found


def _days_apart(one: Placement, other: Placement) -> int:
    first, second = _stated_day(one.event.date), _stated_day(other.event.date)
    return abs(first - second) if first and second else 0


def _stated_day(date: str) -> int:
    return middle_of(date).toordinal() if date else 0


def _why_not(history: History, placement: Placement) -> Status:
    event, tree, lowest = placement.event, history.territory.tree, history.totals.lowest[:, -1]
    if placement.outcome is not Outcome.LATER:
        return {
            Outcome.EARLIER: Status.ALREADY_COUNTED,
            Outcome.OTHER_LEVEL: Status.OTHER_LEVEL,
            Outcome.UNDATED: Status.UNDATED,
            Outcome.CONTRADICTED: Status.CONTRADICTED,
        }[placement.outcome]
    for area in (event.origin, event.target):
        if not lowest[area] and (history.totals.present[area, -1] or lowest[tree.lineage(area)].any()):
            return Status.OTHER_LEVEL
    is_stated = event.is_move or event.people is not None or event.share is not None
    return Status.CONTRADICTED if is_stated else Status.UNSTATED
