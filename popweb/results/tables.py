"""Tables that go with a result, in a form that any file format can write."""

import datetime as dt
import enum
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans, Floats
from popweb.lib.formats import dimension_label
from popweb.results.expression import Formula

#: A worksheet has the title, the note and an empty row above its header.
HEADER_ROW = 3
#: Excel counts a 29 February 1900 that never was, and has no earlier dates. These are written as text.
FIRST_EXCEL_DATE = dt.date(1900, 3, 1)


class Kind(enum.Enum):
    """How a column is shown."""

    CODE = enum.auto()
    CATEGORY = enum.auto()
    NAME = enum.auto()
    PROSE = enum.auto()
    DATE = enum.auto()
    SMALL = enum.auto()
    PEOPLE = enum.auto()
    DECIMAL = enum.auto()
    PRECISE = enum.auto()
    SHARE = enum.auto()


class Mark(enum.Flag):
    NONE = 0
    #: A total, or a heading.
    STRONG = enum.auto()
    #: Flagged, estimated, or fixed where its neighbours are formulas.
    NOTED = enum.auto()


Value = str | int | float | dt.date | Formula | None


class Marked(NamedTuple):
    value: Value
    mark: Mark


class Run(NamedTuple):
    """The numbers that end a row, taken together since there may be millions. NaN is an empty cell."""

    values: Floats
    noted: Booleans
    mark: Mark


Cell = Value | Marked | Run


class Column(NamedTuple):
    title: str | dt.date
    kind: Kind
    #: In a worksheet, in characters, if not that of its kind.
    width: int = 0


@dataclass(frozen=True)
class Table:
    #: Of its worksheet: at most 31 characters.
    name: str
    title: str
    note: str
    columns: Sequence[Column]
    rows: Iterable[Sequence[Cell]]
    #: How many columns stay in view.
    frozen: int = 2


def area_columns() -> list[Column]:
    return [Column(_("Code"), Kind.CODE), Column(_("Area"), Kind.NAME), Column(_("Level"), Kind.SMALL)]


def category_columns(dimensions: Sequence[str]) -> list[Column]:
    return [Column(str(capfirst(dimension_label(dimension))), Kind.CATEGORY) for dimension in dimensions]
