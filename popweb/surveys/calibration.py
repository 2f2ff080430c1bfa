"""A survey's weights, scaled cell by cell to the control totals of one date."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.calibration import EXTREME, Calibration, calibrate
from methods.controls.matching import NestedAreas, areas_by_code, cells_to_cover, match_records
from methods.core.arrays import Floats
from methods.core.declarations import as_date
from popweb.inputs.loading import Geography, load
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number, some_of
from popweb.registry.models import Dataset
from popweb.results.result import Note, Result, Row
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Table, category_columns
from popweb.surveys.survey import Survey
from popweb.timeline.answer import compute_timeline
from popweb.timeline.request import TimelineRequest


@dataclass(frozen=True)
class Calibrated:
    survey: Survey
    #: With the warnings of the calibration too, and the flags of only the cells that it used.
    controls: Result
    #: For each record; NaN where it has no control.
    weights: Floats
    factors: Floats
    decimal_mark: str
    summary: list[Note]
    reports: list[Table]


def calibrate_survey(
    dataset: Dataset, request: TimelineRequest, survey: Survey, code_column: str, weight_column: str
) -> Calibrated:
    """The request is for one date. With a level, each record counts towards its area's ancestor there."""
    of_codes = survey.column(code_column, "code_column")
    of_weights = survey.column(weight_column, "weight_column")
    if of_codes == of_weights:
        raise BadOption("weight_column", _("That is the column of area codes. Name the column of weights."))
    codes, (old, mark) = survey.texts(of_codes), survey.weights(of_weights)
    inputs = load(dataset, request.source)
    controls = compute_timeline(dataset, request, inputs)
    keys = list(zip(codes, *(survey.texts(survey.column(d, "by")) for d in request.by), strict=True))
    tree, climb = inputs.geography.tree, request.where.level is not None
    shown = np.isin(np.arange(len(tree)), [area for row in controls.rows for area in row.members])
    map_date = dt.date.max if request.boundaries == "latest" else as_date(request.boundaries)
    area_of = areas_by_code(inputs.geography, shown, (map_date or controls.dates[0]).toordinal())
    rows = match_records(controls.rows, controls.dimensions, area_of, tree, set(keys), climb)
    if not rows:
        message = _(
            "No record matches a control total. The first has “%(text)s”, and a control has “%(example)s”: "
            "check the codes, categories and level."
        )
        example = controls.rows[int(controls.finest[:, 0].argmax())]
        facts = {"text": " · ".join(keys[0]), "example": " · ".join([example.code, *example.categories])}
        raise BadOption("code_column", message % facts)
    cells = _cells(controls, inputs.geography, set(rows.values()))
    place = {row: index for index, row in enumerate(cells)}
    cell = np.array([place.get(rows.get(key, -1), -1) for key in keys])
    found = calibrate(cell, old, controls.population[cells, 0].astype(np.float64))
    unknown = Counter(key for key in keys if key not in rows)
    flags = np.zeros_like(controls.flags)
    flags[cells] = controls.flags[cells]
    warnings = [*controls.warnings, *_warnings(survey, [controls.rows[row] for row in cells], found, unknown)]
    known = {key[0] for key in rows} & area_of.keys()
    if passed := sorted(code for code in known if area_of[code] not in inputs.geography.rows_with(code)):
        message = _(
            "These codes have no control total on the date, so their records count towards the area that "
            "holds their people: %(codes)s."
        )
        warnings.append(message % {"codes": some_of(passed)})
    return Calibrated(
        survey=survey,
        controls=replace(controls, flags=flags, warnings=warnings),
        weights=found.weights,
        factors=np.append(found.factors, np.nan)[cell],
        decimal_mark=mark,
        summary=[
            Note(_("Date"), day(controls.dates[0])),
            Note(_("Records"), number(len(keys))),
            Note(_("Sum of the old weights"), number(old.sum())),
            Note(_("Sum of the new weights"), number(np.nansum(found.weights))),
            Note(_("Overall factor"), number(found.overall, 4)),
        ],
        reports=[_factors(controls, cells, found), *([_unknown(controls, unknown)] if unknown else [])],
    )


def _cells(controls: Result, geography: Geography, matched: set[int]) -> list[int]:
    try:
        return cells_to_cover(controls.rows, geography.tree, matched)
    except NestedAreas as error:
        message = _(
            "The survey has both %(outer)s and %(inner)s, which is inside it, so people would count twice. "
            "Choose the level to calibrate at."
        )
        facts = {"outer": geography.label(error.outer), "inner": geography.label(error.inner)}
        raise Refusal(message % facts) from None


def _warnings(
    survey: Survey, cells: list[Row], found: Calibration, unknown: Counter[tuple[str, ...]]
) -> list[str]:
    def named(marked: np.ndarray) -> str:
        return some_of([cells[index].label for index in np.flatnonzero(marked).tolist()])

    warnings = []
    if survey.unread:
        message = _("Only the sheet “%(sheet)s” is calibrated. These are left out: %(others)s.")
        warnings.append(message % {"sheet": survey.sheet, "others": some_of(survey.unread)})
    if unknown:
        message = _(
            "Records with an unknown code or category get no new weight. There are %(count)s: %(keys)s."
        )
        keys = some_of([" · ".join(key) or "–" for key, _count in unknown.most_common()])
        warnings.append(message % {"count": number(unknown.total()), "keys": keys})
    if found.zero_control.any():
        message = _("Records in cells whose control is zero get a weight of zero. There are %(count)s.")
        warnings.append(message % {"count": number(found.zero_control.sum())})
    if found.empty.any():
        message = _("Cells with no weighted record leave %(people)s people unrepresented: %(cells)s.")
        warnings.append(message % {"people": number(found.unrepresented), "cells": named(found.empty)})
    if found.extreme.any():
        message = _(
            "Some factors are over %(times)s times the overall one, or that much below it: %(cells)s."
        )
        warnings.append(message % {"times": number(EXTREME), "cells": named(found.extreme)})
    return warnings


def _factors(controls: Result, cells: list[int], found: Calibration) -> Table:
    lines: list[list[Cell]] = []
    for index, cell in enumerate(cells):
        row, factor = controls.rows[cell], found.factors[index].item()
        problems = {_("Empty cell"): found.empty[index], _("Extreme factor"): found.extreme[index]}
        remarks = [text for text, applies in problems.items() if applies]
        sums = (found.records[index], found.weighted[index], controls.population[cell, 0])
        lines.append(
            [
                *(row.code, row.name, *row.categories),
                *(value.item() for value in sums),
                Marked(factor, Mark.NOTED) if remarks else factor,
                "; ".join(filter(None, [*remarks, controls.glossary.labels(int(controls.flags[cell, 0]))])),
            ]
        )
    columns = [
        Column(_("Code"), Kind.CODE),
        Column(_("Area"), Kind.NAME),
        *category_columns(controls.dimensions),
        Column(_("Records"), Kind.PEOPLE),
        Column(_("Sum of the old weights"), Kind.PEOPLE),
        Column(_("Control total"), Kind.PEOPLE),
        Column(_("Factor"), Kind.PRECISE),
        Column(_("Remarks"), Kind.NAME),
    ]
    return Table(
        _("Factors"), _("Factors"), _("Each weight is multiplied by its cell's factor."), columns, lines
    )


def _unknown(controls: Result, unknown: Counter[tuple[str, ...]]) -> Table:
    columns = [Column(_("Code"), Kind.CODE), *category_columns(controls.dimensions)]
    return Table(
        _("Unknown codes"),
        _("Unknown codes"),
        _("These have no control total on the date, so their records have no new weight."),
        [*columns, Column(_("Records"), Kind.PEOPLE)],
        [[*key, count] for key, count in unknown.most_common()],
        frozen=0,
    )
