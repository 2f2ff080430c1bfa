"""`methods.calibrate`."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from methods.ages.labels import is_age_dimension
from methods.controls import weight_report
from methods.controls.calibration import EXTREME, NEW_COLUMNS
from methods.controls.errors import UnevenHousehold
from methods.controls.matching import NestedAreas
from methods.controls.weighting import (
    MIN_RECORDS,
    NothingMatches,
    Records,
    Variable,
    Weighting,
    read_margins,
    read_trim,
    weigh,
)
from methods.core.arrays import Floats
from methods.frames import cells
from methods.frames.survey_controls import read_controls
from methods.frames.warning import warn


def calibrate(
    survey: pd.DataFrame,
    controls: pd.DataFrame | Sequence[pd.DataFrame],
    *,
    code_column: str = "code",
    weight_column: str = "weight",
    margins: str | Sequence[str | Sequence[str]] | None = None,
    trim: str | tuple[float, float] | None = None,
    household_column: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    min_records: int = MIN_RECORDS,
    merge_thin: bool = False,
    report: bool = False,
) -> Any:
    """The survey with `calibrated_weight` and `calibration_factor`, as `popweb calibrate` gives them: the
    new weights add up to the control total of each area and category.

    `controls` are of one date, as `interpolate` or `project` returns them, in one frame or several. Each is
    a margin, unless `margins` names them, as "sex:age_group,zone". The survey needs a column for each
    dimension; `columns` names those that are called otherwise. A record with no control gets no weight.

    With `report`, it returns the survey and the tables of the report together, as a `Calibrated`.
    """
    named = [text if isinstance(text, str) else ":".join(text) for text in cells.several(margins)]
    found, codes, tree = read_controls(controls, cells.argument("margins", read_margins, named))
    limits = None if trim is None else cells.argument("trim", read_trim, trim)
    by = _columns(survey, [name for margin in found for name in margin.dimensions], columns or {})
    households = cells.several(household_column)
    cells.check_columns("survey", survey, [code_column, *by.values(), weight_column, *households])
    if weight_column in (code_column, *by.values(), *households):
        raise ValueError(
            f"weight_column: {weight_column} is a column of codes or categories. Name the column of weights"
        )
    for taken in survey.columns.intersection(list(NEW_COLUMNS)):
        raise ValueError(f"survey: it already has a column {taken}. Drop or rename it")
    if survey.empty:
        raise ValueError("survey: it has no records")
    records = Records(
        _variable(survey[code_column]),
        {dimension: _variable(survey[column]) for dimension, column in by.items()},
        _weights(survey, weight_column),
        [_household(survey, column) for column in households],
    )
    try:
        weighting = weigh(
            records,
            found,
            {code: area for area, code in enumerate(codes) if code},
            tree,
            trim=limits,
            min_records=cells.argument("min_records", cells.people, min_records),
            merge_thin=merge_thin,
        )
    except NothingMatches as error:
        row = found[error.margin].rows[-1]
        raise ValueError(
            f"survey: no record matches a control, such as {' · '.join([row.code, *row.categories])}. "
            f"Check the columns {cells.listed([code_column, *by.values()])}"
        ) from None
    except NestedAreas as error:
        raise ValueError(
            f"survey: it has both {codes[error.outer]} and {codes[error.inner]}, which is inside it, "
            "so people would count twice. Give every record the code of one level"
        ) from None
    except UnevenHousehold as error:
        raise ValueError(
            f"survey, row {survey.index[error.record]}: the weights of its household differ so much that "
            "no one weight keeps every factor within the trim. Widen the trim, or give them one weight"
        ) from None
    _warn(weighting)
    added = weighting.found.weights, weighting.found.record_factors
    calibrated = survey.assign(**dict(zip(NEW_COLUMNS, added, strict=True)))
    return _with_report(calibrated, weighting) if report else calibrated


class Calibrated(NamedTuple):
    survey: pd.DataFrame
    #: Whether every margin is met, the range of the factors, and Kish's design effect.
    summary: pd.Series
    #: Each margin's categories over all the areas, and then in each area.
    margins: pd.DataFrame
    cells: pd.DataFrame
    histogram: pd.DataFrame


def _columns(survey: pd.DataFrame, dimensions: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """Each dimension's column. The survey's one column of ages will do for a dimension of ages."""
    cells.check_columns("survey", survey)
    for name in given.keys() - set(dimensions):
        raise ValueError(f"columns: {name} is in no margin. The dimensions are: {cells.listed(dimensions)}")
    ages = [column for column in survey.columns if is_age_dimension(str(column))]
    return {
        name: given.get(
            name, ages[0] if name not in survey and is_age_dimension(name) and len(ages) == 1 else name
        )
        for name in dimensions
    }


def _variable(column: pd.Series) -> Variable:
    places, values = pd.factorize(column)
    return Variable([*map(cells.label, values.tolist()), ""], places % (len(values) + 1))


def _household(survey: pd.DataFrame, column: str) -> Variable:
    found = _variable(survey[column])
    for record in np.flatnonzero(np.array([not text for text in found.texts])[found.places]).tolist():
        raise ValueError(
            f"survey, row {survey.index[record]}: the {column} is empty. Fill it in, or drop the row"
        )
    return found


def _weights(survey: pd.DataFrame, column: str) -> Floats:
    try:
        weights = survey[column].to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        weights = np.full(len(survey), np.nan)
    if not (np.isfinite(weights) & (weights >= 0)).all():
        # Cell by cell, which names the one at fault.
        table = cells.read("survey", survey[[column]], {column: cells.amount}, [], [column])
        weights = np.array([row[column] for _place, row in table])
    return weights


def _warn(weighting: Weighting) -> None:
    found, unknown = weighting.found, weighting.unknown

    def named(marked: Iterable[int]) -> str:
        return cells.listed(
            " · ".join([weighting.row(at).code, *weighting.cells[at].categories]) for at in marked
        )

    if unknown:
        keys = cells.listed(" · ".join(key) for key, _count in unknown.most_common())
        warn(
            f"Records with an unknown code or category get no new weight. There are {unknown.total()}: {keys}"
        )
    if found.zero_control.any():
        given = "the least factor" if weighting.trim else "a weight of zero"
        warn(f"Records in cells whose control is zero get {given}. There are {found.zero_control.sum()}")
    if found.empty.any():
        warn(
            f"Cells with no weighted record leave {found.unrepresented:.0f} people unrepresented: "
            f"{named(np.flatnonzero(found.empty))}"
        )
    if missed := weighting.missed:
        unmet = cells.listed(margin.name or "the totals" for margin in weighting.unmet)
        warn(f"These margins cannot be met: {unmet}. The weights miss the controls of: {named(missed)}")
    if weighting.is_spread:
        warn(
            "The people of the empty cells were added to other cells, whose weights are too high. If the "
            "survey leaves out some ages on purpose, put the ages in every margin"
        )
    if found.extreme.any():
        warn(
            f"Some factors are over {EXTREME:g} times the overall one, "
            f"or that much below it: {named(np.flatnonzero(found.extreme))}"
        )
    if weighting.household is not None and (uneven := weight_report.households(weighting)[1]):
        warn(f"Households whose members had different weights start from their mean. There are {uneven}")
    if divided := weighting.divided_households:
        warn(
            "These households have records in more than one area, and get a weight in each: "
            f"{cells.listed(divided)}"
        )


def _with_report(survey: pd.DataFrame, weighting: Weighting) -> Calibrated:
    found, names = weighting.found, [margin.name for margin in weighting.margins]
    summary = {"margins_met": not weighting.unmet, "overall_factor": found.overall}
    summary |= weight_report.spread(weighting)._asdict() | {"thin_cells": int(weighting.thin.sum())}
    margins = pd.DataFrame(
        {"margin": names[margin], "category": " · ".join(categories)}
        | dict(zip(("records", "before", "control", "after", "areas_missed"), figures, strict=True))
        for margin, categories, *figures in weight_report.category_sums(weighting)
    )
    of_cells = {
        "margin": [names[cell.margin] for cell in weighting.cells],
        "code": [weighting.row(at).code for at in range(len(weighting.cells))],
        "category": [" · ".join(cell.categories) for cell in weighting.cells],
        "records": found.records,
        "before": found.weighted,
        "control": found.controls,
        "after": found.reached,
        "met": ~found.missed,
        "thin": weighting.thin,
    }
    edges, records = weight_report.histogram(weighting)
    histogram = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "records": records})
    return Calibrated(survey, pd.Series(summary), margins, pd.DataFrame(of_cells), histogram)
