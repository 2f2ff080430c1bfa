"""The counts and boundary changes behind a result, as tables."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans
from methods.core.tree import components
from methods.interpolation.history import History
from popweb.inputs.corrections import figures_name
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import Inputs
from popweb.results.result import Row
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Table, area_columns


def areas_behind(history: History, rows: Sequence[Row], days: Sequence[int] = ()) -> Booleans:
    """The areas whose counts reach these rows from below: those within them or linked to those by events.

    Events outside the counts link them only for `days` beyond those events: of figures, or of their map.
    """
    tree, events = history.territory.tree, [placement.event for placement in history.applied]
    for outside in (history.before, history.after) if days else ():
        events += [p.event for p in outside.applied if any(outside.has_passed(p.day, day) for day in days)]
    used = np.zeros(len(tree), dtype=bool)
    used[[area for row in rows for area in row.members]] = True
    if (unassigned := history.territory.unassigned) is not None:
        used |= used[unassigned] & (unassigned >= 0)
    used |= tree.below(used)
    group = components(len(tree), [event.origin for event in events], [event.target for event in events])
    used = np.isin(group, group[used])
    return used | tree.below(used)


def counted_areas(history: History, used: Booleans) -> list[int]:
    """In outline order."""
    outline = history.territory.tree.outline()
    return outline[(used & history.totals.present.any(axis=1))[outline]].tolist()


def counts_table(inputs: Inputs, history: History, used: Booleans, noted: bool = False) -> Table:
    """With `noted`, it says whether the figures are corrected for omission."""
    geography, totals = inputs.geography, history.totals

    def rows() -> Iterator[list[Cell]]:
        for area in counted_areas(history, used):
            cells: list[Cell] = [
                geography.codes[area],
                geography.names[area],
                int(geography.tree.depth[area]),
            ]
            for given, reported, filled in zip(
                totals.given[area].tolist(), totals.reported[area].tolist(), totals.filled[area], strict=True
            ):
                mark = Mark.NOTED if filled else Mark.STRONG if math.isnan(given) else Mark.NONE
                cells.append(None if math.isnan(reported) else Marked(reported, mark))
            yield cells

    note = _("Bold figures are sums of the areas below. Shaded ones stand in for a missing count.")
    title = _("Counts used, from the source “%(source)s”")
    if not inputs.source.holds_counts:
        title = _("Figures used, from the source “%(source)s”")
    return Table(
        _("Counts"),
        title % {"source": inputs.source.label},
        f"{figures_name(inputs)} {note}" if noted else note,
        [*area_columns(), *(Column(date, Kind.PEOPLE) for date in inputs.territory.dates)],
        rows(),
    )


def events_table(inputs: Inputs, history: History, used: Booleans) -> Table:
    changes = [c for c in describe_changes(inputs.geography, history) if used[list(c.ends)].any()]
    has_shares = any(change.share is not None for change in changes)
    columns = [
        Column(_("Date recorded"), Kind.DATE),
        Column(_("Kind"), Kind.CODE),
        Column(_("From code"), Kind.CODE),
        Column(_("From area"), Kind.NAME),
        Column(_("To code"), Kind.CODE),
        Column(_("To area"), Kind.NAME),
        Column(_("People stated"), Kind.PEOPLE),
        *[Column(_("Share stated"), Kind.PRECISE)] * has_shares,
        Column(_("Date used"), Kind.DATE),
        Column(_("People moved"), Kind.PEOPLE),
        Column(_("Remarks"), Kind.PROSE),
        Column(_("Note"), Kind.PROSE),
    ]
    rows: list[list[Cell]] = [
        [
            dt.date.fromisoformat(c.date) if len(c.date) == len("2002-02-07") else c.date,
            *(c.kind, c.origin.code, c.origin.name, c.target.code, c.target.name),
            *(c.stated, *[c.share] * has_shares, c.day, c.people, c.remark, c.note),
        ]
        for c in changes
    ]
    note = _("People moved are those of the day, on the exponential or linear path.")
    return Table(
        _("Boundary changes"),
        _("Boundary changes"),
        note if rows else _("No boundary change is recorded for these areas."),
        columns,
        rows,
        frozen=0,
    )
