"""A survey's weights, calibrated to the control totals of one date."""

import datetime as dt
import functools
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.errors import UnevenHousehold
from methods.controls.matching import NestedAreas, areas_by_code
from methods.controls.weighting import Margin, NothingMatches, Records, Variable, Weighting, weigh
from methods.core.declarations import as_date
from popweb.inputs.loading import Geography, load
from popweb.lib import progress
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import some_of
from popweb.registry.models import Dataset
from popweb.results.flags import FlagText, Glossary
from popweb.results.result import Note
from popweb.surveys.margins import controls_of
from popweb.surveys.request import CalibrationRequest
from popweb.surveys.survey import Survey, value_text
from popweb.surveys.value_labels import as_categories, as_codes
from popweb.surveys.warnings import weighting_warnings
from popweb.tabular.grid import text_of


@dataclass(frozen=True)
class Calibrated:
    survey: Survey
    decimal_mark: str
    date: dt.date
    weighting: Weighting
    #: The flags of each cell's control.
    flags: list[int]
    glossary: Glossary
    #: Of the controls, and then of the calibration.
    warnings: list[str]
    #: How the controls were made.
    notes: list[Note]

    @property
    def legend(self) -> list[FlagText]:
        return self.glossary.within(_any_of(self.flags))


def calibrate_survey(dataset: Dataset, request: CalibrationRequest, survey: Survey) -> Calibrated:
    of_codes = survey.column(request.code_column, "code_column")
    of_weights = survey.column(request.weight_column, "weight_column")
    if of_codes == of_weights:
        raise BadOption("weight_column", _("That is the column of area codes. Name the column of weights."))
    inputs = load(dataset, request.controls.source)
    controls, geography = controls_of(dataset, request, inputs), inputs.geography
    margins, results = [each.margin for each in controls], [each.result for each in controls]
    progress.stage(_("Reading the survey"))
    of_households = _household_columns(survey, request.household_column)
    records, mark = _records(survey, request, margins, geography, [of_weights, of_codes, *of_households])

    progress.stage(_("Calibrating the weights"))
    date, boundaries = results[0].dates[0], request.controls.boundaries
    shown = np.isin(np.arange(len(geography.tree)), [area for row in results[0].rows for area in row.members])
    map_date = dt.date.max if boundaries == "latest" else as_date(boundaries)
    area_of = areas_by_code(geography, shown, (map_date or date).toordinal())
    try:
        weighting = weigh(
            records,
            margins,
            area_of,
            geography.tree,
            climb=request.controls.where.level is not None,
            trim=request.trim,
            min_records=request.min_records,
            merge_thin=request.merge_thin,
        )
    except NothingMatches as error:
        raise _nothing_matches(error, margins[error.margin]) from None
    except NestedAreas as error:
        message = _(
            "The survey has both %(outer)s and %(inner)s, which is inside it, so people would count twice. "
            "Choose the level to calibrate at."
        )
        facts = {"outer": geography.label(error.outer), "inner": geography.label(error.inner)}
        raise Refusal(message % facts) from None
    except UnevenHousehold as error:
        message = _(
            "%(place)s: the weights of this household differ so much that no one weight keeps every factor "
            "within the limits. Widen the limits, or give its members one weight."
        )
        raise BadOption("trim", message % {"place": survey.place(error.record, of_weights)}) from None

    warnings = list(dict.fromkeys(warning for result in results for warning in result.warnings))
    if survey.unread:
        message = _("Only the sheet “%(sheet)s” is calibrated. These are left out: %(others)s.")
        warnings.append(message % {"sheet": survey.sheet, "others": some_of(list(survey.unread))})
    warnings += weighting_warnings(weighting)
    known = weighting.codes & area_of.keys()
    if passed := sorted(code for code in known if area_of[code] not in geography.rows_with(code)):
        message = _(
            "These codes have no control total on the date, so their records count towards the area that "
            "holds their people: %(codes)s."
        )
        warnings.append(message % {"codes": some_of(passed)})
    bits = [each.flags.tolist() for each in controls]
    return Calibrated(
        survey=survey,
        decimal_mark=mark,
        date=date,
        weighting=weighting,
        flags=[_any_of(bits[cell.margin][row] for row in cell.rows) for cell in weighting.cells],
        glossary=results[0].glossary,
        warnings=warnings,
        notes=list(dict.fromkeys(note for result in results for note in result.notes)),
    )


def _any_of(flags: Iterable[int]) -> int:
    return functools.reduce(operator.or_, flags, 0)


def _household_columns(survey: Survey, text: str) -> list[int]:
    names = [text] if text in survey.header else filter(None, map(str.strip, text.split(",")))
    return [survey.column(name, "household_column") for name in names if name]


def _records(
    survey: Survey,
    request: CalibrationRequest,
    margins: Sequence[Margin],
    geography: Geography,
    columns: list[int],
) -> tuple[Records, str]:
    """`columns` are those of the weights, the codes and the households. Also gives the decimal mark."""
    known = {name: margin.labels(name) for margin in margins for name in margin.dimensions}
    for option, given in (("columns", request.columns), ("recode", request.recode)):
        for name in given.keys() - known.keys():
            message = _("“%(dimension)s” is in none of the margins. Add it to them, or leave it out.")
            raise BadOption(option, message % {"dimension": name})
    of_dimensions = [
        survey.column(request.columns[name], "columns")
        if name in request.columns
        else survey.column(name, "margins" if request.margins else "by", is_dimension=True)
        for name in known
    ]
    read = list(dict.fromkeys([*columns, *of_dimensions]))
    cells = dict(zip(read, survey.cells(read), strict=True))
    of_weights, of_codes, *of_households = columns
    weights, mark = survey.weights(cells[of_weights], of_weights)

    def labelled(column: int) -> tuple[Variable, dict[str, str]]:
        labels = survey.value_labels.get(survey.header[column], {})
        return cells[column].variable, {value_text(value): text_of(label) for value, label in labels.items()}

    categories = {
        name: as_categories(*labelled(column), request.recode.get(name, {}), name, known[name])
        for name, column in zip(known, of_dimensions, strict=True)
    }
    households = [cells[column].variable for column in of_households]
    for column, found in zip(of_households, households, strict=True):
        for record in np.flatnonzero(np.array([not text for text in found.texts])[found.places]).tolist():
            message = _("%(place)s: the household is blank. Fill it in, or drop the record.")
            raise BadOption("household_column", message % {"place": survey.place(record, column)})
    return Records(as_codes(*labelled(of_codes), geography), categories, weights, households), mark


def _nothing_matches(error: NothingMatches, margin: Margin) -> Refusal:
    message = _(
        "No record matches a control total. The first has “%(text)s”, and a control has “%(example)s”: "
        "check the codes, categories and level."
    )
    example = max(margin.rows, key=lambda row: row.level)
    facts = {"text": " · ".join(error.first), "example": " · ".join([example.code, *example.categories])}
    return BadOption("code_column", message % facts)
