"""A series' control: the step that loads it, and the one that shows its gaps from the censuses."""

import datetime as dt
import math
from bisect import bisect_left, bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.controls.labelled import has_dimension
from methods.core.dates import NEVER
from methods.interpolation.build import build_history
from methods.interpolation.control import Control
from popweb.inputs.loading import Inputs, load
from popweb.inputs.notes import source_note
from popweb.inputs.scope import describe_rows
from popweb.inputs.tables import counts_table
from popweb.lib.errors import BadOption
from popweb.lib.formats import day, number
from popweb.results.notes import after_method
from popweb.results.result import Note, Row
from popweb.results.tables import Cell, Column, Kind, Table, area_columns
from popweb.series.request import SeriesRequest
from popweb.series.sources import SeriesResult, Sources

#: A longer table of gaps is only in the workbook.
_GAPS_ON_THE_PAGE = 200


class _Gap(NamedTuple):
    area: Row
    date: dt.date
    counted: int
    control: int

    @property
    def people(self) -> int:
        return self.control - self.counted

    @property
    def per_cent(self) -> float:
        return 100 * self.people / self.counted if self.counted else math.nan


def load_control(sources: Sources, request: SeriesRequest) -> Sources:
    counts = sources.counts
    if request.control == counts.source.name:
        raise BadOption(
            "control", _("A source cannot control itself. Choose the one with the official totals.")
        )
    return replace(sources, control=load(counts.store.dataset, request.control, "control", counts))


def show_control(
    result: SeriesResult, source: Inputs, control: Control, request: SeriesRequest
) -> SeriesResult:
    name, facts = _("Larger areas"), {"source": source.source.short_label}
    rule = _(
        "The larger areas have this source's figures, interpolated between its dates. "
        "The areas within them are fitted to those figures, on census days too."
    )
    gaps = _gaps(result, source, control)
    is_short = len(gaps) <= _GAPS_ON_THE_PAGE
    table = [_gaps_table(gaps)] * bool(gaps)
    has_unused = request.shares_from != request.control and any(
        has_dimension(source, by) for by in request.by
    )
    unused = [_("Only totals are taken from the source of the larger areas.")] * has_unused
    everywhere = np.ones(len(source.territory.tree), dtype=bool)
    return replace(
        result,
        subtitle=" ".join([result.subtitle, _("Fitted to the totals of “%(source)s”.") % facts]),
        notes=after_method(result.notes, source_note(name, source), Note(_("Fitting"), rule)),
        warnings=[*_gap_warnings(gaps, source.source.short_label), *unused, *result.warnings],
        reports=[*result.reports, *table * is_short],
        tables=lambda: [
            *table * (not is_short),
            *result.tables(),
            replace(counts_table(source, build_history(source.territory), everywhere), name=name),
        ],
        formulas=_("Live formulas are not written for a series that is fitted to another source."),
    )


def _gaps(result: SeriesResult, source: Inputs, control: Control) -> list[_Gap]:
    """For the areas shown and those above them, at the censuses among the dates and on either side."""
    dates, counted, stated = control.gaps
    censuses, tree = control.censuses.dates, control.censuses.tree
    start, end = bisect_right(censuses, result.dates[0]) - 1, bisect_left(censuses, result.dates[-1])
    is_near = np.array([start <= censuses.index(date) <= end for date in dates], dtype=bool)
    differs = (np.abs(stated - counted) > 0) & is_near
    bears = tree.add_up(np.isin(np.arange(len(tree)), result.shown))
    listed = tree.outline()[(bears & differs.any(axis=1))[tree.outline()]]
    on = control.censuses.working.view.day or NEVER
    rows = describe_rows(source.geography, tree, control.censuses.members, listed, on)
    return [
        _Gap(row, dates[census], int(counted[area, census]), int(stated[area, census]))
        for row, area in zip(rows, listed.tolist(), strict=True)
        for census in np.flatnonzero(differs[area]).tolist()
    ]


def _gap_warnings(gaps: list[_Gap], source: str) -> list[str]:
    """For each census, the gap of the most people."""
    message = _(
        "On %(date)s “%(source)s” gives %(area)s %(control)s people and the census %(counted)s, a gap of "
        "%(gap)s (%(share)s per cent). The figures follow “%(source)s”."
    )
    largest = {gap.date: gap for gap in sorted(gaps, key=lambda gap: (abs(gap.people), -gap.area.level))}
    return [
        message
        % {
            "date": day(date),
            "source": source,
            "area": f"{gap.area.name} ({gap.area.code})",
            "control": number(gap.control),
            "counted": number(gap.counted),
            "gap": number(gap.people),
            "share": number(gap.per_cent, 2),
        }
        for date, gap in sorted(largest.items())
    ]


def _gaps_table(gaps: list[_Gap]) -> Table:
    columns = [
        *area_columns(),
        Column(_("Date"), Kind.DATE),
        Column(_("Count"), Kind.PEOPLE),
        Column(_("Control total"), Kind.PEOPLE),
        Column(_("Gap"), Kind.PEOPLE),
        Column(_("Gap, per cent"), Kind.DECIMAL),
    ]
    lines: list[list[Cell]] = [[*gap.area[:3], *gap[1:], gap.people, gap.per_cent] for gap in gaps]
    note = _("The control is interpolated to the day of the census, or continued to it for up to a year.")
    return Table(_("Gaps"), _("Gaps between the control and the censuses"), note, columns, lines)
