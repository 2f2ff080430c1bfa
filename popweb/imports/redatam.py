"""REDATAM prints a small table under each area. Here they become one, and every cell keeps its place."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.labels import is_total
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.tabular import limits
from popweb.tabular.cells.numbers import is_number
from popweb.tabular.grid import Cell, Sheet, text_of

_AREA = re.compile(r"[AÁ]REA # (\S+) ?(.*)|RESUMEN|RESUMO|SUMMARY")
_SEARCHED = 200


def joined_table(sheet: Sheet, report: Report) -> Table | None:
    """The rows of all the small tables, with columns for the code and name added on the right.

    None for any other kind of sheet.
    """
    if not any((mark := _AREA.fullmatch(_line(cells))) and mark[1] for cells in sheet.rows[:_SEARCHED]):
        return None
    lines = list(map(_line, sheet.rows))
    marks = {row: mark for row, line in enumerate(lines) if (mark := _AREA.fullmatch(line))}
    starts, width = list(marks), max(map(len, sheet.rows))
    if width * len(sheet.rows) > limits.CELLS:
        return None
    rows = [[] if row >= starts[0] else cells for row, cells in enumerate(sheet.rows)]
    header: list[int] = []
    body: list[int] = []
    for start, stop in timed(zip(starts, [*starts[1:], len(rows)], strict=True)):
        area_header, area_body = _parts(sheet, start, stop, report)
        if not area_body:
            report.warn(_("This area has no figures, and is left out."), (sheet.name, start, 0))
            continue
        header = header or area_header
        # A column that is empty in one area is not printed there, and the others move left.
        if not header or [lines[row] for row in area_header] != [lines[row] for row in header]:
            raise report.stop(
                _(
                    "This area's table does not have the same columns as the first. "
                    "In REDATAM, ask for a frequency of one variable, or for a list of areas."
                ),
                (sheet.name, start, 0),
            )
        code, name = marks[start].groups()
        for row in area_body:
            rows[row] = [*_padded(sheet.rows[row], width), code, (name or None) if code else "Total"]
        body += area_body
    if not body:
        return None
    for row in header:
        rows[row] = [*_padded(sheet.rows[row], width), "code", "name"]
    rows[body[-1] + 1 :] = sheet.rows[body[-1] + 1 :]
    footer = [row for row in range(body[-1] + 1, len(rows)) if _line(rows[row])]
    joined = replace(sheet, rows=rows, separator="")
    return Table(joined, range(header[0], header[-1] + 1), body, footer)


def _parts(sheet: Sheet, start: int, stop: int, report: Report) -> tuple[list[int], list[int]]:
    """The rows of one area's header, and those of its figures."""
    stub = next(column for column, cell in enumerate(sheet.rows[start]) if cell is not None)
    filled = [row for row in range(start + 1, stop) if _line(sheet.rows[row])]
    numbered = [row for row in filled if any(map(is_number, sheet.rows[row][stub + 1 :]))]
    first = next((row for row in numbered if sheet.cell(row, stub) is not None), stop)
    body = [row for row in numbered if row >= first]
    if body and not is_total(text_of(sheet.cell(body[-1], stub))):
        raise report.stop(
            _(
                "This area's table does not end with its total, so it may leave some people out. "
                "In REDATAM, ask for a variable that everyone has, such as sex or age."
            ),
            (sheet.name, body[-1], stub),
        )
    return [row for row in filled if row < first], body


def _line(cells: list[Cell]) -> str:
    return " ".join(text_of(cell) for cell in cells if cell is not None)


def _padded(cells: list[Cell], width: int) -> list[Cell]:
    return cells + [None] * (width - len(cells))
