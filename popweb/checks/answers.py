"""From what an analyst chose for some unexplained areas to the events that would be stored."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Annotated, NamedTuple

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pydantic import BaseModel, Field, TypeAdapter
from pydantic import ValidationError as Malformed

from methods.boundaries import territory
from methods.interpolation.history import History
from methods.suggestions.interval import END, START
from methods.suggestions.renumbering import Renumbering, renumberings
from methods.suggestions.suggest import event_between
from popweb.inputs.loading import Geography, Inputs
from popweb.lib.errors import Refusal
from popweb.lib.formats import day
from popweb.registry.forms import EventDateField
from popweb.registry.models import Area, Event

Text = Annotated[str, Field(max_length=5000, pattern=r"^[^\x00]*$")]


class Answer(BaseModel, str_strip_whitespace=True):
    """For one area."""

    #: As `area_key` gives it.
    key: str
    #: The code or name of each counterpart, with the reason for which it was suggested, if it was.
    others: dict[Text, Text] = Field(max_length=100)
    date: Text = ""
    note: Text = ""
    is_recode: bool = False
    #: A record bears it out.
    is_confirmed: bool = False


class Proposed(NamedTuple):
    """An event between rows, and what is stored with it."""

    event: territory.Event
    note: str
    reason: str
    #: It is one of a run of shifted codes.
    is_shift: bool = False


def area_key(geography: Geography, area: int, first: object) -> str:
    """An area may appear in one interval and vanish in another, so this has the interval's first date."""
    return f"{first} {geography.codes[area]}"


def unexplained_keys(geography: Geography, history: History) -> dict[str, tuple[int, Renumbering]]:
    """The row of each, and its interval's renumbering. A run of shifted codes has one key."""
    return {
        area_key(geography, area, each.first): (area, each)
        for each in renumberings(geography, history)
        for area in (*np.flatnonzero(each.unexplained).tolist(), *map(each.listed_under, each.runs))
    }


def read_answers(text: str | bytes) -> list[Answer]:
    try:
        return TypeAdapter(list[Answer]).validate_json(text)
    except Malformed:
        raise Refusal(_("This could not be read. Shorten any long note, or reload the page.")) from None


def propose(geography: Geography, history: History, answers: Sequence[Answer]) -> list[Proposed]:
    """Two areas that explain each other make one event."""
    unexplained = unexplained_keys(geography, history)
    answered = {answer.key for answer in answers}
    found: dict[tuple[int, int], Proposed] = {}
    for answer in answers:
        if answer.key not in unexplained:
            raise Refusal(_("Someone has explained this area meanwhile. Reload the page."))
        if not answer.others:
            raise Refusal(_("Choose the other area first."))
        try:
            date = EventDateField(required=False).clean(answer.date)
        except ValidationError as error:
            raise Refusal(error.messages[0]) from None
        area, renumbering = unexplained[answer.key]
        for each in _events_of(geography, history, renumbering, area, answer, date, answered):
            event = each.event._replace(is_inferred=not answer.is_confirmed)
            found.setdefault((event.origin, event.target), each._replace(event=event))
    # An area that is divided, or that takes in others, is more than recoded.
    pairs = [pair for pair, each in found.items() if not each.is_shift]
    origins, targets = (Counter(pair[end] for pair in pairs) for end in (0, 1))
    return [
        each._replace(event=each.event._replace(kind="merger"))
        if each.event.kind == "recode" and not each.is_shift and origins[origin] + targets[target] > 2
        else each
        for (origin, target), each in found.items()
    ]


def _events_of(
    geography: Geography,
    history: History,
    renumbering: Renumbering,
    area: int,
    answer: Answer,
    date: str,
    answered: set[str],
) -> Iterator[Proposed]:
    """Its own, and the recodes of any run of shifted codes that it involves."""
    present, k = renumbering.present, renumbering.interval
    appears = bool(present[area, END])
    involved = {area}
    shifted = {geography.codes[row]: row for row in renumbering.before}
    for text, reason in answer.others.items():
        other = shifted[text] if text in shifted else _counterpart(geography, history, text, k, appears)
        if present[area].all():
            if geography.codes[other] != geography.codes[renumbering.before[area]]:
                message = _(
                    "%(area)s seems only to have taken another code. "
                    "If not, add its change under Boundary changes."
                )
                raise Refusal(message % {"area": geography.label(area)})
            continue
        involved.add(other)
        if other == area:
            raise Refusal(_("A change cannot go from an area to itself."))
        origin, target = (other, area) if appears else (area, other)
        is_recode = answer.is_recode and not present[target, START]
        kind = "segregation" if present[origin, END] else "recode" if is_recode else "merger"
        yield Proposed(
            event_between(history, renumbering, kind, origin, target, date),
            answer.note,
            reason or _("Chosen by hand."),
        )
    for run in renumbering.runs_with(involved):
        if renumbering.unexplained[run[0]] and run[0] not in involved:
            if area_key(geography, run[0], renumbering.first) in answered:
                continue
            message = _("Settle %(area)s first, since the codes after it have shifted.")
            raise Refusal(message % {"area": renumbering.places().label(run[0])})
        for row in renumbering.recoded(run):
            event = renumbering.event("recode", row, row, date)
            yield Proposed(
                event, answer.note, _("Its code shifts along with those of other areas."), is_shift=True
            )


def _counterpart(geography: Geography, history: History, text: str, interval: int, is_origin: bool) -> int:
    """The row that had this code or name in the interval. Of one that moved, the row on the event's side."""
    totals, dates = history.totals, history.territory.dates
    rows = (
        geography.rows_with(text)
        if text in geography.row_of
        else geography.same_place([geography.find(text)])
    )
    if counted := [row for row in rows if totals.units[row, interval]]:
        return counted[0 if is_origin else -1]
    message = _(
        "%(area)s is not one of the smallest areas counted on %(first)s or %(last)s. Choose one that is."
    )
    raise Refusal(
        message
        % {"area": geography.label(rows[-1]), "first": day(dates[interval]), "last": day(dates[interval + 1])}
    )


def unsaved_events(inputs: Inputs, proposed: Sequence[Proposed], accepted_by: str = "") -> list[Event]:
    dataset, pks = inputs.store.dataset, inputs.geography.pks
    areas = Area.objects.in_bulk({int(pks[row]) for each in proposed for row in each.event[1:3]})
    return [
        Event(
            dataset=dataset,
            kind=event.kind,
            from_area=areas[pks[event.origin]],
            to_area=areas[pks[event.target]],
            date=event.date,
            note=note,
            inferred=event.is_inferred,
            accepted_by=accepted_by,
            reason=reason,
        )
        for event, note, reason, _is_shift in proposed
    ]
