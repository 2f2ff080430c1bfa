"""Long CSV: a line for each area and date, with ISO dates and English column names."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from popweb.exports.array_text import Field, labels, six_decimals, texts, whole_numbers
from popweb.exports.long_lines import AREA, CATEGORIES, long_lines
from popweb.results.result import Result, Row
from popweb.tabular.spreadsheets import csv_line


def decimal(value: float | None) -> str:
    """Six decimals, or nothing where there is no figure."""
    return "" if value is None or math.isnan(value) else f"{value:z.6f}"


def result_csv(result: Result) -> Iterator[str]:
    ends = ["low", "high"] if result.is_projection else []
    yield csv_line(
        ["code", "name", "level", "date", *result.dimensions, "population", "growth_rate", "flag", *ends]
    )
    dates = texts(f",{date.isoformat()}" for date in result.dates)
    codes = cache(lambda bits: f",{result.glossary.codes(bits)}")

    def fields(rows: slice) -> list[Field | bytes]:
        line: list[Field | bytes] = [AREA, dates, CATEGORIES if result.dimensions else b","]
        line += [*whole_numbers(result.population[rows]), b",", *six_decimals(result.growth_rate[rows])]
        line.append(labels(result.flags[rows], codes))
        for end in result.interval or ():
            line += [b",", *whole_numbers(end[rows])]
        return [*line, b",,\n" if ends and not result.interval else b"\n"]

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
