"""Reading a table of indicators, and saving what differs from those that are stored."""

import datetime as dt
import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.ages.labels import label_of
from methods.core.dates import middle_of
from methods.core.deadline import check_deadline
from methods.core.labels import is_total, meaning_of, range_of
from methods.projection.detailed.indicators import (
    CLASS,
    LONGEST_NAME,
    NAMED,
    SEXES,
    indicator_name,
    problem_with,
)
from popweb.imports.areas import Areas
from popweb.imports.by_area import by_key, read_areas, stored_areas
from popweb.imports.indicators.plain import ROLES
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.report import Report, Stop, as_read
from popweb.imports.table import Table
from popweb.imports.values import decimal_question, read_dates
from popweb.imports.writer import Writer
from popweb.lib.formats import number
from popweb.registry.models import DEFAULT_SOURCE, Census, Dataset, Indicator
from popweb.tabular.cells.dates import When
from popweb.tabular.cells.labels import clean_text
from popweb.tabular.cells.numbers import Gap, Marks, gap_in, readings
from popweb.tabular.grid import Cell, Ref, text_of


class Key(NamedTuple):
    code: str
    name: str
    date: dt.date
    sex: str
    age_group: str

    def shown(self, areas: Areas) -> list[Cell]:
        sex = Indicator(sex=self.sex).get_sex_display()
        return [areas.label(self.code), self.name, self.date, sex, self.age_group]


class Entry(NamedTuple):
    value: float | None
    label: str = ""

    def __str__(self) -> str:
        return self.label if self.value is None else as_read(self.value)


def plan_indicators(reading: Reading, dataset: Dataset, source: str) -> Plan:
    report, areas = reading.report, stored_areas(reading, dataset, ("date",), ("indicator",), ("value",))
    censuses = Census.objects.filter(source__dataset=dataset, source__name=DEFAULT_SOURCE)
    days = list(censuses.values_list("date", flat=True))
    read = (row for table in reading.tables for row in _rows(reading, table, areas, days))
    new = by_key(read, _("%(cell)s has another value for the same thing. Keep one."), report)
    for name in sorted({key.name for key in new} - NAMED.keys()):
        report.note(
            _("No method asks for “%(name)s” by name, so only the regression will read it."), name=name
        )

    rows = Indicator.objects.filter(area__dataset=dataset)
    listed = rows.values_list("id", "value", "label", "area__code", *Indicator.KEY)
    stored = {Key(*key): (pk, Entry(value, label)) for pk, value, label, *key in listed}
    added, updated, differences = [], [], []
    for key, (entry, ref) in new.items():
        pk, old = stored.get(key, (None, None))
        if old is None:
            added.append((areas.stored[key.code].id, *map(str, key[1:]), *entry))
        elif old != entry:
            updated.append((pk, *entry))
            subject = ", ".join(filter(None, map(str, key.shown(areas))))
            differences.append(Difference(subject, str(old), str(entry), ref))

    def save(writer: Writer) -> None:
        writer.update(Indicator, Entry._fields, updated)
        writer.insert(Indicator, ["area_id", *Indicator.KEY, *Entry._fields], added)

    sample: list[list[Cell]] = [[*key.shown(areas), str(new[key][0])] for key in list(new)[:SAMPLE_ROWS]]
    header = [_("Area"), *(str(ROLES[role]) for role in ("indicator", "date", "sex", "age_group", "value"))]
    return Plan(
        save=save,
        tallies=[Tally(_("Values"), len(added), len(updated), 0, len(new) - len(added) - len(updated))],
        differences=differences,
        exhibits=[Exhibit(_("Some rows, as they were read"), header, sample)] if sample else [],
    )


def _rows(
    reading: Reading, table: Table, areas: Areas, censuses: list[dt.date]
) -> Iterator[tuple[Key, Entry, Ref]]:
    report = reading.report
    column = {role: index for role in ROLES if (index := reading.first(role)) is not None}
    codes = read_areas(reading, table, areas)
    dates = read_dates(table, column["date"], reading.layout, report)
    names, sexes, ages = (
        list(map(clean_text, table.labels(column[role]))) if role in column else [""] * len(codes)
        for role in ("indicator", "sex", "age_group")
    )
    names, cells = list(map(indicator_name, names)), table.cells(column["value"])
    decimal = _decimal([cell for cell, name in zip(cells, names, strict=True) if name != CLASS], reading)
    for position, (code, when, name, cell) in enumerate(zip(codes, dates, names, cells, strict=True)):
        if gap_in(cell) is Gap.BLANK:
            continue
        sex, age_group = _sex(sexes[position]), _age_group(ages[position])
        entry = Entry(None, clean_text(cell)) if name == CLASS else Entry(_number(cell, decimal))
        if problem := _problem(when, name, sex, entry, cell) or problem_with(
            name, sex, age_group, entry.value, _, number
        ):
            report.error(
                "%(text)s", table.ref(position, column.get(problem[0], column["value"])), text=problem[1]
            )
        elif code and when and when.year:
            key = Key(code, name, _day(when, censuses, report), sex, age_group)
            yield key, entry, table.ref(position, column["value"])
    if blanks := [position for position, cell in enumerate(cells) if gap_in(cell) is Gap.BLANK]:
        wording = _(
            "Rows with no value are left out, not taken as zero. There are %(count)s, from this one on."
        )
        report.warn(wording, table.ref(blanks[0], column["value"]), count=number(len(blanks)))


def _problem(when: When | None, name: str, sex: str, entry: Entry, cell: Cell) -> tuple[str, str] | None:
    """The role of the cell that cannot be read, and what to do."""
    if when is None or (when != When() and not when.year):
        return "date", _("Give this row a date or a year.")
    if not 0 < len(name) <= LONGEST_NAME or len(entry.label) > LONGEST_NAME:
        wording = _("Write a name of up to %(most)s characters.") % {"most": LONGEST_NAME}
        return "value" if entry.label else "indicator", wording
    if sex not in ("", *SEXES):
        return "sex", _("Write male or female, or leave it empty for both.")
    if entry == Entry(None) or gap_in(cell):
        wording = _("“%(text)s” is not a number, or is not written like the others in its column.")
        return "value", wording % {"text": text_of(cell)[:LONGEST_NAME]}
    return None


def _decimal(cells: list[Cell], reading: Reading) -> str:
    """An indicator may be large or small, so nothing is assumed of 1.234."""
    marks = Marks(cells)
    decimal = reading.layout.decimal or marks.decimal
    if not decimal and marks.ambiguous:
        example = marks.ambiguous[0]
        reading.report.ask(decimal_question(example, "." if "." in example else ","))
        raise Stop
    return decimal or "."


def _number(cell: Cell, decimal: str) -> float | None:
    value = readings(cell).get(decimal) if isinstance(cell, str) else cell
    return float(value) if isinstance(value, int | float | Decimal) and math.isfinite(value) else None


def _sex(label: str) -> str:
    return "" if is_total(label) else str(meaning_of("sex", label))


def _age_group(label: str) -> str:
    ages = range_of(label)
    if ages is None:
        return "" if is_total(label) else label
    return label_of(ages)


def _day(when: When, censuses: list[dt.date], report: Report) -> dt.date:
    if when.day:
        return dt.date(*when[:3])
    report.note(_("A year or a month stands for the day of its census or, if it has none, for its middle."))
    check_deadline()
    within = [date for date in censuses if str(date).startswith(str(when))]
    return within[0] if len(within) == 1 else middle_of(str(when))
