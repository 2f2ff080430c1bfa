"""How a kind of finding is declared. The page, the command, the API and the library all read it."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from methods.boundaries.places import Places
from methods.boundaries.source import SourceCounts
from methods.core.phrases import Phrase
from methods.interpolation.history import History


class Examined(NamedTuple):
    """One source of a dataset."""

    places: Places
    counts: SourceCounts
    history: History


class Finding(NamedTuple):
    #: Rows of the places: one, or several that are taken together.
    areas: tuple[int, ...]
    date: dt.date | None
    #: Those whom it affects.
    people: float | None
    detail: Phrase


@dataclass(frozen=True)
class Check:
    #: The `finding` column. It is public, and never changes. Where a flag says the same, it is that code.
    id: str
    name: str
    #: What it means for the figures, and what would settle it.
    advice: str
    find: Callable[[Examined], Iterable[Finding]]
    #: Its findings are one matter, however many areas that touches.
    counts_once: bool = False

    def findings(self, examined: Examined) -> list[Finding]:
        """What affects the most people comes first."""
        return sorted(self.find(examined), key=lambda found: -abs(found.people or 0))
