"""A survey in a Stata or SPSS file, with its labels; and any survey written as one."""

import datetime as dt
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.calibration import NEW_COLUMNS
from methods.controls.weighting import numbered
from methods.core.arrays import Floats
from popweb.lib.errors import Refusal
from popweb.surveys.survey import Cells, Survey, no_records
from popweb.surveys.variable_names import legal_names
from popweb.tabular.apart import read_apart
from popweb.tabular.grid import Cell, Unreadable

if TYPE_CHECKING:
    from pandas import DataFrame

PACKAGES = {"dta": "Stata", "sav": "SPSS"}
#: Stata 13 and later; earlier ones begin with their release, their order of bytes and a 1.
_MARKS = {"dta": re.compile(b"<stata_dta>|[\x68-\x73][\1\2]\1\0"), "sav": re.compile(rb"\$FL[23]@\(#\)")}
#: A code with leading zeros, or with more digits than a float holds, stays text.
_NUMBER = re.compile(r" *-?(?:(?:0|[1-9][0-9]{0,14})(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})? *")
_NONE = {"", "NA", "."}
_STATA_LONG = 2_147_483_620


def labelled_format(content: bytes) -> str:
    return next((name for name, mark in _MARKS.items() if mark.match(content)), "")


@dataclass(kw_only=True)
class LabelledSurvey(Survey):
    #: As stored: dates are numbers, and missing values keep their codes.
    frame: "DataFrame"
    #: pyreadstat's description of the file.
    about: Any
    content: bytes
    encoding: str

    def cells(self, columns: Sequence[int]) -> list[Cells]:
        """A value that the file declares missing is blank."""
        found: list[Cells] = []
        for name in (self.header[column] for column in columns):
            values = self.frame[name]
            is_missing = values.isna() | values.isin(self.about.missing_user_values.get(name, ()))
            for span in self.about.missing_ranges.get(name, ()):
                is_missing |= values.between(span["lo"], span["hi"])
            places, different = values.mask(is_missing).factorize()
            found.append(Cells([*different.tolist(), None], places % (len(different) + 1)))
        return found

    def converted(self) -> "DataFrame":
        """For another format, with dates as dates. Stata's missing values .a to .z have no place there."""
        return _read(self.file_name, self.content, self.format, self.encoding, as_stored=False)[0]

    def rows(self) -> Iterator[Sequence[Cell]]:
        frame = self.converted()
        return (
            [_cell(value) for value in row]
            for row in frame.astype(object).where(frame.notna(), None).to_numpy()
        )

    def place(self, record: int, column: int) -> str:
        message = _("%(file)s, record %(record)s, %(column)s")
        return message % {"file": self.file_name, "record": record + 1, "column": self.header[column]}


def _cell(value: Any) -> Cell:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    if isinstance(value, dt.datetime):
        return dt.datetime.combine(value.date(), value.time())
    return str(value) if isinstance(value, dt.time) else value


def read_labelled(file_name: str, content: bytes, file_format: str, encoding: str) -> LabelledSurvey:
    frame, about = _read(file_name, content, file_format, encoding, as_stored=True)
    if frame.empty:
        raise no_records(file_name)
    return LabelledSurvey(
        file_name=file_name,
        header=list(frame.columns),
        format=file_format,
        variable_labels={name: label for name, label in about.column_names_to_labels.items() if label},
        value_labels=about.variable_value_labels,
        frame=frame,
        about=about,
        content=content,
        encoding=encoding,
    )


def _read(
    file_name: str, content: bytes, file_format: str, encoding: str, as_stored: bool
) -> tuple["DataFrame", Any]:
    try:
        return read_apart("popweb.tabular.labelled", content, file_format, encoding, as_stored)
    except Unreadable as problem:
        if problem.args[0] == "effort":
            message = _(
                "%(file)s is damaged, or takes too much time or memory to open. Keep fewer variables."
            )
        else:
            message = _(
                "%(file)s cannot be read as a file of %(package)s. Save a new copy, "
                "or give its encoding if it is not in Unicode."
            )
        raise Refusal(message % {"file": file_name, "package": PACKAGES[file_format]}) from None


def labelled_file(survey: Survey, added: Sequence[Floats], mark: str, file_format: str) -> bytes:
    """In its own format a survey also keeps its display formats and its declared missing values."""
    import pyreadstat

    options: dict[str, Any] = {}
    if not isinstance(survey, LabelledSurvey):
        frame = _typed(survey, mark)
    else:
        about, is_same = survey.about, survey.format == file_format
        frame = survey.frame if is_same else survey.converted()
        options["file_label"] = about.file_label or ""
        if is_same:
            options["variable_format"] = {
                name: text for name, text in about.original_variable_types.items() if text
            }
        if is_same and file_format == "dta":
            options["missing_user_values"] = about.missing_user_values
        elif is_same:
            options |= {
                "note": about.notes or None,
                "missing_ranges": about.missing_ranges,
                "variable_measure": about.variable_measure,
                "variable_display_width": about.variable_display_width,
            }
    frame = frame.assign(**dict(zip(NEW_COLUMNS, added, strict=True)))
    if file_format == "dta":
        whole = [name for name in frame if frame[name].dtype.kind == "i"]
        frame = frame.astype({name: np.int32 for name in whole if frame[name].abs().max() <= _STATA_LONG})
    else:
        options["row_compress"] = True
    new_labels = dict(zip(NEW_COLUMNS, (_("Calibrated weight"), _("Calibration factor")), strict=True))
    labels, value_labels = {**survey.variable_labels, **new_labels}, value_labels_in(survey, file_format)
    old = list(frame.columns)
    names = old if survey.format == file_format else legal_names(old, file_format)
    frame, pairs = frame.set_axis(names, axis="columns"), list(zip(old, names, strict=True))
    options["column_labels"] = [labels.get(was, was if was != name else None) for was, name in pairs]
    options["variable_value_labels"] = {name: value_labels[was] for was, name in pairs if was in value_labels}
    # pyreadstat writes only to a path.
    with TemporaryDirectory(prefix="popweb-") as folder:
        path = Path(folder, "survey")
        try:
            (pyreadstat.write_dta if file_format == "dta" else pyreadstat.write_sav)(frame, path, **options)
        except (pyreadstat.PyreadstatError, pyreadstat.ReadstatError) as error:
            raise _unwritable(survey, file_format, str(error)) from None
        return path.read_bytes()


def value_labels_in(survey: Survey, file_format: str) -> dict[str, dict[Any, str]]:
    """Those that the format can hold. Stata labels only whole numbers, and only it has .a to .z."""
    if not isinstance(survey, LabelledSurvey) or survey.format == file_format:
        return {name: dict(labels) for name, labels in survey.value_labels.items()}
    kept: dict[str, dict[Any, str]] = {}
    for name, labels in survey.value_labels.items():
        for value, label in labels.items():
            if isinstance(value, str):
                continue
            if file_format == "sav":
                kept.setdefault(name, {})[float(value)] = label
            elif float(value).is_integer() and abs(value) <= _STATA_LONG:
                kept.setdefault(name, {})[int(value)] = label
    return kept


def _unwritable(survey: Survey, file_format: str, reason: str) -> Refusal:
    message = _("%(file)s cannot be written for %(package)s (%(reason)s). Choose another format.")
    return Refusal(message % {"file": survey.file_name, "package": PACKAGES[file_format], "reason": reason})


def _typed(survey: Survey, mark: str) -> "DataFrame":
    """A column is of numbers, or of dates, if all its cells are. Otherwise it is text."""
    import pandas as pd

    def typed(cells: Sequence[Cell]) -> Any:
        different, places = numbered(cells)
        known = [None if isinstance(cell, str) and cell.strip() in _NONE else cell for cell in different]
        filled = [cell for cell in known if cell is not None]
        if filled and all(isinstance(cell, dt.date) for cell in filled):
            if any(isinstance(cell, dt.datetime) for cell in filled):
                return pd.to_datetime(pd.Index(known))[places]
            return np.array(known, dtype=object)[places]
        swapped = str.maketrans(",.", ".,") if mark == "," else {}
        values = [cell.translate(swapped) if isinstance(cell, str) else cell for cell in known]
        if all(
            _NUMBER.fullmatch(v) if isinstance(v, str) else isinstance(v, int | float | None) for v in values
        ):
            numbers = np.array([math.nan if value is None else value for value in values], dtype=np.float64)
            is_whole = (numbers == np.rint(numbers)).all() and np.abs(numbers).max() < 1e15
            return (numbers.astype(np.int64) if is_whole else numbers)[places]
        return np.array(["" if cell is None else str(cell) for cell in different], dtype=object)[places]

    columns = pd.DataFrame(dict(enumerate(map(typed, zip(*survey.rows(), strict=True)))))
    return columns.set_axis(survey.header, axis="columns")
