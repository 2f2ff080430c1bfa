"""A request for a crosswalk, and its answer."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans, Integers
from methods.interpolation.crosswalk import Crosswalk, CrosswalkFlag, crosswalk
from methods.interpolation.options import SeriesOptions
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.notes import dataset_note, source_note
from popweb.inputs.refusals import worded
from popweb.inputs.scope import Where, describe_rows, no_figures
from popweb.lib.formats import day, some_of
from popweb.registry.models import Dataset
from popweb.results.flags import FlagText, Glossary
from popweb.results.notes import option_note, version_note
from popweb.results.result import Note, Row

GLOSSARY = Glossary.of(CrosswalkFlag)


@dataclass(frozen=True)
class CrosswalkRequest:
    where: Where
    #: By default, the first census and the last.
    first: dt.date | None = None
    second: dt.date | None = None
    day_count: str = SeriesOptions.day_count


class Line(NamedTuple):
    origin: Row
    target: Row
    share: float
    flags: int
    #: The origin has another code or other boundaries on the second date, or a flag.
    is_changed: bool


@dataclass(frozen=True)
class CrosswalkResult:
    title: str
    subtitle: str
    first: dt.date
    second: dt.date
    #: The origins in outline order.
    lines: Sequence[Line]
    notes: Sequence[Note]
    warnings: Sequence[str]

    @cached_property
    def legend(self) -> list[FlagText]:
        return GLOSSARY.within(reduce(or_, (line.flags for line in self.lines)))


def compute_crosswalk(dataset: Dataset, request: CrosswalkRequest, inputs: Inputs) -> CrosswalkResult:
    geography, censuses = inputs.geography, inputs.territory.dates
    first, second = request.first or censuses[0], request.second or censuses[-1]
    with worded(geography):
        found = crosswalk(inputs.territory, first, second, request.where.level, request.day_count)
    chosen = np.zeros(len(geography.tree), dtype=bool)
    chosen[request.where.select(geography, geography.tree, found.members)] = True
    # An area that gives people to one asked for is listed whole, so that its shares still add up.
    kept = np.isin(found.origin, found.origin[chosen[found.origin] | chosen[found.target]])
    if not kept.any():
        raise no_figures()

    def described(rows: Integers, date: dt.date) -> list[Row]:
        return describe_rows(geography, geography.tree, found.members, rows[kept], date.toordinal())

    origins_of = Counter(found.target.tolist())
    lines = [
        Line(origin, target, share, flags, bool(flags) or origins_of[row] > 1 or origin.code != target.code)
        for origin, target, share, flags, row in zip(
            described(found.origin, first),
            described(found.target, second),
            *(values[kept].tolist() for values in (found.share, found.flags, found.target)),
            strict=True,
        )
    ]
    facts = {"source": inputs.source.label, "first": day(first), "second": day(second)}
    return CrosswalkResult(
        title=_("%(dataset)s: crosswalk") % {"dataset": dataset.name},
        subtitle=_("From the areas of %(first)s to those of %(second)s. Source: %(source)s.") % facts,
        first=first,
        second=second,
        lines=lines,
        notes=[
            dataset_note(dataset),
            source_note(_("Source"), inputs),
            _shares_note(),
            option_note("day_count", request.day_count),
            version_note(),
        ],
        warnings=_warnings(geography, found, chosen),
    )


def _shares_note() -> Note:
    text = _(
        "The part of the first area's people, on the first date, who live within the second area. Each "
        "area's shares add up to 1. To recast a count of births or votes, multiply it by each share and add "
        "up by the second area. Recast a rate's numerator and denominator separately."
    )
    return Note(_("Share"), text)


def _warnings(geography: Geography, found: Crosswalk, chosen: Booleans) -> list[str]:
    """An area that appears with no event has no line to flag, and the area that it left looks unchanged."""
    tree = geography.tree
    beside = np.isin(tree.parent, tree.parent[chosen]) & ~tree.above(np.ones(len(tree), dtype=bool))
    areas = np.flatnonzero(found.unexplained & (chosen | beside | tree.below(chosen))).tolist()
    if not areas:
        return []
    message = _(
        "These areas appear or vanish with no recorded boundary change, so the shares of their neighbours "
        "ignore them. Record the changes before you recast any figures: %(areas)s."
    )
    return [message % {"areas": some_of([geography.label(area) for area in areas])}]
