"""A frame of boundary changes, and the areas that only it mentions."""

import datetime as dt
from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any, NamedTuple

from methods.boundaries.published import Published, exceed_whole
from methods.boundaries.territory import ENDING_KINDS, EVENT_KINDS, Event
from methods.core.dates import middle_of
from methods.core.text import fold
from methods.frames import cells
from methods.frames.areas import Areas

_COLUMNS: cells.Readers = {
    "from_code": cells.code,
    "to_code": cells.code,
    "date": cells.event_date,
    "population": cells.people,
    "share": cells.share,
    "inferred": cells.yes_or_no,
    "confidence": cells.share,
}
_COLUMNS |= dict.fromkeys(["kind", "note", "from_name", "to_name", "rank", "reason", "accepted_by"], str)


class _End(NamedTuple):
    """One of an event's two areas."""

    place: str
    row: dict[str, Any]
    #: "from" or "to".
    side: str

    @property
    def code(self) -> str:
        return str(self.row[f"{self.side}_code"])

    @property
    def name(self) -> str:
        return self.row[f"{self.side}_name"] or ""

    @property
    def partner(self) -> str:
        return str(self.row["to_code" if self.side == "from" else "from_code"])

    @property
    def day(self) -> dt.date | None:
        return middle_of(self.row["date"]) if self.row["date"] else None


def with_events(areas: Areas, frame: Any, censuses: Sequence[dt.date]) -> tuple[Published, list[str]]:
    """Also the codes that were added to `areas` with nothing to confirm them, not even a name."""
    table = cells.read("events", frame, _COLUMNS, ["date", "kind", "from_code", "to_code"])
    for place, row in table:
        _check_row(place, row)
    _check_days(table)
    table.sort(key=lambda item: (item[1]["date"] or "", item[1]["to_code"], item[1]["from_code"]))
    ends = [_End(place, row, side) for place, row in table for side in ("from", "to")]
    unconfirmed = _add_uncounted(areas, ends, censuses)
    _name_reused(areas, ends)
    for end in ends:
        may_be_inside = end.row["kind"] == "move" and end.side == "to"
        if not may_be_inside and areas.contains(end.code, end.partner, end.day or dt.date.max):
            raise ValueError(
                f"{end.place}: an area cannot move into one of its own parts"
                if end.row["kind"] == "move"
                else f"{end.place}: an event cannot link an area to itself or to one that contains it"
            )
    published = areas.published()
    at = {code: area for area, code in enumerate(published.codes)}
    events = [
        Event(
            row["kind"],
            at[row["from_code"]],
            at[row["to_code"]],
            row["date"] or "",
            people=row["population"],
            share=row["share"],
            is_inferred=row["confidence"] is not None if row["inferred"] is None else row["inferred"],
        )
        for _place, row in table
    ]
    return published._replace(events=events), unconfirmed


def _check_row(place: str, row: dict[str, Any]) -> None:
    if row["kind"] not in EVENT_KINDS:
        raise ValueError(f"{place}: the kind must be one of {', '.join(EVENT_KINDS)}")
    for column in ("from_code", "to_code"):
        if row[column] is None:
            raise ValueError(f"{place}: the {column} is empty. Fill it in, or drop the row")
    if row["from_code"] == row["to_code"]:
        raise ValueError(f"{place}: an event cannot link an area to itself. The part that stays needs no row")
    if row["kind"] == "move" and (row["population"], row["share"]) != (None, None):
        raise ValueError(f"{place}: a move takes the whole area. Leave the population and the share empty")


def _check_days(table: cells.Table) -> None:
    """What leaves each code on each day."""
    targets: dict[tuple[str, str | None], set[str]] = defaultdict(set)
    shares, moved = defaultdict(list), set()
    for place, row in table:
        key = code, date = row["from_code"], row["date"]
        if row["to_code"] in targets[key]:
            raise ValueError(f"{place}: these areas already have an event on this date")
        targets[key].add(row["to_code"])
        if date and row["share"] is not None:
            shares[key].append(row["share"])
        if date and row["kind"] == "move":
            if key in moved:
                raise ValueError(f"{place}: {code} moves to two parents on {date}. Keep one of them")
            moved.add(key)
    for (code, date), leaving in shares.items():
        if exceed_whole(leaving):
            raise ValueError(
                f"events: the shares that leave {code} on {date} add up to {sum(leaving):g}. "
                "They cannot pass 1"
            )


def _add_uncounted(areas: Areas, ends: list[_End], censuses: Sequence[dt.date]) -> list[str]:
    """An unknown code is a slip, unless it has a name, is passed through, or lies outside the censuses."""
    unknown: dict[str, list[_End]] = defaultdict(list)
    for end in ends:
        if end.code not in areas:
            unknown[end.code].append(end)
    by_name = defaultdict(list)
    for code in areas if unknown else ():
        by_name[fold(areas.name(code)), areas.parent(code)].append(code)
    unconfirmed = []
    for code, found in unknown.items():
        first, partners = found[0], {end.partner for end in found}
        where = f"{first.place}: {first.side}_code {code!r} is not in the counts"
        for end in (end for end in found if end.name and end.partner in areas):
            if namesakes := set(by_name[fold(end.name), areas.parent(end.partner)]) - partners:
                raise ValueError(f"{where}, where {end.name} is {min(namesakes)}. Correct the code")
        if any(end.name for end in found) or len({end.side for end in found}) > 1:
            continue
        if not _is_outside(found, censuses):
            raise ValueError(
                f"{where}. Correct it or, if the area was never counted, give its name as {first.side}_name"
            )
        unconfirmed.append(code)
    # An area goes beside its partner, which may itself be new.
    while unknown:
        waiting = len(unknown)
        for code, found in list(unknown.items()):
            if known := [end for end in found if end.partner in areas]:
                del unknown[code]
                _add(areas, min(known, key=lambda end: end.row["kind"] == "move"), found, unknown)
        if len(unknown) == waiting:
            place = next(iter(unknown.values()))[0].place
            raise ValueError(f"{place}: neither area is in the counts. Correct the codes, or drop the row")
    areas.settle_root()
    return unconfirmed


def _is_outside(found: list[_End], censuses: Sequence[dt.date]) -> bool:
    """Whether the events end the area before the first census, or make it after the last."""
    dated = [end.row for end in found if end.row["date"]]
    if found[0].side == "from":
        return any(row["kind"] in ENDING_KINDS and row["date"] <= str(censuses[0]) for row in dated)
    later = [row["kind"] for row in dated if f"{row['date']}-12-31"[:10] > str(censuses[-1])]
    # One area alone merges into, or moves to, an area that exists already.
    return "segregation" in later or "recode" in later or max(map(later.count, ("merger", "move"))) > 1


def _add(areas: Areas, end: _End, found: list[_End], coming: Container[str]) -> None:
    code, partner, kind = end.code, end.partner, end.row["kind"]
    parent = areas.parent(partner)
    if kind == "move":
        parent = partner if end.side == "from" else areas.parent(parent or partner) or parent or partner
    elif parent and partner.startswith(parent) and len(code) == len(partner) > len(parent):
        # Where codes begin with their parent's, 16101 is in 16 though it comes from 08401.
        region = code[: len(parent)]
        parent = region if region in areas or region in coming else parent
    areas.add(code, parent)
    named = next((other.name for other in found if other.name), "")
    if name := named or areas.name(partner) * (kind == "recode"):
        areas.rename(code, found[0].day, name)


def _name_reused(areas: Areas, ends: list[_End]) -> None:
    """A code that had ended is another area when it comes back, and takes the name that the event gives."""
    ended = {
        end.code: end.day
        for end in reversed(ends)
        if end.day and end.side == "from" and end.row["kind"] in ENDING_KINDS
    }
    for end in ends:
        arrives = end.side == "to" and end.row["kind"] not in ("move", "transfer")
        if arrives and end.name and end.day and ended.get(end.code, dt.date.max) <= end.day:
            areas.rename(end.code, end.day, end.name)
