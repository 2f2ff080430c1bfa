"""How a method or an option is declared. Forms, commands, the API, notes and the manual all read these.

The words of a declaration are English, and are marked so that the web application can translate them.
"""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeVar

SADINLE = "Sadinle (2008), Metodología para interpolar tamaños poblacionales"
MERA = (
    "Mera (2012), Estimaciones de población en fechas específicas para la expansión de encuestas en hogares"
)


def gettext_noop(text: str) -> str:
    """Imported as `_`, it marks a text for the catalogues of translations."""
    return text


@dataclass(frozen=True)
class Choice:
    """A method, or one of the values of an option."""

    #: As written in commands, addresses and files. It is public, and never changes.
    id: str
    name: str
    #: What it assumes, and what it needs.
    explanation: str = ""
    reference: str = ""


C = TypeVar("C", bound=Choice)
Choices = Mapping[str, Choice]


def by_id(*choices: C) -> dict[str, C]:
    found = {choice.id: choice for choice in choices}
    assert len(found) == len(choices), "Two choices have the same id."
    return found


#: How forms and manuals describe the date that an option may take in place of a choice.
ON_A_DATE = Choice(
    "date",
    gettext_noop("As on a date"),
    gettext_noop("The areas of that day, on every date. Figures beyond a change are estimates."),
)


class Option(NamedTuple):
    #: It never changes, so that a request which leaves the option out keeps its figures.
    default: Any
    label: str
    explanation: str = ""
    choices: Choices | None = None
    #: In addresses and commands, if not its keyword. A tick turns off an option that is on by default.
    parameter: str = ""
    #: It also takes a date, as 2010-01-01, in place of a choice.
    takes_date: bool = False


def option(
    default: Any,
    label: str,
    explanation: str = "",
    *,
    choices: Choices | None = None,
    parameter: str = "",
    takes_date: bool = False,
) -> Any:
    """A field of `Options`. Its name is the keyword, the address's parameter and the command's flag."""
    return field(
        default=default,
        metadata={"option": Option(default, label, explanation, choices, parameter, takes_date)},
    )


@dataclass(frozen=True, kw_only=True)
class Options:
    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls) if "option" in each.metadata}

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            chosen = getattr(self, name)
            if (
                declared.choices
                and chosen not in declared.choices
                and not (declared.takes_date and as_date(chosen))
            ):
                listed = ", ".join(declared.choices) + " or a date such as 2010-01-01" * declared.takes_date
                raise ValueError(f"{name}: choose one of {listed}, not {chosen!r}")


def as_date(chosen: Any) -> dt.date | None:
    """The date that was given in place of a choice, if one was."""
    try:
        return dt.date.fromisoformat(chosen) if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", chosen) else None
    except (TypeError, ValueError):
        return None
