"""Long CSV: a line for each area and date, with ISO dates and English column names."""

import math
from collections.abc import Iterator
from functools import cache, partial
from itertools import compress

import numpy as np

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
    dates, codes = np.array([date.isoformat() for date in result.dates]), cache(result.glossary.codes)
    for index, row in enumerate(result.rows):
        areas = result.labels_by_date(index, partial(_area, row))
        labels = csv_line(["", *row.categories, ""])[:-1]
        on = result.exists[index]
        columns = [dates, result.population[index], result.growth_rate[index], result.flags[index]]
        tails = ["," * len(ends)] * len(dates)
        if result.interval:
            tails = [
                f",{low},{high}"
                for low, high in zip(*(end[index][on].tolist() for end in result.interval), strict=True)
            ]
        yield "".join(
            [
                f"{area},{date}{labels}{people},{decimal(rate)},{codes(bits)}{tail}\n"
                for area, date, people, rate, bits, tail in zip(
                    compress(areas, on.tolist()) if row.former_names else areas,
                    *(values[on].tolist() for values in columns),
                    tails,
                    strict=False,
                )
            ]
        )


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
