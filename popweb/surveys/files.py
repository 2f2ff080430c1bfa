"""A calibrated survey as a file, and its report as a workbook."""

import io
import itertools

from django.utils.translation import gettext as _

from methods.controls.calibration import NEW_COLUMNS
from popweb.exports.book import Book, new_book, value_axis
from popweb.exports.files import File
from popweb.results.charts import COLOURS
from popweb.results.notes import caution_notes
from popweb.results.tables import HEADER_ROW, Cell, Column, Kind, Table
from popweb.surveys import report
from popweb.surveys.calibration import Calibrated
from popweb.surveys.csv_style import CsvStyle
from popweb.surveys.labelled_survey import PACKAGES, labelled_file
from popweb.surveys.survey import Survey, value_text

SURVEY_FORMATS = {"csv": "CSV", "xlsx": "Excel", **PACKAGES}


def calibrated_file(calibrated: Calibrated, file_format: str) -> File:
    """A workbook has the report too."""
    survey, found, mark = calibrated.survey, calibrated.weighting.found, calibrated.decimal_mark
    added, header = (found.weights, found.record_factors), [*survey.header, *NEW_COLUMNS]
    if file_format == "csv":
        first = CsvStyle.like(survey.separator, mark).line(header)
        return File("csv", itertools.chain([f"{first}\r\n"], survey.csv_lines(added, mark)))
    if file_format in PACKAGES:
        return File(file_format, labelled_file(survey, added, mark, file_format))
    content = io.BytesIO()
    with new_book(content, survey.file_name) as book:
        rows = zip(survey.rows(), *(values.tolist() for values in added), strict=True)
        book.add_records(_("Records"), header, ([*record, *new] for record, *new in rows))
        if survey.variable_labels or survey.value_labels:
            book.add_table(_labels(survey))
        _add_report(book, calibrated)
    return File("xlsx", content.getvalue())


def report_workbook(calibrated: Calibrated) -> bytes:
    """Without the records."""
    content = io.BytesIO()
    with new_book(content, calibrated.survey.file_name) as book:
        _add_report(book, calibrated)
    return content.getvalue()


def _add_report(book: Book, calibrated: Calibrated) -> None:
    for table in report.tables(calibrated):
        book.add_table(table)
    _add_histogram(book, report.histogram(calibrated.weighting))
    notes = [*report.summary(calibrated), *report.method_notes(calibrated.weighting), *calibrated.notes]
    book.add_notes(calibrated.survey.file_name, notes + caution_notes(calibrated.warnings, calibrated.legend))


def _add_histogram(book: Book, bars: list[tuple[str, int]]) -> None:
    if not bars:
        return
    name, columns = _("Histogram"), [Column(_("Factor"), Kind.CATEGORY), Column(_("Records"), Kind.PEOPLE)]
    sheet = book.add_table(Table(name, _("Records by factor"), "", columns, bars, frozen=0))
    chart, last = book.workbook.add_chart({"type": "column"}), HEADER_ROW + len(bars)
    labels, counts = zip(*bars, strict=True)
    chart.add_series(
        {
            "categories": [name, HEADER_ROW + 1, 0, last, 0],
            "values": [name, HEADER_ROW + 1, 1, last, 1],
            "categories_data": list(labels),
            "values_data": list(counts),
            "fill": {"color": COLOURS[0]},
            "gap": 5,
        }
    )
    chart.set_legend({"none": True})
    chart.set_y_axis(value_axis("#,##0"))
    chart.set_size({"width": 720, "height": 400})
    sheet.insert_chart(HEADER_ROW + 1, 3, chart)


def _labels(survey: Survey) -> Table:
    lines: list[list[Cell]] = []
    for name in survey.header:
        if name in survey.variable_labels:
            lines.append([name, None, survey.variable_labels[name]])
        lines += [
            [name, value_text(value), label] for value, label in survey.value_labels.get(name, {}).items()
        ]
    columns = [
        Column(_("Variable"), Kind.CATEGORY),
        Column(_("Value"), Kind.CODE),
        Column(_("Label"), Kind.PROSE),
    ]
    return Table(_("Labels"), _("Labels"), "", columns, lines, frozen=0)
