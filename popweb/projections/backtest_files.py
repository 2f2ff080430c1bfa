"""A backtest as CSV or as a workbook."""

import io
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from methods.projection.age_errors import AgeErrors, AgeMeasures
from methods.projection.measures import Measures
from popweb.exports.book import new_book
from popweb.exports.csv_file import csv_of
from popweb.exports.files import File
from popweb.projections import backtest_tables as tables
from popweb.projections.backtest import Report
from popweb.projections.notes import learnt_table
from popweb.projections.result import PROJECTION_FLAGS
from popweb.results.notes import caution_notes
from popweb.results.result import Note

Line = tuple[Any, ...]


def backtest_file(report: Report, file_format: str, by_area: bool = False) -> File:
    """The workbook always has the areas."""
    if file_format == "xlsx":
        return File("xlsx", _workbook(report))
    return File("csv", csv_of(backtest_lines(report, by_area)))


def backtest_lines(report: Report, by_area: bool) -> Iterator[Line]:
    """The names of the columns, and then the rows: of the CSV, and of the API's JSON."""
    if report.ages:
        return _by_area_and_age(report, report.ages) if by_area else _by_age(report.ages)
    return _by_area(report) if by_area else _summary(report)


def _summary(report: Report) -> Iterator[Line]:
    yield "method", *Measures._fields
    for score in report.test.scores:
        yield score.method, *score.measures


def _by_area(report: Report) -> Iterator[Line]:
    yield "method", "code", "name", "projected", "actual", "error", "flag"
    codes = cache(PROJECTION_FLAGS.codes)
    for score in report.test.scores:
        columns = (
            column.tolist() for column in (score.projected, report.test.actual, score.error, score.flags)
        )
        for row, *figures, bits in zip(report.rows, *columns, strict=True):
            yield score.method, row.code, row.name, *figures, codes(bits)


def _by_age(ages: AgeErrors) -> Iterator[Line]:
    yield "method", *ages.by, *AgeMeasures._fields
    for method, labels, measures in ages.measures:
        yield method, *labels, *measures


def _by_area_and_age(report: Report, ages: AgeErrors) -> Iterator[Line]:
    yield "method", "code", "name", *ages.by, "projected", "actual", "error", "constant", "flag"
    for score, area, labels, (projected, constant, actual), error in ages.cells():
        row, flags = report.rows[area], PROJECTION_FLAGS.codes(int(score.flags[area]))
        yield score.method, row.code, row.name, *labels, projected, actual, error, constant, flags


def _workbook(report: Report) -> bytes:
    content, test = io.BytesIO(), report.test
    with new_book(content, report.title) as book:
        for table in (
            tables.ranking_table(report),
            *tables.area_tables(report),
            tables.size_table(report, test.scores),
            *tables.detail_tables(report),
            *[tables.flags_table(report)] * bool(report.legend),
        ):
            book.add_table(table)
        if test.learnt:
            book.add_table(learnt_table(test.learnt))
        notes = [
            Note(_("Backtest"), report.subtitle),
            Note(_("Recommendation"), report.recommendation),
            *report.notes,
            *caution_notes(report.warnings, report.legend),
            *report.left_out,
        ]
        book.add_notes(report.title, notes)
    return content.getvalue()
