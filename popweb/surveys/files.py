"""A calibrated survey as a file. The workbook has the report too."""

import io

from django.utils.translation import gettext as _

from methods.controls.calibration import NEW_COLUMNS
from popweb.exports.book import new_book
from popweb.exports.files import File
from popweb.exports.workbook import result_notes
from popweb.surveys.calibration import Calibrated
from popweb.surveys.survey import survey_lines


def calibrated_file(calibrated: Calibrated, file_format: str) -> File:
    survey, added = calibrated.survey, (calibrated.weights, calibrated.factors)
    if file_format == "csv":
        return File("csv", survey_lines(survey, added, calibrated.decimal_mark))
    content = io.BytesIO()
    with new_book(content, survey.file_name) as book:
        rows = zip(survey.records, *(values.tolist() for values in added), strict=True)
        book.add_records(
            _("Records"), [*survey.header, *NEW_COLUMNS], ([*record, *new] for record, *new in rows)
        )
        for table in calibrated.reports:
            book.add_table(table)
        book.add_notes(survey.file_name, [*calibrated.summary, *result_notes(calibrated.controls)])
    return File("xlsx", content.getvalue())
