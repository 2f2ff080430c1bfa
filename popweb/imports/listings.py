"""The names and parents that codes have had, with what a file adds to them."""

import datetime as dt
from collections.abc import Mapping
from functools import cached_property, lru_cache

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.imports.kind import Tally
from popweb.imports.writer import Writer
from popweb.registry.listings import Listed, census_dates, differ, first_days, stored_listings
from popweb.registry.models import Listing

Key = tuple[str, dt.date]


class Listings:
    """`usual` has each stored code's latest name and parent. With no listings, they hold on every date."""

    def __init__(self, dataset_id: int, usual: Mapping[str, Listed]) -> None:
        self._dataset_id, self._usual = dataset_id, usual
        self.stored = stored_listings(dataset_id)
        #: What will be, for the codes that a file speaks of.
        self.edited: dict[str, dict[dt.date, Listed]] = {}

    @cached_property
    def census_dates(self) -> dict[str, set[dt.date]]:
        return census_dates(self._dataset_id)

    @cached_property
    def _first_days(self) -> dict[str, dt.date]:
        return first_days(self._dataset_id)

    def before(self, code: str) -> dict[dt.date, Listed]:
        """How the code was given on each date, up to this file."""
        if code in self.stored or code not in self._usual:
            return self.stored.get(code, {})
        if code not in self.census_dates and code in self._first_days:
            # An area that an event added was put beside its partner, so only its name was given.
            return {self._first_days[code]: Listed(self._usual[code].name)}
        return dict.fromkeys(self.census_dates.get(code, ()), self._usual[code])

    def known(self, code: str) -> dict[dt.date, Listed]:
        """Empty where the code has had one name and one parent all along."""
        return self.edited.get(code) or self.stored.get(code, {})

    def moved(self) -> list[str]:
        """The codes that have had more than one parent."""
        every = (self.stored | self.edited).items()
        return [
            code
            for code, listings in every
            if len({parent for _name, parent in listings.values()} - {None}) > 1
        ]

    def edit(self, code: str) -> dict[dt.date, Listed]:
        if code not in self.edited:
            self.edited[code] = dict(self.before(code))
        return self.edited[code]

    def record(self, code: str, date: dt.date, listed: Listed) -> None:
        listings = self.edit(code)
        listings[date] = listed.over(listings.get(date, Listed()))
        if len({name for name, _parent in listings.values()}) > 1:
            _spell_alike(listings)

    def _changes(self) -> tuple[list[Key], list[Key], list[Key]]:
        """Those to add, to change and to remove."""
        added, changed, removed = [], [], []
        for code, listings in sorted(self.edited.items()):
            old = self.stored.get(code, {})
            new = (
                {date: each for date, each in listings.items() if any(each)}
                if differ(listings.values())
                else {}
            )
            added += [(code, date) for date in sorted(new.keys() - old.keys())]
            changed += [(code, date) for date in old if new.get(date, old[date]) != old[date]]
            removed += [(code, date) for date in old if date not in new]
        return added, changed, removed

    def tallies(self) -> list[Tally]:
        """None where nothing changes, as is usual."""
        counts = list(map(len, self._changes()))
        return [Tally(_("Names and parents by date"), *counts)] if any(counts) else []

    def save(self, writer: Writer, ids: Mapping[str, int]) -> None:
        added, changed, removed = self._changes()
        if not (added or changed or removed):
            return
        rows = Listing.objects.filter(area__dataset=writer.upload.dataset_id)
        pks = {(code, date): pk for code, date, pk in rows.values_list("area__code", "date", "id")}

        def details(code: str, date: dt.date) -> tuple[str, str, int | None]:
            name, parent = self.edited[code][date]
            return name, fold(name), ids[parent] if parent else None

        columns = ["name", "search_name", "parent_id"]
        writer.delete(Listing, [pks[key] for key in removed])
        writer.update(Listing, columns, [(pks[key], *details(*key)) for key in changed])
        writer.insert(
            Listing,
            ["area_id", "date", *columns],
            ((ids[code], date.isoformat(), *details(code, date)) for code, date in added),
        )


def _spell_alike(listings: dict[dt.date, Listed]) -> None:
    """Spellings of one name are one name. The latest stands for them all, unless it is only in capitals."""
    names = [listings[date].name for date in sorted(listings) if listings[date].name]
    best = {name_key(name): name for name in sorted(names, key=lambda name: not name.isupper())}
    for date, (name, parent) in listings.items():
        if name:
            spelling = best[name_key(name)]
            in_full = [other for other in best.values() if abbreviates(spelling, other)]
            listings[date] = Listed(in_full[-1] if in_full else spelling, parent)


def abbreviates(short: str, name: str) -> bool:
    """As SP does São Paulo."""
    return len(short) < 4 <= len(name) and short.isupper() and fold(short)[:1] == fold(name)[:1]


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A name without accents, case or punctuation."""
    return " ".join("".join(char if char.isalnum() else " " for char in fold(name)).split()) or name
