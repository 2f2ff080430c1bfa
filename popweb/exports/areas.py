"""The areas of a result as a list of codes, for the formats in which a code must mean one thing."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from popweb.lib.formats import day
from popweb.lib.lists import lists_by_key
from popweb.results.joining import Succession, joined, successions
from popweb.results.result import Result


def distinct(texts: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A text that came before, or is taken, gets a number."""
    used, found = set(taken), []
    for text in texts:
        numbered = itertools.chain([text], (f"{text}_{n}" for n in itertools.count(2)))
        found.append(next(name for name in numbered if name not in used))
        used.add(found[-1])
    return found


class Areas:
    """An area that changes parent is one member. Of several places with one code the last keeps it, and each
    other has `@` and the day on which it gave the code up. `spell` makes a code valid in the format."""

    def __init__(self, result: Result, spell: Callable[[str], str] = str) -> None:
        self._whole = result
        self._members = successions(result, lambda row: (row.code, row.place))
        #: With one row for each member and category.
        self.result = joined(result, self._members)
        self.rows = [self.result.rows[rows[0]] for rows in self.result.rows_by_area.values()]
        self._with_code = lists_by_key((row.code, member) for member, row in enumerate(self.rows))
        self._superseded: set[int] = set()
        for members in self._with_code.values():
            if len(members) > 1:
                self._superseded.update(sorted(members, key=self._last_column)[:-1])
        self.codes = distinct(
            spell(row.code) + (f"@{row.until}" if member in self._superseded and row.until else "")
            for member, row in enumerate(self.rows)
        )
        self.code_of = {row.area: code for row, code in zip(self.rows, self.codes, strict=True)}

    def _last_column(self, member: int) -> int:
        return int(np.flatnonzero(self._whole.exists[self._members[member][-1]]).max(initial=0))

    def children(self) -> dict[str, list[str]]:
        """Each member is under its last parent."""
        pairs = []
        for member, row in enumerate(self.rows):
            parents = self._with_code.get(row.parent, [])
            if len(parents) > 1:
                column = self._last_column(member)
                parents = [p for p in parents if self._whole.exists[self._members[p], column].any()]
            pairs += [(self.codes[parent], self.codes[member]) for parent in parents[:1]]
        return lists_by_key(pairs)

    @cached_property
    def notes(self) -> dict[str, list[str]]:
        """By code: what its one label and one parent leave unsaid."""
        notes = (list(self._notes(member, rows)) for member, rows in enumerate(self._members))
        return {code: texts for code, texts in zip(self.codes, notes, strict=True) if texts}

    def _notes(self, member: int, rows: Succession) -> Iterator[str]:
        row = self.rows[member]
        if row.names_before(self.result.dates[0]):
            yield row.full_name(self.result.dates[0])
        for earlier, later in itertools.pairwise(self._whole.rows[index] for index in rows):
            if earlier.parent != later.parent and earlier.until:
                facts = {"code": earlier.parent, "date": day(earlier.until)}
                yield _("It was part of %(code)s before %(date)s.") % facts
        if member in self._superseded:
            yield _("The code %(code)s later passed to another place.") % {"code": row.code}
