"""Choosing the sheets to read."""

import re
from collections.abc import Callable

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.labels import dimension_of, is_total
from methods.core.text import fold
from popweb.imports.layout import Layout
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.tabular import vocabulary
from popweb.tabular.cells.dates import find_dates
from popweb.tabular.grid import Workbook


def choose_tables(
    workbook: Workbook, tables: list[Table], layout: Layout, report: Report, prefer: Callable[[Table], bool]
) -> list[Table]:
    """One table, or one for each year, sex or zone where the sheets are named so."""
    if layout.sheet and workbook.sheet_names and not workbook.sheets:
        raise report.stop(
            _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s."),
            sheet=layout.sheet,
            sheets=", ".join(workbook.sheet_names),
        )
    if not tables:
        raise report.stop(_("No table was found. It needs a row of headers with rows of figures under it."))
    tables = [table for table in tables if prefer(table)] or tables
    largest = max(tables, key=lambda table: (len(table.body), not _is_of_rates(table)))
    if not largest.body:
        raise report.stop(_("The table has a header but no rows. Fill it in and try again."))
    chosen = [largest]
    for topic in (_sheet_date, _sheet_part):
        alike = [table for table in timed(tables) if topic(table) and _shape(table) == _shape(largest)]
        if topic(largest) and len(set(map(topic, alike))) == len(alike) > 1:
            chosen = alike
    if others := [table.sheet.name for table in timed(tables) if table.body and table not in chosen]:
        report.warn(
            _("Only the sheet “%(sheet)s” is read. You can choose another: %(others)s."),
            option="--sheet",
            sheet=", ".join(table.sheet.name for table in chosen),
            others=", ".join(others),
        )
    return chosen


def _is_of_rates(table: Table) -> bool:
    return vocabulary.mentions(" ".join([table.sheet.name, *table.titles]), vocabulary.DERIVED)


def _sheet_date(table: Table) -> str:
    dates = find_dates(table.sheet.name)[0]
    return str(dates[0]) if len(dates) == 1 and dates[0].year else ""


def sheet_category(name: str) -> tuple[str, str] | None:
    """The dimension and the label of a sheet called "Women" or "Rural"."""
    return (dimension, name.strip()) if (dimension := dimension_of(name)) in ("sex", "zone") else None


def _sheet_part(table: Table) -> str:
    name = table.sheet.name
    return "total" if is_total(name) else name if sheet_category(name) else ""


def _shape(table: Table) -> list[str]:
    return [re.sub("[0-9]{4}", "", fold(header)) for header, _occurrence in table.header_keys]
