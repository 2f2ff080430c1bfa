"""Names and parents by date: what is in force on a day, and what an area without listings stands for."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from methods.core.dates import middle_of
from popweb.registry.models import Area, Blank, Count, Event, Listing


class Listed(NamedTuple):
    """A code's name and its parent's code. An empty one was not given."""

    name: str = ""
    parent: str | None = None

    def over(self, other: "Listed") -> "Listed":
        """These values, and the other's where they were not given."""
        return Listed(self.name or other.name, self.parent or other.parent)


def in_force(listings: Mapping[dt.date, Listed], date: dt.date) -> Listed:
    """The last name and parent given up to that day or, failing that, the first after it."""
    found = Listed()
    for day in sorted(listings):
        found = listings[day].over(found) if day <= date else found.over(listings[day])
    return found


def differ(listings: Iterable[Listed]) -> bool:
    """Whether there is more than one name, or more than one parent."""
    return any(len(set(filter(None, values))) > 1 for values in zip(*listings, strict=True))


def stored_listings(dataset_id: int) -> dict[str, dict[dt.date, Listed]]:
    found: dict[str, dict[dt.date, Listed]] = {}
    rows = Listing.objects.filter(area__dataset=dataset_id).order_by("date")
    for code, date, name, parent in rows.values_list("area__code", "date", "name", "parent__code"):
        found.setdefault(code, {})[date] = Listed(name, parent)
    return found


def census_dates(dataset_id: int) -> dict[str, set[dt.date]]:
    """The dates on which each code, or an area then inside it, has a count or a blank in any source."""
    areas = Area.objects.filter(dataset=dataset_id)
    parents, codes = dict(areas.values_list("code", "parent__code")), dict(areas.values_list("id", "code"))
    listings = stored_listings(dataset_id)
    dates: dict[str, set[dt.date]] = {}
    for model in (Count, Blank):
        rows = model.objects.filter(census__source__dataset=dataset_id)
        for area, date in rows.values_list("area", "census__date").distinct().iterator():
            code: str | None = codes[area]
            while code and date not in dates.setdefault(code, set()):
                dates[code].add(date)
                code = in_force(listings.get(code, {}), date).parent or parents[code]
    return dates


def first_days(dataset_id: int) -> dict[str, dt.date]:
    """The day of the first dated event that leads to each code."""
    events = Event.objects.filter(dataset=dataset_id).exclude(date="").order_by("-date")
    return {code: middle_of(date) for code, date in events.values_list("to_area__code", "date")}
