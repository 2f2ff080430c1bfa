"""Finding a place in a release, by any code or name that it has had."""

import datetime as dt
from collections.abc import Sequence
from itertools import compress

from methods.core.text import fold
from popweb.exports.areas import Areas
from popweb.inputs.loading import Geography
from popweb.lib.lists import lists_by_key
from popweb.releases.models import Place, Release
from popweb.results.result import Result, Row


def other_names(result: Result, geography: Geography) -> dict[str, list[str]]:
    """By the address of each area that has any: its place's other codes and names, on any date."""
    place_of = geography.identity.tolist()
    known = lists_by_key(
        (place_of[row], text)
        for row, code in enumerate(geography.codes)
        if geography.area[row] >= 0
        for text in (
            code,
            geography.names[row],
            *(name for _day, name in geography.former_names.get(row, ())),
        )
    )
    for short in geography.aliases:
        known[place_of[geography.row_of[short]]].append(short)
    areas, found = Areas(result), {}
    for code, row in zip(areas.codes, areas.rows, strict=True):
        texts = dict.fromkeys(known.get(row.place[0], ()) if len(row.place) == 1 else ())
        if others := [text for text in texts if text not in (row.code, row.name)]:
            found[code] = others
    return found


def places_of(
    release: Release, result: Result, geography: Geography, others: dict[str, list[str]]
) -> list[Place]:
    """One for each code of each place."""
    areas, places = Areas(result), []
    names = dict(zip(geography.codes, geography.names, strict=True))
    for code, row in zip(areas.codes, areas.rows, strict=True):
        parent = geography.tree.parent[row.members[0]] if row.members else -1
        within = (
            geography.names[parent] if geography.codes[parent] == row.parent else names.get(row.parent, "")
        )
        searched = fold("|".join([row.name, row.code, within, *others.get(code, ())]))
        places.append(
            Place(
                release=release,
                code=code,
                name=row.name,
                level=row.level,
                within=within,
                search_name=searched,
            )
        )
    return places


def holders_of(rows: Sequence[Row], address: str) -> list[Row]:
    """The rows with a code; or, for `CODE@DATE`, those of the place that gave the code up on that day."""
    if found := [row for row in rows if row.code == address]:
        return found
    ended = {(row.code, row.place) for row in rows if row.until and f"{row.code}@{row.until}" == address}
    return [row for row in rows if (row.code, row.place) in ended]


def rows_of_places(rows: Sequence[Row], holders: Sequence[Row]) -> list[int]:
    """Those of the same places under any code, with their categories."""
    areas, places = {row.area for row in holders}, {row.place for row in holders} - {()}
    return [index for index, row in enumerate(rows) if row.place in places or row.area in areas]


def rows_by_date(result: Result, holders: Sequence[Row]) -> dict[dt.date, int]:
    """The area that has the code on each date, or else the last place to have it, under another code."""
    last = max(holders, key=lambda row: row.until or dt.date.max)
    areas = [rows[0] for rows in result.rows_by_area.values()]
    order = [index for index in areas if result.rows[index].place == last.place]
    order += [index for index in areas if result.rows[index] in holders]
    found = {date: index for index in order for date in compress(result.dates, result.exists[index])}
    return dict(sorted(found.items()))
