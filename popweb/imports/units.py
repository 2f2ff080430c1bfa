"""Figures that are printed in thousands or millions."""

import re

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.imports.kind import Reading
from popweb.imports.layout import IGNORE
from popweb.imports.report import Question, Report
from popweb.imports.table import Table
from popweb.lib.formats import number
from popweb.tabular.grid import text_of

_SCALES = {"people": 1, "thousands": 1000, "millions": 1_000_000}
_PEOPLE = r"(?:pers|hab|pess|people|inhab)"
_UNITS = {
    unit: re.compile(
        rf"\b(?:in|en|em) (?:{word})\b|\b(?:{word})(?: of| de)? {_PEOPLE}|(?:^|[(:] ?)(?:{word})(?:\)|$)"
    )
    for unit, word in {
        "thousands": r"thousands?|miles|millares|milhares|milliers|tausend|migliaia|mil"
        r"|ths|(?:x ?)?1[ .,]?000s?|'000s?|000s",
        "millions": "millions?|millones|milhoes",
    }.items()
}
#: "Per 1,000 people", "towns of over 5 thousand people" and "in millions of pesos" are not units.
_NOT_A_UNIT = re.compile(
    r"\b(?:per|por|cada|than|over|under|de|que|of|a|to|[0-9]+) (?:1[ .,]?000|mil|thousand|million)\w*"
    r"|\b(?:in|square) miles\b"
    r"|\w+ (?:de|of) (?:km|kilom|quilom|hect|square|pesos|dol+ar|euros|reais|soles|viviendas|hogares)"
)
_OF_THE_FIGURES = re.compile(r"\b(?:figures|cifras|datos|dados|valores|expres+(?:ed|ad[oa]s?|[oa]s?))\b")


def unit_in(line: str) -> str:
    text = _NOT_A_UNIT.sub("", fold(line))
    return next((unit for unit, pattern in _UNITS.items() if pattern.search(text)), "")


def ask_if_people(doubt: str, report: Report) -> None:
    """Nothing is assumed. Giving the unit is the answer that they are people."""
    advice = _("If they are people, give their unit. Births, deaths and dwellings have their own templates.")
    choices = (("people", _("People")), ("thousands", _("Thousands of people")))
    report.ask(Question("unit", f"{doubt} {advice}", choices))


def scale_of(reading: Reading, table: Table) -> int:
    """How many people a figure of 1 stands for."""
    if reading.layout.unit:
        return _SCALES[reading.layout.unit]
    used = (index for index, column in enumerate(reading.columns) if column.role != IGNORE)
    headers = [part for index in used for part in table.headers[index]]
    # A column that says the same in every row may be the unit's.
    asides = [set(table.cells(index)) for index in reading.having(IGNORE)]
    constant = [
        text_of(cell) for cells in asides if len(cells) == 1 for cell in cells if isinstance(cell, str)
    ]
    # A long note may tell of "thousands of people" who moved.
    notes = [note for note in table.notes if len(note) < 80 or _OF_THE_FIGURES.search(fold(note))]
    for line in (*table.all_titles, *headers, *constant, *notes, table.sheet.name):
        if unit := unit_in(line):
            labels = {"thousands": _("Thousands of people"), "millions": _("Millions of people")}
            wording = _("The figures are multiplied by %(scale)s, because of “%(text)s”.")
            values = {"scale": number(_SCALES[unit]), "text": line[:200]}
            choices = ((unit, labels[unit]), ("people", _("People")))
            reading.report.ask(Question("unit", wording % values, choices, assumed=unit))
            return _SCALES[unit]
    return 1
