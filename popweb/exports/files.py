"""The formats on offer, and a file on its way to a browser, a disk or standard output."""

from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import NamedTuple

from django.utils.translation import gettext as _

from popweb.exports import book
from popweb.exports.csv_file import result_csv, survey_csv
from popweb.exports.excel_csv import result_excel_csv
from popweb.exports.jsonstat import result_jsonstat
from popweb.exports.long_sheet import long_lines_of
from popweb.exports.publication import Publication
from popweb.exports.px import result_px, result_px_latin1
from popweb.exports.sdmx_csv import result_sdmx_csv
from popweb.exports.sdmx_structure import result_sdmx_structure
from popweb.exports.titles import file_name
from popweb.exports.workbook import published_workbook, result_workbook
from popweb.lib import cost
from popweb.lib.errors import BadOption
from popweb.results.result import Result

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": book.CONTENT_TYPE,
    "json": "application/json",
    "px": "text/plain; charset=utf-8",
    "xml": "application/xml",
}
#: The endings that are not the name of their format.
_ENDINGS = {".sdmx.csv": "sdmx-csv", ".json": "jsonstat", ".xml": "sdmx-structure"}


class File(NamedTuple):
    #: The ending of its name.
    format: str
    #: Text comes in pieces, so that a large file is never held whole.
    content: bytes | Iterable[str]
    #: Of text that comes as bytes.
    charset: str = "utf-8"
    #: Without the ending. Only a publication names itself.
    name: str = ""

    @property
    def content_type(self) -> str:
        return CONTENT_TYPES[self.format].replace("utf-8", self.charset)


#: The formats of a `Result`. Other answers come as csv or xlsx only.
RESULT_FORMATS: dict[str, Callable[[Result], File]] = {
    "csv": lambda result: File("csv", result_csv(result)),
    "xlsx": lambda result: File("xlsx", result_workbook(result)),
    "survey-csv": lambda result: File("csv", survey_csv(result)),
    "excel-csv": lambda result: File("csv", result_excel_csv(result)),
    "jsonstat": lambda result: File("json", result_jsonstat(result)),
    "sdmx-csv": lambda result: File("csv", result_sdmx_csv(result)),
    "sdmx-csv-1": lambda result: File("csv", result_sdmx_csv(result, version=1)),
    "sdmx-structure": lambda result: File("xml", result_sdmx_structure(result)),
    "px": lambda result: File("px", result_px(result)),
    "px-latin1": lambda result: File("px", result_px_latin1(result), "iso-8859-1"),
}


def format_of(path: PurePath) -> str:
    """The format that a file's name asks for. The caller checks that it is one on offer."""
    name = path.name.lower()
    return next((known for end, known in _ENDINGS.items() if name.endswith(end)), path.suffix.lower()[1:])


def result_file(
    result: Result, file_format: str, formulas: bool = False, publication: Publication | None = None
) -> File:
    """Only a workbook has formulas, or is a publication."""
    cost.expect(figures=result.population.size)
    if publication and file_format == "xlsx":
        if formulas:
            raise BadOption(
                "formulas", _("A publication holds values. Ask for it or for live formulas, not both.")
            )
        # A line of the long sheet takes about as long to write as twenty figures.
        cost.expect(figures=20 * long_lines_of(result) if publication.long_sheet else 0)
        content, title = published_workbook(result, publication)
        return File("xlsx", content, name=file_name(title))
    if formulas and file_format == "xlsx":
        # A formula takes about as long to write as twenty figures.
        cost.expect(figures=20 * result.population.size)
        return File("xlsx", result_workbook(result, formulas=True))
    return RESULT_FORMATS[file_format](result)
