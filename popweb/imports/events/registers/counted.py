"""What a dataset's counts say about its codes, which is what a register is read against."""

import datetime as dt
from bisect import bisect_left
from collections import Counter
from functools import cached_property

from popweb.imports.areas import Areas
from popweb.imports.listings import name_key
from popweb.lib.lists import lists_by_key
from popweb.registry.models import DEFAULT_SOURCE, Count

#: An office may publish a census on the boundaries of a year or two later.
LAG = dt.timedelta(days=3 * 365)


class Counted:
    """The dates on which each of the lowest areas is counted."""

    def __init__(self, areas: Areas) -> None:
        self.areas = areas
        self.branches = {area.parent for area in areas.stored.values() if area.parent}
        listings = areas.listings.stored.values()
        self.branches |= {parent for listed in listings for _name, parent in listed.values() if parent}
        rows = Count.objects.filter(area__dataset=areas.dataset.pk or 0).order_by()
        fields = "census__source__name", "area__code", "census__date"
        found = [row for row in rows.values_list(*fields).distinct() if row[1] not in self.branches]
        # Other sources, such as projections, often keep the boundaries of one day for many years.
        census = [(code, date) for source, code, date in found if source == DEFAULT_SOURCE]
        first = min((date for _code, date in census), default=dt.date.max)
        census += [(code, date) for _source, code, date in found if date < first]
        self.codes_on = {
            date: set(codes) for date, codes in lists_by_key((d, code) for code, d in census).items()
        }
        self.dates_of = lists_by_key((code, date) for _source, code, date in found) | lists_by_key(census)
        #: The censuses of the whole territory, in order.
        self.dates: list[dt.date] = []
        for date, codes in sorted(self.codes_on.items()):
            earlier = self.codes_on[self.dates[-1]] if self.dates else set()
            if not (codes < earlier and 2 * len(codes) < len(earlier) and self._is_partial(date)):
                self.dates.append(date)

    def _is_partial(self, date: dt.date) -> bool:
        """Mergers too can leave few areas, but they leave none of the parents empty."""
        earlier, codes = self.codes_on[self.dates[-1]], self.codes_on[date]
        comes_back = any(max(self.dates_of[code]) > date for code in earlier - codes)
        parents = self.areas.parents
        return comes_back or {parents[code] for code in codes} != {parents[code] for code in earlier}

    def __contains__(self, code: str) -> bool:
        return code in self.dates_of

    def on(self, code: str, date: dt.date | None) -> bool:
        return date is not None and code in self.codes_on[date]

    def people_on(self, date: dt.date) -> dict[str, int]:
        """Of the areas that have a total."""
        rows = Count.objects.filter(area__dataset=self.areas.dataset.pk, census__date=date, categories="")
        return dict(rows.order_by("population").values_list("area__code", "population"))

    def before(self, day: dt.date) -> dt.date | None:
        """The last census that a change of this day comes after."""
        index = bisect_left(self.dates, day)
        return self.dates[index - 1] if index else None

    def since(self, day: dt.date) -> list[dt.date]:
        return self.dates[bisect_left(self.dates, day) :]

    @cached_property
    def _without_zeros(self) -> dict[str, list[str]]:
        return lists_by_key((code.lstrip("0").casefold(), code) for code in self.dates_of)

    @cached_property
    def _padded_length(self) -> int:
        lengths = {len(code) for code in self.dates_of}
        has_zeros = any(code.startswith("0") for code in self.dates_of)
        return lengths.pop() if has_zeros and len(lengths) == 1 else 0

    def code(self, text: str) -> str:
        """A register's code as the dataset writes it, or would if it had the area."""
        if not text or text in self.areas.stored:
            return text
        alike = self._without_zeros.get(text.lstrip("0").casefold(), [])
        if len(alike) == 1:
            return alike[0]
        return text.zfill(self._padded_length) if text.isdecimal() else text

    def is_named(self, code: str, name: str) -> bool:
        """Loosely, as one list may have "Brede" where another has "Brede, Town of"."""
        if not name or code not in self.dates_of:
            return False
        one = f" {name_key(name)} "
        return any(one in other or other in one for other in self._names[code])

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        return lists_by_key((code, f" {name_key(name)} ") for code, name in self.areas.stored_names())

    @cached_property
    def prefix_length(self) -> int:
        """How many characters of a code are its parent's code, or 0 if codes are not built so."""
        parents = {code: self.areas.stored[code].parent or "" for code in self.dates_of}
        lengths = Counter(len(parent) if code.startswith(parent) else 0 for code, parent in parents.items())
        return next((n for n, codes in lengths.items() if codes >= 0.9 * len(parents)), 0)
