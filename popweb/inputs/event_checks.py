"""What the map and the counts say against boundary changes that someone is about to save.

They are doubts and not errors: a map can be wrong, and one change of a swap makes no sense until the other is
saved. `Event.clean` refuses what can never be right.
"""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.land import LandOnDay
from methods.boundaries.lifetimes import lifetimes
from methods.boundaries.territory import ENDING_KINDS
from methods.core.dates import middle_of
from methods.core.flags import Flag
from methods.interpolation.build import build_history
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import EVENT_COLUMNS, Inputs, load, read_source
from popweb.inputs.store import Store
from popweb.lib.errors import Refusal
from popweb.lib.formats import day, number
from popweb.maps.neighbours import load_neighbours
from popweb.registry.models import Area, Dataset, Event
from popweb.results.changes import Change, Status
from popweb.results.flags import SERIES_FLAGS

#: An area that passes on all its people, or a stated number, may have grown this much a year since its count.
_GROWTH = 1.05


def doubts_about(dataset: Dataset, events: Sequence[Event], inputs: Inputs | None = None) -> list[str]:
    """`events` are to be saved together. Each may be new or edited, and lead to an area not yet saved.

    `inputs` is the whole source to try them on, if it is loaded already; by default, the dataset's main one.
    """
    try:
        inputs = inputs or load(dataset)
    except Refusal:
        return []
    edited = {event.pk for event in events if event.pk}
    keys = [event.pk or -position for position, event in enumerate(events, 1)]
    before = _Trial(_with_events(inputs, edited, {}) if edited else inputs)
    after = _Trial(_with_events(inputs, edited, dict(zip(keys, events, strict=True))))
    changes = {change.pk: change for change in describe_changes(after.geography, after.history)}
    doubts = []
    for key, event in zip(keys, events, strict=True):
        change = changes[key]
        # The event may end a code that is used again. And only a transfer needs its second area to exist.
        absent = [after.absence(event.from_area, event.date) and before.absence(event.from_area, event.date)]
        absent += [before.absence(event.to_area, event.date)] * (event.kind == "transfer")
        doubts += list(filter(None, absent)) or _contradictions(change, after.dates[0])
        if event.kind != "recode":
            doubts += before.distance(event, change)
        if event.kind != "move":
            others = [
                c.origin.code
                for c in changes.values()
                if c.ends[1] == change.ends[1] and c.kind_id == event.kind
            ]
            doubts += after.sizes(event, change, others)
    return list(dict.fromkeys(doubts))


def _with_events(inputs: Inputs, without: set[int], added: dict[int, Event]) -> Inputs:
    """The same source, read as if these events were saved. What is new has a negative key."""
    store = Store(inputs.store.dataset)
    store.tables = tables = dict(inputs.store.tables)
    for name in ("events", "event_shares", "inferred_events"):
        tables[name] = [row for row in tables[name] if row[0] not in without]
    new_areas: dict[str, int] = {}
    for key, event in added.items():
        target = event.to_area
        if target.pk is None and target.code not in new_areas:
            new_areas[target.code] = key
            tables["areas"] = [*tables["areas"], (target.code, target.name, key, target.parent_id)]
        known = {"pk": key, "to_area_id": target.pk or new_areas[target.code]}
        tables["events"].append(tuple(known.get(name, getattr(event, name)) for name in EVENT_COLUMNS))
        if event.share is not None:
            tables["event_shares"].append((key, event.share))
    return read_source(store, inputs.source.name)


def _contradictions(change: Change, first: dt.date) -> list[str]:
    if change.status is Status.CONTRADICTED:
        return [_("The counts contradict it, so it would not be applied. Check its kind and its direction.")]
    if change.status is Status.ALREADY_WITHIN:
        return [change.explanation]
    if change.status is Status.ALREADY_COUNTED and change.date > first.isoformat():
        message = _("The counts of %(date)s already show this change, so it cannot have come later.")
        return [message % {"date": day(first)}]
    doubts = []
    if change.day and not change.day.isoformat().startswith(change.date):
        message = _("The counts contradict this date. The nearest day that they allow is %(date)s.")
        doubts.append(message % {"date": day(change.day)})
    unfit = change.flags & (Flag.NEGATIVE_TRANSFER | Flag.STATED_NOT_USED)
    return doubts + [str(flag.meaning) for flag in SERIES_FLAGS.within(unfit)]


class _Trial:
    """The source with the events, or without them."""

    def __init__(self, inputs: Inputs) -> None:
        self.dataset, self.geography, self.dates = (
            inputs.store.dataset,
            inputs.geography,
            inputs.territory.dates,
        )
        self.history = history = build_history(inputs.territory)
        self.life, self.people = lifetimes(inputs.geography, history), history.totals.reported

    @cached_property
    def outlined(self) -> set[str]:
        return set(self.dataset.outlines.values_list("code", flat=True))

    def absence(self, area: Area, date: str) -> str:
        """Why the code meant no area on that date, if it did not."""
        rows = self.geography.rows_with(area.code) if area.pk and date else []
        spans = [self._span(row) for row in rows if self.life.start[row] < self.life.stop[row]]
        # Dates are compared only as exactly as the event's is known.
        known = [(since.isoformat()[: len(date)], until.isoformat()) for since, until in spans]
        if not spans or any(since <= date <= until for since, until in known):
            return ""
        if date < known[0][0]:
            return _("%(area)s did not exist before %(date)s.") % {"area": area, "date": day(spans[0][0])}
        ended = max(until for _since, until in spans if until.isoformat() < date)
        return _("%(area)s had ended by %(date)s.") % {"area": area, "date": day(ended)}

    def _span(self, row: int) -> tuple[dt.date, dt.date]:
        """An area that comes or goes with no event may have existed until the census that lacks it."""
        since, until = (
            dt.date.fromordinal(min(max(int(end[row]), 1), dt.date.max.toordinal())) for end in self.life[:2]
        )
        if self.life.appears[row]:
            since = self.dates[max(0, bisect_left(self.dates, since) - 1)]
        if self.life.vanishes[row]:
            until = self.dates[min(bisect_left(self.dates, until), len(self.dates) - 1)]
        return since, until

    def distance(self, event: Event, change: Change) -> Iterator[str]:
        """Each area has the land that it had on the day before."""
        if not self.outlined or event.to_area.pk is None:
            return
        date = _day_of(change) or self.dates[-1]
        land = LandOnDay(self.geography, self.life, self.outlined, date.toordinal() - 1)
        ours, theirs = (
            land.of([self.geography.row_on(a.code, date)]).codes for a in (event.from_area, event.to_area)
        )
        if not ours or not theirs or ours & theirs:
            return
        found = load_neighbours(self.dataset, ours | theirs)
        if not any(theirs.intersection(found.of(code)) for code in ours):
            apart = min(found.distance(one, other) for one in ours for other in theirs)
            message = _(
                "%(one)s and %(other)s do not touch on the map. They are about %(distance)s km apart."
            )
            yield message % {"one": event.from_area, "other": event.to_area, "distance": number(apart)}

    def sizes(self, event: Event, change: Change, origins: list[str]) -> Iterator[str]:
        """`origins` are the codes of all that give people to the same area in the same way."""
        date = _day_of(change)
        census = max(0, bisect_left(self.dates, date) - 1) if date else 0
        had = self._count(event.from_area.code, census)
        if date is None or np.isnan(had) or self._takes_in(event.from_area, self.dates[census], date):
            return
        facts = {"area": event.from_area, "people": number(had), "date": day(self.dates[census])}
        is_whole = event.kind in ENDING_KINDS or census == len(self.dates) - 1
        grown = had * _GROWTH ** (abs((date - self.dates[census]).days) / 365.25 * is_whole)
        if event.population is not None:
            if event.population > grown:
                message = _(
                    "%(area)s had %(people)s people on %(date)s, fewer than the %(given)s that it gives."
                )
                yield message % (facts | {"given": number(event.population)})
        elif event.kind == "segregation" and change.status is Status.APPLIED and event.to_area.pk:
            given = self._count(event.to_area.code, census + 1)
            is_enlarged = self._takes_in(event.to_area, date, self.dates[census + 1])
            if not is_enlarged and given > sum(self._count(code, census) for code in set(origins)):
                message = _(
                    "%(area)s had %(people)s people on %(date)s, fewer than the %(given)s that %(other)s "
                    "has at its first count. It may not be the only parent."
                )
                yield message % (facts | {"given": number(given), "other": event.to_area})

    def _takes_in(self, area: Area, after: dt.date, until: dt.date) -> bool:
        """If so, its count at one end says nothing of its size at the other."""
        days, codes = range(after.toordinal() + 1, until.toordinal() + 1), self.geography.codes
        return any(each.day in days and codes[each.target] == area.code for each in self.life.passages)

    def _count(self, code: str, census: int) -> float:
        if code not in self.geography.row_of:
            return np.nan
        return float(np.fmax.reduce(self.people[self.geography.rows_with(code), census]))


def _day_of(change: Change) -> dt.date | None:
    return change.day or (middle_of(change.date) if change.date else None)
