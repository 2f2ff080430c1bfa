"""Which place a code means on a day. Calculations have a row for each version of a code."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise, product, starmap
from typing import Any

import numpy as np

from methods.boundaries.code_uses import CodeUses, Use, map_days
from methods.boundaries.published import Listing, Published, is_respelling, with_check_digits
from methods.boundaries.territory import Event
from methods.boundaries.versions import Version, Versions
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER, ordinals
from methods.core.declarations import gettext_noop as _
from methods.core.text import fold
from methods.core.tree import Tree, components

#: The row under a parent for the people of areas that appear or vanish with no event.
UNASSIGNED_SUFFIX, UNASSIGNED_NAME = ":unassigned", _("Not yet assigned")

#: Each name with the day on which the next replaced it.
FormerNames = tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Places:
    """Rows are in order of code and then of time. After them comes each parent's row "not yet assigned"."""

    codes: list[str]
    #: The last of each version.
    names: list[str]
    former_names: dict[int, FormerNames]
    tree: Tree
    #: Between rows. A move is a recode from one version to the next.
    events: list[Event]
    #: For each of those, its position among the published events; None for a move that is only implied.
    recorded_as: list[int | None]
    #: The first day of each row, or 0, and the day on which it ends, or `NEVER`. These are ordinals.
    since: Integers
    until: Integers
    #: For each row, its position among the published codes; -1 if it is not yet assigned.
    area: Integers
    #: For each published code, the one that it is shown under: itself, or with or without a check digit.
    shown_as: Integers
    #: The same, as codes, where they differ.
    aliases: dict[str, str]
    #: For each row, the row "not yet assigned" within it, or -1.
    unassigned: Integers
    #: Between codes, as published.
    published_events: Sequence[Event]
    #: Pairs of rows with one name: the first ended, and the second may be the same area restored.
    restored: list[tuple[int, int]]

    def fields(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Places)}

    @cached_property
    def row_of(self) -> dict[str, int]:
        """The last row of each code."""
        last = {code: row for row, code in enumerate(self.codes)}
        return last | {short: last[code] for short, code in self.aliases.items()}

    def rows_with(self, code: str) -> list[int]:
        last = first = self.row_of[code]
        if self.area[last] < 0:
            return [row for row in np.flatnonzero(self.area < 0).tolist() if self.codes[row] == code]
        while first and self.area[first - 1] == self.area[last]:
            first -= 1
        return list(range(first, last + 1))

    def row_on(self, code: str, date: dt.date) -> int:
        """The row that has the code on that day, or else the nearest in time."""
        return self._nearest(self.rows_with(code), date.toordinal())

    def rows_on(self, areas: Integers, days: Integers) -> Integers:
        """`row_on` for many of the published codes, by position, each on its day."""
        listed, areas = self.area[self.area >= 0], self.shown_as[areas]
        rows, after = np.searchsorted(listed, areas), np.searchsorted(listed, areas, "right")
        several = np.flatnonzero(after > rows + 1)
        cases, case = np.unique([rows[several], after[several], days[several]], axis=1, return_inverse=True)
        chosen = [self._nearest(range(first, stop), day) for first, stop, day in cases.T.tolist()]
        rows[several] = np.array(chosen, dtype=np.int64)[case.ravel()]
        return rows

    def map_days(self, dates: Sequence[dt.date], counted: Booleans) -> Integers:
        """For each census of a source, the day whose boundaries it is on. `counted` is codes x censuses."""
        if (np.diff(self.area[self.area >= 0]) > 0).all():
            return ordinals(dates)
        return map_days(self.published_events, ordinals(dates), counted)

    def _nearest(self, rows: Iterable[int], day: int) -> int:
        return min(rows, key=lambda row: max(self.since[row] - day, day + 1 - self.until[row]))

    def same_place(self, rows: Sequence[int]) -> list[int]:
        """These rows, and those of the same places under other codes or parents, in order of time."""
        found = np.flatnonzero(np.isin(self._place, self._place[list(rows)]))
        return found[np.argsort(self.until[found], kind="stable")].tolist()

    @cached_property
    def _place(self) -> Integers:
        recodes = [event for event in self.events if event.kind == "recode"]
        return components(len(self.codes), [e.origin for e in recodes], [e.target for e in recodes])

    @cached_property
    def identity(self) -> Integers:
        """A number for each row, equal for those of one place: recoded, moved, or ended and restored."""
        pairs = [(e.origin, e.target) for e in self.events if e.kind == "recode"] + self.restored
        spare = self.unassigned.tolist()
        pairs += [(spare[one], spare[other]) for one, other in pairs if min(spare[one], spare[other]) >= 0]
        return components(len(self.codes), [one for one, _other in pairs], [other for _one, other in pairs])

    def name_on(self, row: int, day: int) -> str:
        return next((name for until, name in self.former_names.get(row, ()) if day < until), self.names[row])

    def label(self, row: int) -> str:
        return f"{self.name_on(row, NEVER)} ({self.codes[row]})"

    def describe(self, members: Sequence[int], day: int = NEVER) -> tuple[str, str]:
        """The code and name of a row, or of a union of rows. Each code stands once."""
        if len(members) == 1:
            return self.codes[members[0]], self.name_on(members[0], day)
        # A code's later uses come last, so that two areas that swap codes make A+B and B+A.
        ordered = sorted(members, key=lambda row: (row > 0 and self.area[row - 1] == self.area[row], row))
        names = {self.codes[row]: self.name_on(row, day) for row in ordered}
        return "+".join(names), " + ".join(names.values())


def resolve(published: Published, dates: Sequence[dt.date] = (), counted: Booleans | None = None) -> Places:
    """`counted` is codes x `dates`: a source's counts help to tell what the events mean."""
    size, days = len(published.codes), ordinals(dates)
    counted = np.zeros((size, 0), dtype=bool) if counted is None else counted.copy()
    shown_as = with_check_digits(published, counted)
    published, same = _under(published, shown_as.tolist()), shown_as != np.arange(size)
    counted[shown_as[same]] |= counted[same]
    by_code = Tree(published.parents)
    uses = CodeUses(published.events, days, by_code.add_up(counted))
    versions = Versions(published.parents, published.listings, uses, days)

    unsettled = np.isin(np.arange(size), versions.unsettled)
    unsettled = (unsettled | by_code.below(unsettled)) & ~same
    special = {
        area: [version for use in uses.of(area) for version in versions.of(use)]
        for area in np.flatnonzero(unsettled).tolist()
    }
    many = np.where(same, 0, 1)
    many[list(special)] = [len(of_code) for of_code in special.values()]
    area, first_row = np.repeat(np.arange(size), many), np.cumsum(many) - many

    def row_of(version: Version | None) -> int:
        if version is None:
            return -1
        code = version.use.area
        return int(first_row[code]) + (special[code].index(version) if code in special else 0)

    def row_at(code: int, day: int) -> int:
        begun = sum(version.since <= day for version in special.get(code, [])[1:])
        return int(first_row[code]) + begun

    above = by_code.parent[area]
    parent = np.where(above < 0, -1, first_row[above])
    since, until = np.zeros(len(area), dtype=np.int64), np.full(len(area), NEVER)
    events: list[tuple[Event, int | None]] = [
        (event._replace(origin=row_at(event.origin, day - 1), target=row_at(event.target, day)), index)
        for index, (event, day) in enumerate(zip(published.events, uses.days, strict=True))
        if event.kind != "move" and event.origin != event.target
    ]
    for code in uses.arriving:
        since[first_row[code]] = uses.first_day(uses.of(code)[0])
    for version in (version for of_code in special.values() for version in of_code):
        row = row_of(version)
        parent[row], since[row], until[row] = (
            row_of(version.parent),
            version.since or since[row],
            version.use.until,
        )
        if version.move:
            until[row - 1] = version.since
            recorded = version.move.event
            is_inferred = recorded is not None and published.events[recorded].is_inferred
            move = Event("recode", row - 1, row, version.move.date, is_move=True, is_inferred=is_inferred)
            events.append((move, recorded))
    events.sort(key=lambda pair: (pair[0].date, pair[0].target, pair[0].origin))

    codes, names = ([texts[code] for code in area.tolist()] for texts in (published.codes, published.names))
    former_names = {}
    for use, listings in versions.listings.items():
        is_last = use is uses.of(use.area)[-1]
        former, last = _names(listings, published.names[use.area], is_last)
        for row in map(row_of, versions.of(use)):
            names[row] = next((name for day, name in former if until[row] <= day), last)
            if earlier := tuple((day, name) for day, name in former if day < until[row]):
                former_names[row] = earlier
    restored = [
        (row_of(versions.of(a)[-1]), row_of(versions.of(b)[0]))
        for a, b in _namesakes(published, uses, versions)
    ]

    holders = np.unique(parent[parent >= 0])
    unassigned = np.full(len(area) + len(holders), -1)
    unassigned[holders] = np.arange(len(area), len(unassigned))
    return Places(
        codes=codes + [codes[row] + UNASSIGNED_SUFFIX for row in holders.tolist()],
        names=names + [UNASSIGNED_NAME] * len(holders),
        former_names=former_names,
        tree=Tree(np.append(parent, holders)),
        events=[event for event, _index in events],
        recorded_as=[index for _event, index in events],
        since=np.append(since, since[holders]),
        until=np.append(until, until[holders]),
        area=np.append(area, np.full(len(holders), -1)),
        shown_as=shown_as,
        aliases={
            published.codes[short]: published.codes[shown_as[short]]
            for short in np.flatnonzero(same).tolist()
        },
        unassigned=unassigned,
        published_events=published.events,
        restored=restored,
    )


def _under(published: Published, shown_as: list[int]) -> Published:
    """With the events and listings of each code under the one that it is shown as."""
    events = [e._replace(origin=shown_as[e.origin], target=shown_as[e.target]) for e in published.events]
    listings = [listing._replace(area=shown_as[listing.area]) for listing in published.listings]
    return published._replace(events=events, listings=listings)


def _names(listings: list[Listing], stored: str, is_last: bool) -> tuple[FormerNames, str]:
    """The former names of a use, and its last. Of several spellings of a name, the latest is kept."""
    named = [(listing.date.toordinal(), listing.name) for listing in listings if listing.name]
    changes = pairwise(named)
    former = tuple((day, old) for (_day, old), (day, new) in changes if not is_respelling(old, new))
    return former, stored if is_last or not named else named[-1][1]


def _namesakes(published: Published, uses: CodeUses, versions: Versions) -> list[tuple[Use, Use]]:
    """Each use that ended, with the next that has its code and a spelling of its name, or else its name."""

    def names(use: Use) -> set[str]:
        listed = {listing.name for listing in versions.listings.get(use, ()) if listing.name}
        return listed or {published.names[use.area]}

    ended = [use for area in uses.ended for use in uses.of(area) if use.until < NEVER]
    made = defaultdict(list)
    for use in (use for area in (uses.arriving if ended else ()) for use in uses.of(area)):
        for name in map(fold, names(use)):
            made[name].append(use)
    pairs = []
    for use in ended:
        again = [other for other in uses.of(use.area) if other.since > use.until]
        alike = [other for other in again if any(starmap(is_respelling, product(names(use), names(other))))]
        alike = alike or [
            other
            for name in sorted(names(use))
            for other in made[fold(name)]
            if uses.first_day(other) > use.until
        ]
        pairs += [(use, other) for other in sorted(alike, key=uses.first_day)[:1]]
    return pairs
