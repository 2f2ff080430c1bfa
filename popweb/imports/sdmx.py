"""SDMX's text files as ordinary tables: popweb's own SDMX-CSV, of either version, and Eurostat's TSV."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from methods.controls.labelled import REST_LABEL
from methods.core.deadline import timed
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.lib.formats import number
from popweb.tabular.grid import Cell, Sheet, text_of
from popweb.tabular.sdmx import DATAFLOW, from_code

_PLAIN = {
    "REF_AREA": "code",
    "REF_AREA_NAME": "name",
    "PARENT_AREA": "parent_code",
    "TIME_PERIOD": "date",
    "OBS_VALUE": "population",
}


def unpack_labels(sheet: Sheet) -> None:
    """Under a header such as "sex,geo\\time", each cell holds several codes. Give each a column."""
    header = text_of(sheet.cell(0, 0)) if sheet.rows else ""
    if match := re.fullmatch(r"(\w+(?:,\w+){0,20})\\time(?:_period)?", header, re.IGNORECASE):
        names = ["geo code" if name.casefold() == "geo" else name for name in match[1].split(",")]
        sheet.rows[0][:1] = names
        for cells in filter(None, sheet.rows[1:]):
            cells[:1] = [code or None for code in text_of(cells[0]).split(",")]


def sdmx_table(sheet: Sheet, report: Report) -> Table | None:
    """None for any other kind of sheet."""
    if len(sheet.rows) < 2 or DATAFLOW not in sheet.rows[1][:2]:
        return None
    header = list(map(text_of, sheet.rows[0]))
    if not {"REF_AREA", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS"} <= set(header):
        return None
    area, date, status = map(header.index, ("REF_AREA", "TIME_PERIOD", "OBS_STATUS"))
    categories = range(area + 1, date)
    plain: list[Cell] = [
        name.lower() if c in categories else _PLAIN.get(name) for c, name in enumerate(header)
    ]
    coded = [c for c, name in enumerate(plain) if c in categories or name in ("code", "parent_code")]
    rows, body, estimates = [plain], [], []
    for row in timed(range(1, len(sheet.rows))):
        # A line with too many or too few fields stays so, for the checks that every text file gets.
        cells = [cell if c >= len(plain) or plain[c] else None for c, cell in enumerate(sheet.rows[row])]
        for column in (c for c in coded if c < len(cells)):
            code = text_of(cells[column])
            cells[column] = None if code in ("", "_T") else from_code(code)
        # An area that does not exist has no count to miss, and the rest of a dimension is no category.
        is_left_out = sheet.cell(row, status) == "M" or REST_LABEL in cells[area + 1 : date]
        rows.append([] if is_left_out else cells)
        if any(cell is not None for cell in rows[-1]):
            body.append(row)
            estimates += [row] * (sheet.cell(row, status) in ("E", "F"))
    if estimates:
        report.warn(
            _(
                "Figures that this file marks as estimates or forecasts will be stored as counts: %(count)s. "
                "Keep them in a source of their own."
            ),
            (sheet.name, estimates[0], status),
            count=number(len(estimates)),
        )
    return Table(replace(sheet, rows=rows), range(1), body, [])
