"""PC-Axis, after Statistics Sweden's PX file format of 2013, with flags as notes on cells."""

import datetime as dt
import itertools
import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from popweb.exports.areas import distinct
from popweb.exports.cube import Cube, figures, flags, last_updated, notes
from popweb.lib.errors import Refusal
from popweb.lib.formats import some_of
from popweb.results.result import Result

#: The format allows 256 characters in a text. This leaves room to tell two that were cut alike apart.
_LONGEST = 240
_PER_LINE = 16
#: The scales of TIMEVAL, by the months in a period.
_SCALES = {12: "A1", 6: "H1", 3: "Q1", 1: "M1"}
#: Latin-1 lacks these marks, and has others that mean the same.
_PLAIN_MARKS = str.maketrans(
    dict.fromkeys("\u2018\u2019\u201c\u201d", "'")
    | dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-")
    | {"…": "...", "№": "Nº", "→": "->", "≤": "<=", "≥": ">="}
)

#: Puts a text in the characters of a code page.
Spell = Callable[[str], str]


def result_px(result: Result) -> Iterator[str]:
    warning = _(
        "This file is in UTF-8. If its accents look wrong, tell your program so, or download it in Latin-1."
    )
    return _file(Cube(result), "utf-8", str, [warning])


def result_px_latin1(result: Result) -> bytes:
    """For the readers that take any PC-Axis file for Latin-1, whatever its CODEPAGE says, as pxR does."""
    cube = Cube(result)
    names = [result.title, *(text for d in cube.dimensions for text in (d.label, *d.codes, *d.labels))]
    if lacking := [name for name in dict.fromkeys(names) if _latin1(name) != _plain(name)]:
        message = _("Latin-1 lacks some letters of %(names)s. Choose PC-Axis in UTF-8, the format “px”.")
        raise Refusal(message % {"names": some_of(lacking)})
    return b"".join(text.encode("latin-1") for text in _file(cube, "iso-8859-1", _latin1))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).translate(_PLAIN_MARKS)


def _latin1(text: str) -> str:
    """Any other letter, which only a note can have, is shown by its number in Unicode."""
    return re.sub("[^\x00-\xff]", lambda found: f"<U+{ord(found[0]):04X}>", _plain(text))


def _file(cube: Cube, code_page: str, spell: Spell, warnings: Sequence[str] = ()) -> Iterator[str]:
    result = cube.result
    quoted, text, note = partial(_quoted, spell), partial(_text, spell), partial(_note, spell)
    names = quoted(d.label for d in cube.dimensions)
    # Values are told apart by their text, and many areas share a name.
    values = [quoted(map(" ".join, zip(cube.area.codes, cube.area.labels, strict=True)))]
    values += [quoted(d.labels) for d in cube.dimensions[1:]]
    contents, population = values[-2], text(_("Population"))
    head = [
        ("CHARSET", '"ANSI"'),
        ("AXIS-VERSION", '"2013"'),
        ("CODEPAGE", f'"{code_page}"'),
        ("LANGUAGE", text((get_language() or "en")[:2])),
        ("DECIMALS", "6"),
        ("SHOWDECIMALS", "0"),
        ("MATRIX", '"popweb"'),
        ("AGGREGALLOWED", "NO"),
        ("SUBJECT-CODE", '"POP"'),
        ("SUBJECT-AREA", population),
        ("TITLE", text(result.title)),
        ("CONTENTS", population),
        ("UNITS", text(cube.units[0])),
        ("STUB", _list(names[:-1])),
        ("HEADING", names[-1]),
        ("CONTVARIABLE", names[-2]),
        *((f"VALUES({name})", _list(texts)) for name, texts in zip(names, values, strict=True)),
        *([(f"TIMEVAL({names[-1]})", periods)] if (periods := _periods(result.dates)) else []),
        *((f"CODES({name})", _list(quoted(d.codes))) for name, d in zip(names, cube.dimensions, strict=True)),
        *((f"ELIMINATION({name})", texts[0]) for name, texts in zip(names[1:-2], values[1:-2], strict=True)),
        (f"PRECISION({names[-2]},{contents[1]})", "2"),
        *((f"LAST-UPDATED({name})", f'"{last_updated(result):%Y%m%d %H:%M}"') for name in contents),
        *((f"UNITS({name})", text(unit)) for name, unit in zip(contents, cube.units, strict=True)),
        ("SOURCE", note(_source(result))),
        ("NOTE", note([*notes(result), *warnings])),
        *(
            (f"VALUENOTE({names[0]},{value})", note(cube.areas.notes[code]))
            for code, value in zip(cube.area.codes, values[0], strict=True)
            if code in cube.areas.notes
        ),
        *((f'VALUENOTE({names[-1]},"{date}")', text(_("Projected"))) for date in cube.projected),
    ]
    entries = (f"{key}={value};\r\n" for key, value in head)
    return itertools.chain(entries, _cell_notes(result, cube, values), _data(result, cube))


def _periods(dates: Sequence[dt.date]) -> str:
    """The value of TIMEVAL: the period that each date is in. Empty unless they are a period apart."""
    steps = {12 * (b.year - a.year) + b.month - a.month for a, b in itertools.pairwise(dates)}
    months = steps.pop() if len(steps) == 1 else 0
    if months not in _SCALES or any((b - a).days < 28 * months for a, b in itertools.pairwise(dates)):
        return ""
    digits = 2 if months == 1 else 1
    numbers = ("" if months == 12 else f"{(date.month - 1) // months + 1:0{digits}}" for date in dates)
    periods = (f'"{date.year:04}{number}"' for date, number in zip(dates, numbers, strict=True))
    return _list([f"TLIST({_SCALES[months]})", *periods])


def _source(result: Result) -> list[str]:
    return [note.text for note in result.notes if note.label in (_("Dataset"), _("Source"))] or [result.title]


def _clean(text: str) -> str:
    """The format has no escapes. Readers also trim inside brackets, and split the file at any `DATA=`."""
    text = "".join(c if c.isprintable() else " " for c in text).replace('"', "'").replace("DATA=", "DATA =")
    return re.sub(r"(?<=\() | (?=\))", "", " ".join(text.split())) or "-"


def _text(spell: Spell, text: str) -> str:
    """A long text goes on over several lines."""
    return "\r\n".join(
        f'"{part}"' for part in textwrap.wrap(_clean(spell(text)), _LONGEST, drop_whitespace=False)
    )


def _note(spell: Spell, lines: Iterable[str]) -> str:
    """In a note, # starts a new line."""
    return _text(spell, "#".join(line.replace("#", "№") for line in lines))


def _quoted(spell: Spell, texts: Iterable[str]) -> list[str]:
    """The items of a list, which are cut short since readers take a second line for another item."""
    whole = map(_clean, map(spell, texts))
    short = (text if len(text) <= _LONGEST else text[:_LONGEST] + spell("…") for text in whole)
    return [f'"{text}"' for text in distinct(short, taken=["*"])]


def _list(items: Iterable[str]) -> str:
    return ",\r\n".join(items)


def _cell_notes(result: Result, cube: Cube, values: list[list[str]]) -> Iterator[str]:
    """A star stands for every measure, or for every date."""
    codes = cache(result.glossary.codes)
    for row, stub in zip(cube, itertools.product(*values[:-2]), strict=True):
        found = [] if row is None else flags(result, row)
        if any(found):
            key = ",".join(stub)
            dated = [('"*"', found[0])] if len(set(found)) == 1 else zip(values[-1], found, strict=True)
            yield "".join([f'CELLNOTEX({key},"*",{day})="{codes(bits)}";\r\n' for day, bits in dated if bits])


def _data(result: Result, cube: Cube) -> Iterator[str]:
    yield "DATA="
    starts = range(0, len(result.dates), _PER_LINE)
    for row in cube:
        lines = (
            texts[start : start + _PER_LINE] for texts in figures(result, row, '".."') for start in starts
        )
        yield "".join([f"\r\n{' '.join(line)} " for line in lines])
    yield ";\r\n"
