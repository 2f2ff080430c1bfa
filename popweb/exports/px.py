"""PC-Axis, after Statistics Sweden's PX file format of 2013, with flags as notes on cells."""

import itertools
import re
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from popweb.exports.areas import distinct
from popweb.exports.cube import Cube, figures, flags, notes
from popweb.results.result import Result

#: The format allows 256 characters in a text. This leaves room to tell two that were cut alike apart.
_LONGEST = 240
_PER_LINE = 16


def result_px(result: Result) -> Iterator[str]:
    cube = Cube(result)
    names = _quoted(d.label for d in cube.dimensions)
    # Values are told apart by their text, and many areas share a name.
    values = [_quoted(map(" ".join, zip(cube.area.codes, cube.area.labels, strict=True)))]
    values += [_quoted(d.labels) for d in cube.dimensions[1:]]
    contents, population = values[-2], _text(_("Population"))
    head = [
        ("CHARSET", '"ANSI"'),
        ("AXIS-VERSION", '"2013"'),
        ("CODEPAGE", '"utf-8"'),
        ("LANGUAGE", _text((get_language() or "en")[:2])),
        ("DECIMALS", "6"),
        ("SHOWDECIMALS", "0"),
        ("MATRIX", '"popweb"'),
        ("AGGREGALLOWED", "NO"),
        ("SUBJECT-CODE", '"POP"'),
        ("SUBJECT-AREA", population),
        ("TITLE", _text(result.title)),
        ("CONTENTS", population),
        ("UNITS", _text(cube.units[0])),
        ("STUB", _list(names[:-1])),
        ("HEADING", names[-1]),
        ("CONTVARIABLE", names[-2]),
        *((f"VALUES({name})", _list(texts)) for name, texts in zip(names, values, strict=True)),
        *(
            (f"CODES({name})", _list(_quoted(d.codes)))
            for name, d in zip(names, cube.dimensions, strict=True)
        ),
        *((f"ELIMINATION({name})", texts[0]) for name, texts in zip(names[1:-2], values[1:-2], strict=True)),
        (f"PRECISION({names[-2]},{contents[1]})", "2"),
        *((f"UNITS({name})", _text(unit)) for name, unit in zip(contents, cube.units, strict=True)),
        ("NOTE", _note(notes(result))),
        *(
            (f"VALUENOTE({names[0]},{text})", _note(cube.areas.notes[code]))
            for code, text in zip(cube.area.codes, values[0], strict=True)
            if code in cube.areas.notes
        ),
    ]
    entries = (f"{key}={value};\r\n" for key, value in head)
    return itertools.chain(entries, _cell_notes(cube.result, cube, values), _data(cube.result, cube))


def _clean(text: str) -> str:
    """The format has no escapes. Readers also trim inside brackets, and split the file at any `DATA=`."""
    text = "".join(c if c.isprintable() else " " for c in text).replace('"', "'").replace("DATA=", "DATA =")
    return re.sub(r"(?<=\() | (?=\))", "", " ".join(text.split())) or "-"


def _text(text: str) -> str:
    """A long text goes on over several lines."""
    return "\r\n".join(f'"{part}"' for part in textwrap.wrap(_clean(text), _LONGEST, drop_whitespace=False))


def _note(lines: Iterable[str]) -> str:
    """In a note, # starts a new line."""
    return _text("#".join(line.replace("#", "№") for line in lines))


def _quoted(texts: Iterable[str]) -> list[str]:
    """The items of a list, which are cut short since readers take a second line for another item."""
    short = (text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…" for text in map(_clean, texts))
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
