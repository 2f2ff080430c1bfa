"""The one function that answers a request for pyramids."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, is_age_dimension
from methods.ages.sexes import SEX_DIMENSIONS
from methods.ages.structure import MEASURES
from methods.boundaries.coverage import without_partial
from methods.controls.census_ages import CensusAges
from popweb.exports.csv_file import decimal
from popweb.exports.files import File, result_file
from popweb.inputs.loading import Inputs, dimensions_by_source, load
from popweb.inputs.scope import When
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset
from popweb.results.pyramids import Pyramids, pyramids_of
from popweb.tabular.spreadsheets import csv_line
from popweb.timeline.answer import compute_timeline
from popweb.timeline.request import TimelineRequest


@dataclass(frozen=True, kw_only=True)
class PyramidRequest(TimelineRequest):
    #: With neither, the last census that has ages and the one before it.
    date: dt.date | None = None
    compare: dt.date | None = None


class Answer(NamedTuple):
    #: Of every area asked for.
    pyramids: Pyramids
    #: With its dates, its dimensions and the source of its ages settled.
    request: PyramidRequest


def compute_pyramids(dataset: Dataset, request: PyramidRequest, inputs: Inputs | None = None) -> Answer:
    inputs = inputs or load(dataset, request.source)
    request = _settled(dataset, request, inputs)
    result = compute_timeline(dataset, request, inputs)
    pyramids = pyramids_of(result, [index for index, row in enumerate(result.rows) if not row.category])
    if pyramids is None:
        raise Refusal(
            _("Some labels cannot be read. Write ages as 0-4 or 80+, and sexes as male and female.")
        )
    return Answer(pyramids, request)


def _settled(dataset: Dataset, request: PyramidRequest, inputs: Inputs) -> PyramidRequest:
    """A source with no ages takes them from one that has."""
    name, shares = request.shares_from, inputs
    if not name and not any(map(is_age_dimension, inputs.dimensions)):
        sources = dimensions_by_source(dataset).items()
        name = next((each for each, has in sources if any(map(is_age_dimension, has))), "")
    if name not in ("", inputs.source.name):
        shares = load(dataset, name, "shares_from", inputs)
    stored = shares.categories
    has_age = np.array([any(map(is_age_dimension, labels)) for labels in stored.labels], dtype=bool)
    censuses = [shares.territory.dates[census] for census in np.unique(stored.census[has_age[stored.cell]])]
    if not censuses:
        raise Refusal(_("A pyramid needs counts by age. Upload them with the columns sex and age_group."))
    date, compare = request.date or censuses[-1], request.compare
    if not (request.date or compare) and len(censuses) > 1 and censuses[-2] >= inputs.territory.dates[0]:
        compare = censuses[-2]
    dates = tuple(sorted({date, compare or date}))
    is_later = dates[-1] > without_partial(inputs.territory).dates[-1] and not request.extrapolate
    return replace(
        request,
        date=date,
        compare=None if compare == date else compare,
        when=When(dates),
        by=(*[each for each in shares.dimensions if each in SEX_DIMENSIONS][:1], "age_group"),
        ages=request.ages or _finer_ages(shares, dates),
        shares_from=name,
        after="project" if is_later else "stop",
    )


def _finer_ages(shares: Inputs, dates: Sequence[dt.date]) -> str:
    """Those that the censuses around the dates share, where another census would make them coarser."""
    try:
        ages = CensusAges(shares, "age_group", finest=False)
    except NotAnAge:
        return ""
    days, own = [shares.territory.dates[census] for census in sorted(ages.own)], sorted(ages.own.items())
    first, last = max(bisect_right(days, dates[0]) - 1, 0), bisect_left(days, dates[-1])
    groups = AgeGroups.shared_by(span for _census, each in own[first : last + 1] for span in each.ranges)
    is_finer = groups != ages.shared and groups.starts[0] == 0
    return ",".join(map(str, groups.starts)) if is_finer else ""


def pyramids_file(pyramids: Pyramids, file_format: str) -> File:
    """CSV has the measures. A workbook has the figures by sex and age too."""
    if file_format == "csv":
        return File("csv", _csv(pyramids))
    table, result = pyramids.table(), pyramids.result
    reports = [table, *(report for report in result.reports if report.name != table.name)]
    return result_file(replace(result, reports=reports), file_format, False)


def _csv(pyramids: Pyramids) -> Iterator[str]:
    named = ["code", "name", "level", "date", "population"]
    yield csv_line([*named, *MEASURES, "flag"])
    for line in pyramids.lines():
        numbers = (decimal(line[name]) for name in MEASURES)
        yield ",".join([csv_line([line[name] for name in named])[:-1], *numbers, line["flag"]]) + "\n"
