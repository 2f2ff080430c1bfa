"""Reading the rows of a table of components."""

import calendar
import datetime as dt
from typing import NamedTuple

from django.utils.translation import gettext as _

from popweb.imports.areas import Areas
from popweb.imports.by_area import read_areas, read_figures
from popweb.imports.kind import Reading
from popweb.imports.table import Table
from popweb.imports.values import read_dates
from popweb.registry.models import Component
from popweb.tabular.grid import Ref


class Period(NamedTuple):
    code: str
    start: dt.date
    end: dt.date
    #: One for each of `Component.FIGURES`.
    figures: dict[str, int | None]
    #: Its first cell of dates; None for a period that is only stored.
    ref: Ref | None = None


def read_periods(reading: Reading, table: Table, areas: Areas) -> list[Period]:
    report = reading.report
    first, last = ((reading.having(role) or reading.having("period"))[0] for role in ("start", "end"))
    codes = read_areas(reading, table, areas)
    spans = {column: _spans(reading, table, column) for column in dict.fromkeys([first, last])}
    columns = read_figures(reading, table, Component.FIGURES, signed="net_migration")
    periods = []
    for position, (code, opening, closing) in enumerate(zip(codes, spans[first], spans[last], strict=True)):
        start, end = opening[0] if opening else None, closing[1] if closing else None
        figures = dict.fromkeys(Component.FIGURES) | {name: columns[name][position] for name in columns}
        if start and end and end < start:
            report.error(_("The period ends before it starts."), table.ref(position, last))
        elif all(figure is None for figure in figures.values()):
            report.warn(_("This row has no figures, and is left out."), table.ref(position, first))
        elif code and start and end:
            periods.append(Period(code, start, end, figures, table.ref(position, first)))
    return periods


def _spans(reading: Reading, table: Table, column: int) -> list[tuple[dt.date, dt.date] | None]:
    """The first and last day of each cell's year, month or day."""
    spans = []
    whens = read_dates(table, column, reading.layout, reading.report, reading.having("start", "end"))
    for position, when in enumerate(whens):
        if when is None or (when.day and reading.columns[column].role == "period"):
            wording = _("Give this row a period: a year, a month, or its first and last days.")
            reading.report.error(wording, table.ref(position, column))
        spans.append(_span(*when[:3]) if when and when.year else None)
    return spans


def _span(year: int, month: int, day: int) -> tuple[dt.date, dt.date]:
    length = calendar.monthrange(year, month or 12)[1]
    return dt.date(year, month or 1, day or 1), dt.date(year, month or 12, day or length)
