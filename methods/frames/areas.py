"""The codes in a call's frames, with their names and parents on each date."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence

from methods.boundaries.published import Listing, Published
from methods.core.tree import Tree
from methods.frames import cells

_ROOT = "TOTAL"
#: The date of a row that has none.
_UNDATED = dt.date.min

#: For each code, a name or a parent's code on each date that gives one.
_ByDate = dict[str, dict[dt.date, str]]


class Areas:
    """`tables` are the frames of counts. The first of them that names a code gives all its names."""

    def __init__(self, tables: Sequence[cells.Table]) -> None:
        self._names: _ByDate = {}
        self._parents: _ByDate = defaultdict(dict)
        #: Of an area that no row gives one.
        self._assumed_parents: dict[str, str] = {}
        for table in reversed(tables):
            for code, names in self._read(table).items():
                self._names[code] = names or self._names.get(code, {})
        if not self._names:
            raise ValueError("counts: there are no rows")
        self.settle_root()
        self.published()

    def _read(self, table: cells.Table) -> _ByDate:
        names: _ByDate = defaultdict(dict)
        for place, row in table:
            code, parent, date = row["code"], row["parent_code"], row["date"] or _UNDATED
            names[code] |= {date: row["name"]} if row["name"] else {}
            if parent is None:
                continue
            names[parent] |= {date: row["parent_name"]} if row["parent_name"] else {}
            if self._parents[code].setdefault(date, parent) != parent or code == parent:
                raise ValueError(
                    f"{place}: {code} needs one parent_code on each date, other than its own code"
                )
        return names

    def __contains__(self, code: str) -> bool:
        return code in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def name(self, code: str) -> str:
        """The latest; empty if it has none."""
        names = self._names[code]
        return names[max(names)] if names else ""

    def parent(self, code: str, date: dt.date = dt.date.max) -> str | None:
        """The one last given by that date, or else the first."""
        if parents := self._parents.get(code):
            return parents[max((day for day in parents if day <= date), default=min(parents))]
        return self._assumed_parents.get(code)

    def contains(self, outer: str, code: str, date: dt.date) -> bool:
        """An area contains itself."""
        lineage = [code]
        while (parent := self.parent(lineage[-1], date)) and parent not in lineage:
            lineage.append(parent)
        return outer in lineage

    def add(self, code: str, parent: str | None) -> None:
        self._names[code] = {}
        if parent:
            self._assumed_parents[code] = parent

    def rename(self, code: str, date: dt.date | None, name: str) -> None:
        """A name that a frame of counts gives on that date stands."""
        self._names[code].setdefault(date or _UNDATED, name)

    def settle_root(self) -> None:
        """Several top areas are put under one."""
        tops = {code for code in self if self.parent(code) is None}
        if len(tops) > 1:
            self._names.setdefault(_ROOT, {_UNDATED: "Total"})
            self._assumed_parents |= dict.fromkeys(tops - {_ROOT}, _ROOT)

    def published(self) -> Published:
        """With no events."""
        codes = sorted(self)
        position: dict[str | None, int] = {code: area for area, code in enumerate(codes)}
        parents = [position.get(self.parent(code), -1) for code in codes]
        try:
            Tree(parents)
        except ValueError:
            raise ValueError("counts: parent_code puts an area inside itself") from None
        listings = []
        for area, code in enumerate(codes):
            names, above = self._names[code], self._parents.get(code, {})
            if len(set(names.values())) > 1 or len(set(above.values())) > 1:
                listings += [
                    Listing(area, date, names.get(date, ""), position.get(above.get(date), -1))
                    for date in sorted((names.keys() | above.keys()) - {_UNDATED})
                ]
        return Published(codes, [self.name(code) or code for code in codes], parents, (), listings)
