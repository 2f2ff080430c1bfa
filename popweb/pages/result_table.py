"""One page of a result's figures."""

import datetime as dt
from typing import Any, NamedTuple

from django.http import HttpRequest

from popweb.lib.formats import number
from popweb.pages.common import page_of
from popweb.results.flags import FlagText
from popweb.results.result import Result
from popweb.tabular.spreadsheets import column_letters

#: Up to this many rows are shown as columns, with the dates running down.
_FEW = 4
_ROWS, _DATES_ACROSS, _DATES_DOWN = 50, 8, 60


class Figure(NamedTuple):
    people: str = "–"
    rate: str = ""
    flags: str = ""
    marks: str = ""
    interval: str = ""


def result_table(request: HttpRequest, result: Result) -> dict[str, Any]:
    """The context of `pages/parts/result.html`."""
    down = len(result.rows) <= _FEW
    rows = page_of(request, range(len(result.rows)), _ROWS)
    columns = page_of(request, range(len(result.dates)), _DATES_DOWN if down else _DATES_ACROSS, "dates_page")
    grid = [[_figure(result, row, column) for column in columns] for row in rows]
    shown, top = [result.rows[row] for row in rows], min(row.level for row in result.rows)
    dates: list[dt.date] = [result.dates[column] for column in columns]
    shown = [row._replace(name=row.full_name(result.dates[0])) for row in shown]
    indents = [min(row.level - top + sum(map(bool, row.categories)), 5) for row in shown]
    return {
        "result": result,
        "has_formulas": callable(result.formulas),
        "no_formulas": "" if callable(result.formulas) else result.formulas,
        "has_gaps": any(figure == Figure() for line in grid for figure in line),
        "dates_down": down,
        "row_page": rows,
        "date_page": columns,
        "shown_rows": shown,
        "shown_dates": dates,
        "lines": list(
            zip(dates, zip(*grid, strict=True), strict=True)
            if down
            else zip(shown, indents, grid, strict=True)
        ),
    }


def _figure(result: Result, row: int, column: int) -> Figure:
    if not result.exists[row, column]:
        return Figure()
    bits = int(result.flags[row, column])
    return Figure(
        number(result.population[row, column].item()),
        number(result.growth_rate[row, column].item(), 2),
        result.glossary.labels(bits),
        flag_marks(result.legend, bits),
        " – ".join(map(number, result.bounds(row, column))),
    )


def flag_marks(legend: list[FlagText], bits: int) -> str:
    """The letters of a figure's flags in the page's legend."""
    return ",".join(column_letters(index).lower() for index, flag in enumerate(legend) if bits & flag.bit)
