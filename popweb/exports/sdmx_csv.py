"""An SDMX-CSV 2.0 data message: a line for each area, category and date."""

import re
from collections.abc import Iterator
from functools import cache, partial

from methods.core.text import fold
from popweb.exports.areas import Areas, distinct
from popweb.exports.cube import TOTAL, figures, flags, measures
from popweb.results.result import Result, Row
from popweb.tabular.spreadsheets import csv_line

_FLOW = "dataflow,POPWEB:POPULATION(1.0),I"
_NOT_IN_A_CODE = re.compile(r"^[_-]|[^A-Za-z0-9_-]")


def result_sdmx_csv(result: Result) -> Iterator[str]:
    areas = Areas(result, _code)
    result = areas.result
    first = ["STRUCTURE[;]", "STRUCTURE_ID", "ACTION", "REF_AREA"]
    others = [name.upper() for name in measures(result)][1:]
    last = ["TIME_PERIOD", "OBS_VALUE", *others, "OBS_STATUS", "OBS_FLAG[]"]
    ids = distinct(map(_concept, result.dimensions), taken=[*first, *last, "STRUCTURE", "OBS_FLAG"])
    names = distinct((f"{concept}_NAME" for concept in ["REF_AREA", *ids]), taken=ids)
    yield ",".join([*first, *ids, *last, *names]) + "\r\n"

    @cache
    def status(exists: bool, bits: int) -> str:
        """From CL_OBS_STATUS: cannot exist, low reliability, forecast or estimated. Then the flags."""
        letter = "M" if not exists else "U" if bits else "F" if result.is_projection else "E"
        return f"{letter},{result.glossary.codes(bits).replace(' ', ';')}"

    dates = [date.isoformat() for date in result.dates]
    for index, row in enumerate(result.rows):
        key = ",".join([_FLOW, areas.code_of[row.area], *(_code(label) or TOTAL for label in row.categories)])
        labels = result.labels_by_date(index, partial(_names, row))
        statuses = map(status, result.exists[index].tolist(), flags(result, index))
        lines = zip(dates, *figures(result, index, ""), statuses, strict=True)
        yield "".join(
            [f"{key},{','.join(line)}{names}\r\n" for line, names in zip(lines, labels, strict=True)]
        )


def _names(row: Row, name: str) -> str:
    return csv_line(["", name, *row.categories])[:-1]


def _code(text: str) -> str:
    """A character that SDMX does not allow becomes `$` and its bytes, so that no two codes become one."""
    return _NOT_IN_A_CODE.sub(lambda found: "".join(f"${byte:02X}" for byte in found[0].encode()), text)


def _concept(name: str) -> str:
    return re.sub("^[^A-Z]+", "", re.sub("[^A-Z0-9]+", "_", fold(name).upper())) or "CATEGORY"
