"""How to read a file: what the analyst has settled. Anything left empty is worked out from the file."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.lib.errors import Refusal
from popweb.tabular.code_pages import CODE_PAGES
from popweb.tabular.grid import Ref

#: A layout is written in version 1 unless it needs one of these settings, which version 2 added.
_OF_VERSION_2 = ("area", "figure", "labels", "only")
IGNORE = "ignore"
#: What a label can be said to be.
AREA, DATE, CATEGORY, TOTAL = "area", "date", "category", "total"
LABEL_ROLES = (AREA, DATE, CATEGORY, TOTAL, IGNORE)
#: The settings that take one of a few words.
CHOICES = {
    "date_order": ("dmy", "mdy"),
    "decimal": (".", ","),
    "unit": ("people", "thousands", "millions"),
    "fractions": ("round",),
    "dash": ("zero", "blank"),
    "first_zeros": ("keep", "drop"),
    "blanks": ("uncounted", "ended"),
    "partial": ("carry", "apart"),
    "pad_codes": ("yes", "no"),
    "join_codes": ("yes", "no"),
    "levels": ("flat",),
    "encoding": CODE_PAGES,
}


@dataclass(frozen=True)
class Column:
    """A column's role. It is found by its header, so it survives the columns moving."""

    header: str
    role: str
    #: Which of the columns with this header, from 1.
    occurrence: int = 1
    #: For a category column, the name under which its labels are stored.
    dimension: str = ""
    #: For a column of figures, its categories, and its date where the header's is not to be used.
    categories: dict[str, str] = field(default_factory=dict)
    date: str = ""


@dataclass(frozen=True)
class Label:
    """What a row's label, a heading, a title or a sheet's name is. It is found by its text."""

    text: str
    role: str
    #: For a category, the name under which it is stored.
    dimension: str = ""


@dataclass(frozen=True)
class Layout:
    kind: str = ""
    sheet: str = ""
    #: The first and last row of the header, from 1.
    header_rows: tuple[int, ...] = ()
    columns: tuple[Column, ...] = ()
    #: The reference date, a date for each year, or a day for every year (06-30), separated by commas.
    date: str = ""
    #: Like `date`, but from an earlier file: it can give a day to a year, and never gives the year.
    usual_date: str = ""
    date_order: str = ""
    decimal: str = ""
    unit: str = ""
    fractions: str = ""
    dash: str = ""
    first_zeros: str = ""
    blanks: str = ""
    partial: str = ""
    pad_codes: str = ""
    join_codes: str = ""
    levels: str = ""
    encoding: str = ""
    #: For a file without codes: a name's code, or "" for a new area.
    names: dict[str, str] = field(default_factory=dict)
    #: The one area of a table that names none.
    area: str = ""
    #: The cell of one population figure, such as "Data!C5", from which the table is found.
    figure: str = ""
    labels: tuple[Label, ...] = ()
    #: For a column of indicators or variants, by its header: the one whose rows are read.
    only: dict[str, str] = field(default_factory=dict)

    def said_of(self, *texts: str) -> Label | None:
        """What was last said of any of these texts."""
        keys = set(map(fold, texts)) if self.labels else ()
        return next((label for label in reversed(self.labels) if fold(label.text) in keys), None)

    def to_dict(self) -> dict[str, Any]:
        settings = {name: value for name, value in asdict(self).items() if value}
        settings["columns"] = [
            {
                name: value
                for name, value in asdict(column).items()
                if name == "header" or value not in (1, "", {})
            }
            for column in self.columns
        ]
        if self.labels:
            settings["labels"] = [{k: v for k, v in asdict(label).items() if v} for label in self.labels]
        return {"version": 1 if settings.keys().isdisjoint(_OF_VERSION_2) else 2, **settings}

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), ensure_ascii=False, indent=2) + "\n"

    @classmethod
    def from_json(cls, content: bytes) -> "Layout":
        try:
            saved = json.loads(content)
            # PostgreSQL cannot store a NUL or half a character.
            if b"\\u0000" in json.dumps(saved, ensure_ascii=False).encode():
                raise ValueError
            return cls.from_dict(saved)
        except (ValueError, RecursionError):
            raise Refusal(_("The layout is not a JSON file. Download one from a preview.")) from None

    @classmethod
    def from_dict(cls, saved: Any) -> "Layout":
        if not isinstance(saved, dict) or saved.get("version") not in (1, 2):
            raise Refusal(_("This is not a layout of version 1 or 2. Download one from a preview."))
        settings = _checked(cls(), {name: value for name, value in saved.items() if name != "version"})
        rows = settings["header_rows"] = tuple(settings.get("header_rows", ()))
        if rows and not (len(rows) == 2 and all(type(row) is int for row in rows) and 0 < rows[0] <= rows[1]):
            raise _wrong("header_rows")
        columns = [_checked(Column("", ""), column) for column in settings.get("columns", ())]
        if not all({"header", "role"} <= column.keys() for column in columns):
            raise _wrong("columns")
        labels = [_checked(Label("", ""), label) for label in settings.get("labels", ())]
        if not all(label.get("text") and label.get("role") in LABEL_ROLES for label in labels):
            raise _wrong("labels")
        if settings.get("figure") and not ref_named(settings["figure"]):
            raise _wrong("figure")
        settings["columns"] = tuple(Column(**column) for column in columns)
        return cls(**settings | {"labels": tuple(Label(**label) for label in labels)})


def ref_named(name: str) -> Ref | None:
    """The cell called "C5" or "Data!C5"."""
    if not (match := re.fullmatch("(?:(.*)!)?([A-Za-z]{1,3})([1-9][0-9]{0,6})", name)):
        return None
    column = sum(26**place * (ord(letter) - 64) for place, letter in enumerate(match[2].upper()[::-1]))
    return match[1] or "", int(match[3]) - 1, column - 1


def _checked(blank: Layout | Column | Label, settings: Any) -> dict[str, Any]:
    if not isinstance(settings, dict):
        raise _wrong("labels" if isinstance(blank, Label) else "columns")
    types = {known.name: type(getattr(blank, known.name)) for known in fields(blank)}
    for name, value in settings.items():
        if (tuple if isinstance(value, list) else type(value)) is not types.get(name):
            raise _wrong(name)
        if isinstance(value, dict) and not all(isinstance(entry, str) for entry in value.values()):
            raise _wrong(name)
        if name in CHOICES and value not in ("", *CHOICES[name]):
            raise _wrong(name)
    return settings


def _wrong(name: str) -> Refusal:
    return invalid_setting(name, LABEL_ROLES if name == "labels" else CHOICES.get(name, ()))


def invalid_setting(name: str, choices: Iterable[str]) -> Refusal:
    text = _("The layout's “%(name)s” is not valid. Correct it or remove it.") % {"name": name}
    if listed := ", ".join(f"“{choice}”" for choice in choices):
        text += " " + _("It can be: %(choices)s.") % {"choices": listed}
    return Refusal(text)
