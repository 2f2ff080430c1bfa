"""A dataset's tree of areas, with the changes that a file would make to it."""

import datetime as dt
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from methods.core.dates import middle_of
from methods.core.deadline import check_deadline, timed
from methods.core.text import fold
from popweb.imports.kind import Tally
from popweb.imports.lengths import LONGEST_CODE, LONGEST_NAME
from popweb.imports.listings import Listings, name_key
from popweb.imports.report import Report
from popweb.imports.writer import Writer
from popweb.lib.lists import lists_by_key
from popweb.registry.listings import Listed, in_force
from popweb.registry.models import ROOT_CODE, Area, Dataset
from popweb.registry.models.areas import ROOT_NAME, validate_code
from popweb.tabular.grid import Ref

#: After so many pairs of names, a file gets no more suggestions.
_MOST_COMPARISONS = 500_000


class StoredArea(NamedTuple):
    id: int
    name: str
    parent: str | None


class Areas:
    """`names` and `parents` start as what is stored, by code, and are edited into what will be.

    They hold the latest of each. `record` adds those of a date, and `on` reads them.
    """

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self._comparisons = 0
        rows = (
            Area.objects.filter(dataset=dataset.pk or 0)
            .order_by("code")
            .values_list("code", "id", "name", "parent__code")
        )
        self.stored = {row[0]: StoredArea(*row[1:]) for row in rows}
        self.names = {code: area.name for code, area in self.stored.items()}
        self.parents = {code: area.parent for code, area in self.stored.items()}

    @cached_property
    def listings(self) -> Listings:
        usual = {
            code: Listed(
                "" if is_placeholder(code, area.name) else area.name,
                None if area.parent == ROOT_CODE else area.parent,
            )
            for code, area in self.stored.items()
        }
        return Listings(self.dataset.pk or 0, usual)

    def record(
        self, code: str, date: dt.date, name: str, parent: str | None, ref: Ref | None, report: Report
    ) -> None:
        """A stored or added code had this name and parent on this date. Either may be empty, for not given.

        It replaces what was known of that date. Listings are saved only if the dates then differ.
        """
        _check_name(name, ref, report)
        if parent and (parent == code or code in self.ancestors(parent, date)):
            return report_cycle(self.label(code), ref, report)
        self.listings.record(code, date, Listed(name, None if parent == ROOT_CODE else parent))
        latest = self.on(code, dt.date.max)
        self.names[code] = latest.name
        if latest.parent and latest.parent != self.parents[code]:
            if code in self.ancestors(latest.parent):
                return report_cycle(self.label(code), ref, report)
            self.parents[code] = latest.parent
        return None

    def on(self, code: str, date: dt.date) -> Listed:
        """The name and parent in force on a date, as files have given them."""
        latest, listings = Listed(self.names[code], self.parents[code]), self.listings.known(code)
        return in_force(listings, date).over(latest) if listings else latest

    def label(self, code: str) -> str:
        name = self.names.get(code, code)
        return code if name == code else f"{name} ({code})"

    def ancestors(self, code: str, date: dt.date | None = None) -> Iterator[str]:
        """From the parent up to the root: the latest, or those of a date."""
        check_deadline()
        for _level in self.parents:
            parent = self.on(code, date).parent if date and code in self.names else self.parents.get(code)
            if parent is None:
                return
            yield (code := parent)

    def are_nested(self, one: str, other: str, event_date: str) -> bool:
        """Whether either contains the other when a change between them happens."""
        day = middle_of(event_date) if event_date else None
        return one in self.ancestors(other, day) or other in self.ancestors(one, day)

    def stored_names(self) -> list[tuple[str, str]]:
        """Each stored code with each name that it has had."""
        listed = self.listings.stored.items()
        old = [(code, name) for code, listings in listed for name, _parent in listings.values() if name]
        return list(dict.fromkeys([*((code, area.name) for code, area in self.stored.items()), *old]))

    @cached_property
    def by_name(self) -> dict[str, list[str]]:
        """The stored codes that have each name or, if none has it now, those that once had it."""
        latest = lists_by_key((name_key(area.name), code) for code, area in self.stored.items())
        return self.by_any_name | latest if self.listings.stored else latest

    @cached_property
    def by_any_name(self) -> dict[str, list[str]]:
        """The stored codes that have, or once had, each name."""
        return lists_by_key(dict.fromkeys((name_key(name), code) for code, name in self.stored_names()))

    @cached_property
    def _by_loose_code(self) -> dict[str, list[str]]:
        return lists_by_key((code.lstrip("0").casefold(), code) for code in self.stored)

    def stored_code(self, code: str) -> str:
        """The stored code that differs from this one only by lost zeros or letter case, or else itself."""
        if code in self.stored:
            return code
        check_deadline()
        alike = [c for c in self._by_loose_code.get(code.lstrip("0").casefold(), []) if len(c) >= len(code)]
        return alike[0] if len(alike) == 1 else code

    @property
    def may_suggest(self) -> bool:
        return self._comparisons < _MOST_COMPARISONS

    def similar(self, name: str, among: Collection[str]) -> list[str]:
        """The codes in `among` whose names are close to `name`, the closest first."""
        if not self.may_suggest:
            return []
        self._comparisons += max(len(among), 1)
        index = lists_by_key((name_key(self.names[code]), code) for code in among)
        key = name_key(name)
        close = get_close_matches(key, timed(index), n=3, cutoff=0.8)
        longer = [other for other in index if other.startswith(f"{key} ") or key.startswith(f"{other} ")]
        return [code for other in dict.fromkeys(close + longer[:3]) for code in index[other]][:5]

    @cached_property
    def _code_families(self) -> set[tuple[str, int]]:
        return {
            (area.parent, len(code))
            for code, area in self.stored.items()
            if area.parent and code.startswith(area.parent)
        }

    def parent_by_code(self, code: str) -> str | None:
        """The stored area whose children have codes like this one: 05 for 05999."""
        prefixes = (code[:length] for length in timed(range(len(code) - 1, 0, -1)))
        return next((prefix for prefix in prefixes if (prefix, len(code)) in self._code_families), None)

    def add(self, code: str, name: str, parent: str | None, ref: Ref | None, report: Report) -> None:
        try:
            validate_code(code)
        except ValidationError as error:
            report.error("%(text)s", ref, text=error.message)
        if len(code) > LONGEST_CODE:
            report.error(_("This code is longer than %(most)s characters."), ref, most=LONGEST_CODE)
        self.parents[code] = parent
        self.rename(code, name or code, ref, report)

    def rename(self, code: str, name: str, ref: Ref | None, report: Report) -> None:
        _check_name(name, ref, report)
        self.names[code] = name

    def settle_root(self, report: Report) -> None:
        """Put several top areas under one root."""
        tops = [code for code, parent in self.parents.items() if parent is None]
        if len(tops) < 2:
            return
        if self.parents.get(ROOT_CODE) is not None:
            raise report.stop(_("The code TOTAL is kept for the top area. Give the other area another code."))
        if ROOT_CODE not in self.parents:
            self.add(ROOT_CODE, self.dataset.territory or ROOT_NAME, None, None, report)
            old = next((code for code in tops if code in self.stored), None)
            if old is not None:
                report.warn(
                    _("%(area)s is no longer the only top area, so a root coded TOTAL is added above it."),
                    area=self.label(old),
                )
        self.parents |= {code: ROOT_CODE for code in tops if code != ROOT_CODE}

    def _changed(self) -> list[str]:
        return [c for c, area in self.stored.items() if area[1:] != (self.names[c], self.parents[c])]

    def tallies(self, mentioned: set[str]) -> list[Tally]:
        changed = self._changed()
        unchanged = len((mentioned & self.stored.keys()).difference(changed))
        added = len(self.names) - len(self.stored)
        return [Tally(_("Areas"), added, len(changed), 0, unchanged), *self.listings.tallies()]

    def save(self, writer: Writer) -> dict[str, int]:
        """Gives every area's id. The number of queries does not depend on the depth of the tree."""
        ids = {code: area.id for code, area in self.stored.items()}
        new = sorted(self.names.keys() - self.stored.keys())

        def details(code: str, holder: int | None = None) -> tuple[str, str, int | None]:
            return self.names[code], fold(self.names[code]), ids.get(self.parents[code] or "", holder)

        def insert(codes: list[str], holder: int | None) -> None:
            rows = ((self.dataset.pk, code, *details(code, holder)) for code in codes)
            writer.insert(Area, ["dataset_id", "code", "name", "search_name", "parent_id"], rows)
            ids.update(self.dataset.areas.filter(upload=writer.upload).values_list("code", "id"))

        root = next((code for code, area in self.stored.items() if area.parent is None), None)
        if root is None:
            root = next(code for code in new if self.parents[code] is None)
            insert([root], None)
            new.remove(root)
        # There is one root at every moment, so areas whose parent is not there yet wait under it.
        branches = set(self.parents.values())
        waiting = []
        for codes in ([c for c in new if c in branches], [c for c in new if c not in branches]):
            waiting += [code for code in codes if self.parents[code] not in ids]
            insert(codes, ids[root])
        moved = sorted(waiting + self._changed(), key=lambda code: self.parents[code] is None)
        writer.update(Area, ["name", "search_name", "parent_id"], [(ids[c], *details(c)) for c in moved])
        self.listings.save(writer, ids)
        return ids


def is_placeholder(code: str, name: str) -> bool:
    """Whether a name only stands in for one that no file gave."""
    return name == code or (code, name) == (ROOT_CODE, ROOT_NAME)


def report_cycle(area: object, ref: Ref | None, report: Report) -> None:
    report.error(_("%(area)s cannot be inside itself. Correct its parent."), ref, area=area)


def _check_name(name: str, ref: Ref | None, report: Report) -> None:
    if len(name) > LONGEST_NAME:
        report.error(_("This name is longer than %(most)s characters."), ref, most=LONGEST_NAME)
