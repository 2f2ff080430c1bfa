"""Sentences whose facts are kept apart, so that the web application can put them in the reader's language."""

import datetime as dt
from collections.abc import Callable, Mapping
from typing import NamedTuple


class Figure(NamedTuple):
    """A number that is shown with decimals. A bare number is shown whole."""

    value: float
    decimals: int


def _english(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}"


class Phrase(NamedTuple):
    #: English, marked for translation, with a `%(name)s` for each fact.
    text: str
    facts: Mapping[str, str | float | Figure | dt.date] = {}

    def worded(
        self,
        translate: Callable[[str], str] = str,
        number: Callable[[float, int], str] = _english,
        day: Callable[[dt.date], str] = str,
    ) -> str:
        def shown(fact: str | float | Figure | dt.date) -> str:
            if isinstance(fact, str):
                return fact
            if isinstance(fact, dt.date):
                return day(fact)
            return number(*fact) if isinstance(fact, Figure) else number(fact, 0)

        return translate(self.text) % {name: shown(fact) for name, fact in self.facts.items()}
