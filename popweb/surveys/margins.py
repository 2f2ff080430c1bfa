"""The control totals of each margin that a survey is calibrated to."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.weighting import Margin
from methods.core.flag_bits import Flags
from popweb.inputs.loading import Inputs, dimensions_by_source
from popweb.lib.errors import BadOption
from popweb.registry.models import Dataset
from popweb.results.result import Result
from popweb.surveys.request import CalibrationRequest
from popweb.timeline.answer import compute_timeline


class Controls(NamedTuple):
    margin: Margin
    #: For each of the margin's rows.
    flags: Flags
    #: The series that they come from.
    result: Result


def controls_of(dataset: Dataset, request: CalibrationRequest, inputs: Inputs) -> list[Controls]:
    """Each margin is a series split by its dimensions. Those within `by` all come from that one split."""
    series = request.controls
    if not request.margins:
        result = compute_timeline(dataset, series, inputs)
        return [_controls(result, tuple(result.dimensions))]
    uses = Counter(name for margin in request.margins for name in margin)
    for name in (name for name in series.by if name not in uses):
        message = _("“%(dimension)s” is in none of the margins. Add it to them, or leave it out.")
        raise BadOption("by", message % {"dimension": name})
    results: dict[tuple[str, ...], Result] = {}
    found = []
    for margin in request.margins:
        # A first dimension has the same figures whatever the second, so margins that share it agree.
        by = (
            series.by
            if set(margin) <= set(series.by)
            else tuple(sorted(margin, key=lambda name: -uses[name]))
        )
        if by not in results:
            shares_from = (
                _source_of(dataset, by, series.shares_from, inputs)
                if len(uses) > len(by)
                else series.shares_from
            )
            try:
                results[by] = compute_timeline(
                    dataset, replace(series, by=by, shares_from=shares_from), inputs
                )
            except BadOption as refusal:
                raise BadOption(
                    "margins" if refusal.option == "by" else refusal.option, str(refusal)
                ) from None
        found.append(_controls(results[by], margin))
    return found


def _source_of(dataset: Dataset, by: tuple[str, ...], chosen: str, inputs: Inputs) -> str:
    """One of several margins that the chosen source lacks comes from the totals' own, or the only other."""
    if chosen in ("", inputs.source.name) and set(by) <= set(inputs.dimensions):
        return chosen
    having = [
        name for name, dimensions in dimensions_by_source(dataset).items() if set(by) <= set(dimensions)
    ]
    if chosen in having or (chosen and not dataset.sources.filter(name=chosen).exists()):
        return chosen
    return inputs.source.name if inputs.source.name in having else having[0] if len(having) == 1 else chosen


def _controls(result: Result, dimensions: tuple[str, ...]) -> Controls:
    places = [result.dimensions.index(name) for name in dimensions]
    is_margin = [name in dimensions for name in result.dimensions]
    kept = [at for at, row in enumerate(result.rows) if list(map(bool, row.categories)) == is_margin]
    rows = [result.rows[at] for at in kept]
    if dimensions != tuple(result.dimensions):
        rows = [row._replace(categories=tuple(row.categories[at] for at in places)) for row in rows]
    margin = Margin(dimensions, rows, result.population[kept, 0].astype(np.float64))
    return Controls(margin, result.flags[kept, 0], result)
