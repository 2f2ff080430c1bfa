"""How a method or an option is declared. Forms, commands, the API, notes and the manual all read these.

The words of a declaration are English, and are marked so that the web application can translate them.
"""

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


class Option(NamedTuple):
    #: It never changes, so that a request which leaves the option out keeps its figures.
    default: Any
    label: str
    explanation: str = ""
    choices: Choices | None = None
    #: In addresses and commands, if not its keyword. A tick turns off an option that is on by default.
    parameter: str = ""


def option(
    default: Any, label: str, explanation: str = "", *, choices: Choices | None = None, parameter: str = ""
) -> Any:
    """A field of `Options`. Its name is the keyword, the address's parameter and the command's flag."""
    return field(
        default=default, metadata={"option": Option(default, label, explanation, choices, parameter)}
    )


@dataclass(frozen=True, kw_only=True)
class Options:
    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {each.name: each.metadata["option"] for each in fields(cls) if "option" in each.metadata}

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            if declared.choices and (chosen := getattr(self, name)) not in declared.choices:
                raise ValueError(f"{name}: choose one of {', '.join(declared.choices)}, not {chosen!r}")
