"""What a case is made of. `{name}` in a command or an address is what an earlier step named."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Command:
    """`popweb LINE`. Its answer is the file `output`, or else standard output."""

    line: str
    #: How the answer is read: a name in `reading.promises`.
    format: str = "csv"
    output: str = ""


@dataclass(frozen=True)
class Get:
    address: str
    #: A user's name, `token`, `wrong-token`, or nothing for a visitor.
    user: str = "owner"
    language: str = "en"
    #: Words that the page must have, whatever else changes.
    shows: str = ""


@dataclass(frozen=True)
class Post:
    address: str
    fields: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    user: str = "owner"
    #: The name under which later steps find the address that this one ends at.
    name: str = "last"


@dataclass(frozen=True)
class SaveRelease:
    """Sends the form on a result's page. Later steps find the key under `name`."""

    name: str
    address: str


@dataclass(frozen=True)
class Frame:
    """A CSV file, as an argument of a `Call`."""

    path: str


@dataclass(frozen=True)
class Call:
    """A function of `methods.__all__`."""

    function: str
    arguments: dict[str, Any]


@dataclass(frozen=True)
class Signatures:
    """Those of all the functions of `methods.__all__`."""


@dataclass(frozen=True)
class Query:
    """Reads the database, for the stored formats."""

    sql: str


@dataclass(frozen=True)
class EmptyDatabase:
    """Leaves the data folder as that of a new installation."""


@dataclass(frozen=True)
class ServeDemo:
    """Runs `popweb serve --demo` until it answers."""


Step = Command | Get | Post | SaveRelease | Call | Signatures | Query | EmptyDatabase | ServeDemo


@dataclass(frozen=True)
class Case:
    name: str
    steps: tuple[Step, ...]
    #: It changes the database, which is put back before the next case.
    writes: bool = False
    #: Nothing in it is promised, so only `--exact` runs it.
    only_exact: bool = False

    @property
    def data(self) -> str:
        """The data folder that it runs on."""
        return "real" if self.name.startswith("real/") else "fictional"
