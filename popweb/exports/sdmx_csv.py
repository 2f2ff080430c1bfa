"""An SDMX-CSV data message, of version 2.0 or 1.0: a line for each area, category and date."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from popweb.exports.cube import figures, flags
from popweb.exports.sdmx import Components, category_code, statuses
from popweb.results.result import Result, Row
from popweb.tabular.sdmx import DATAFLOW, to_code
from popweb.tabular.spreadsheets import csv_line

#: By version: the headers of the first columns, their cells, and the header of the flags.
_VERSIONS = {
    1: ("DATAFLOW", DATAFLOW, "OBS_FLAG"),
    2: ("STRUCTURE,STRUCTURE_ID,ACTION", f"dataflow,{DATAFLOW},I", "OBS_FLAG[]"),
}


def result_sdmx_csv(result: Result, version: int = 2) -> Iterator[str]:
    components = Components(result)
    return _lines(components, statuses(components.result), _parents(result), version)


def _lines(
    components: Components, letters: Iterator[list[str]], parents: dict[str, list[str]], version: int
) -> Iterator[str]:
    result, (first, flow, flag) = components.result, _VERSIONS[version]
    observation = ["TIME_PERIOD", "OBS_VALUE", *components.measures, "OBS_STATUS", flag]
    yield ",".join([first, *components.dimensions, *observation, *components.names, "PARENT_AREA"]) + "\r\n"
    codes = cache(lambda bits: result.glossary.codes(bits).replace(" ", ";"))
    dates = [date.isoformat() for date in result.dates]
    for index, (row, status) in enumerate(zip(result.rows, letters, strict=True)):
        key = ",".join([flow, components.areas.code_of[row.area], *map(category_code, row.categories)])
        lines = zip(
            dates,
            *figures(result, index, ""),
            status,
            map(codes, flags(result, index)),
            result.labels_by_date(index, partial(_names, row)),
            parents.get(row.code) or [to_code(row.parent)] * len(dates),
            strict=True,
        )
        yield "".join([f"{key},{','.join(line)}\r\n" for line in lines])


def _names(row: Row, name: str) -> str:
    return csv_line(["", name, *row.categories])[1:-1]


def _parents(result: Result) -> dict[str, list[str]]:
    """For the codes that have had more than one parent: that of each date."""
    last = {row.code: row.parent for row in result.rows}
    moved = {row.code for row in result.rows if row.parent != last[row.code]}
    found = {code: [""] * len(result.dates) for code in moved}
    for index, row in enumerate(result.rows):
        if row.code in moved and not row.category:
            for column in np.flatnonzero(result.exists[index]).tolist():
                found[row.code][column] = to_code(row.parent)
    return found
