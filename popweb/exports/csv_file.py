"""Long CSV: a line for each area and date, with ISO dates and English column names."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from methods.core.basis import BASES
from popweb.exports.array_text import Field, labels, numbers, six_decimals, texts, whole_numbers
from popweb.exports.long_lines import AREA, CATEGORIES, long_lines
from popweb.results.result import Result, Row
from popweb.tabular.spreadsheets import csv_line


def decimal(value: float | None) -> str:
    """Six decimals, or nothing where there is no figure."""
    return "" if value is None or math.isnan(value) else f"{value:z.6f}"


def csv_of(lines: Iterator[tuple[Any, ...]]) -> Iterator[str]:
    """Of text, whole numbers and decimals."""
    quoted = cache(lambda text: text and csv_line([text])[:-1])

    def written(cell: Any) -> str:
        if isinstance(cell, str):
            return quoted(cell)
        return str(cell) if isinstance(cell, int) else decimal(cell)

    return (",".join(map(written, line)) + "\n" for line in lines)


def figure_columns(result: Result) -> list[str]:
    return [
        "population",
        "growth_rate",
        "flag",
        *result.further_figures,
        *["basis"] * (result.basis is not None),
    ]


def figure_fields(result: Result, rows: slice, separator: str, point: str) -> list[Field | bytes]:
    """Of `figure_columns`, for a block of rows."""
    codes, between = cache(lambda bits: separator + result.glossary.codes(bits)), separator.encode()
    line: list[Field | bytes] = [*whole_numbers(result.population[rows]), between]
    line += [*six_decimals(result.growth_rate[rows], point), labels(result.flags[rows], codes)]
    for values in result.further_figures.values():
        line += [between, *numbers(values[rows], point)]
    if result.basis is not None:
        line.append(texts(separator + basis.id for basis in BASES).take(result.basis[rows]))
    return line


def result_csv(result: Result) -> Iterator[str]:
    yield csv_line(["code", "name", "level", "date", *result.dimensions, *figure_columns(result)])
    dates = texts(f",{date.isoformat()}" for date in result.dates)

    def fields(rows: slice) -> list[Field | bytes]:
        line: list[Field | bytes] = [AREA, dates, CATEGORIES if result.dimensions else b","]
        return [*line, *figure_fields(result, rows, ",", "."), b"\n"]

    yield from long_lines(result, fields, _area, lambda row: csv_line(["", *row.categories, ""])[:-1])


def _area(row: Row, name: str) -> str:
    return csv_line([row.code, name, row.level])[:-1]


def survey_csv(result: Result) -> Iterator[str]:
    """Cells that count each person once, in the shape that R's `survey::postStratify` takes.

    It allows no column but the strata and `Freq`, so there are no names, and a lone date is left out.
    """
    several = len(result.dates) > 1
    yield csv_line(["code", *result.dimensions, *["date"] * several, "Freq"])
    for column, index in np.argwhere((result.finest & (result.population > 0)).T).tolist():
        row = result.rows[index]
        yield csv_line(
            [row.code, *row.categories, *[result.dates[column]] * several, result.population[index, column]]
        )
