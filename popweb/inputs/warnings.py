"""A result's warnings about its geography. Each names the areas, and says what would settle it."""

import datetime as dt
from collections.abc import Iterable, Sequence

import numpy as np
from django.utils.translation import gettext as _

from methods.checks.counts import missing_counts, outside_source, repeated_counts
from methods.core.arrays import Booleans
from methods.core.flag_bits import Flags, any_of
from methods.core.flags import Flag
from methods.interpolation.history import History
from popweb.inputs.events import following_moves
from popweb.inputs.loading import Geography
from popweb.inputs.scope import censuses_behind
from popweb.lib.formats import day, some_of
from popweb.results.result import Row


def geography_warnings(
    geography: Geography,
    history: History,
    used: Booleans,
    rows: Sequence[Row],
    dates: Sequence[dt.date],
    flags: Flags,
) -> list[str]:
    """Only about what is shown: `used` marks the areas behind `rows`, and `flags` has a line for each row."""
    censuses, seen = censuses_behind(history.territory.dates, dates), any_of(flags)
    return [
        *source_warnings(geography, history, rows),
        *_unexplained(geography, history, used, censuses),
        *(_not_counted(geography, history, used, censuses) if seen & Flag.MISSING_COUNT else ()),
        *_repeated(geography, history, used, censuses),
        *_joined(geography, used),
        *(_undated_moves(geography, history, used, censuses) if seen & Flag.EVENT_DATE_UNKNOWN else ()),
        *(_together(rows, flags) if seen & Flag.SHOWN_TOGETHER else ()),
    ]


def source_warnings(geography: Geography, history: History, rows: Sequence[Row]) -> list[str]:
    """A source for a few provinces still has a top area, which bears the whole country's name."""
    message = _(
        "This source has no figures for these areas, so the totals above them are of the other areas only: "
        "%(list)s."
    )
    outside = outside_source(geography, history)
    if outside.any():
        shown = np.zeros_like(outside)
        shown[[member for row in rows for member in row.members]] = True
        outside &= geography.tree.below(shown)
    return _listing(message, map(geography.label, np.flatnonzero(outside).tolist()))


def _listing(message: str, labels: Iterable[str]) -> list[str]:
    listed = list(dict.fromkeys(labels))
    return [message % {"list": some_of(listed)}] if listed else []


def _largest_first(geography: Geography, history: History, marked: Booleans) -> list[str]:
    areas = np.flatnonzero(marked)
    people = np.nan_to_num(history.totals.reported[areas]).max(axis=1)
    return [geography.label(area) for area in areas[np.argsort(-people, kind="stable")].tolist()]


def _unexplained(geography: Geography, history: History, used: Booleans, censuses: range) -> list[str]:
    """Such an area may have no figure on any date asked for, and then no flag of its own would show."""
    message = _(
        "These areas appear or vanish with no recorded boundary change: %(list)s. Between those censuses "
        "their people stand in “Not yet assigned”. Record the changes to give them figures of their own."
    )
    # A census day alone is flagged for the intervals on both its sides.
    intervals = censuses[:-1] or range(censuses[0] - 1, censuses[0] + 1)
    marked = used & history.unexplained[:, max(intervals.start, 0) : intervals.stop].any(axis=1)
    return _listing(message, _largest_first(geography, history, marked))


def _not_counted(geography: Geography, history: History, used: Booleans, censuses: range) -> list[str]:
    missing, dates = missing_counts(history), history.territory.dates
    partial = _(
        "These censuses cover only part of the territory: %(list)s. The areas left out keep the figures "
        "that the other censuses give them. Upload their counts if there are any."
    )
    carried = _(
        "These areas were not counted, and are carried on at their neighbours' growth: %(list)s. Upload "
        "their counts, or record the change if an area has ended."
    )
    left_out = [k for k in censuses if missing.partial[k] and history.totals.filled[used, k].any()]
    return [
        *_listing(partial, (day(dates[k]) for k in left_out)),
        *_listing(
            carried, _largest_first(geography, history, used & missing.carried[:, censuses].any(axis=1))
        ),
    ]


def _repeated(geography: Geography, history: History, used: Booleans, censuses: range) -> list[str]:
    message = _(
        "These counts are left out, since the area had ended and its successors hold the same people: "
        "%(list)s. Delete them, or correct the change if the area had not ended."
    )
    return _listing(
        message,
        (
            f"{geography.label(area)} {day(history.territory.dates[k])}"
            for area, k, heirs in repeated_counts(history.territory)
            if k in censuses and used[[area, *heirs]].any()
        ),
    )


def _joined(geography: Geography, used: Booleans) -> list[str]:
    message = _(
        "These codes differ only by a check digit, and are taken to be one area: %(list)s. If they are not, "
        "record the change that links them."
    )
    return _listing(
        message,
        (f"{short} = {code}" for short, code in geography.aliases.items() if used[geography.row_of[code]]),
    )


def _undated_moves(geography: Geography, history: History, used: Booleans, censuses: range) -> list[str]:
    message = _(
        "These areas pass to another parent on an unknown date, taken as halfway between two censuses: "
        "%(list)s. Record each move with its date."
    )
    following = following_moves(geography)
    moves = [
        placement.event
        for index, placement in enumerate(history.placements)
        if index not in following and placement.interval in censuses[:-1]
    ]
    return _listing(
        message, (geography.label(e.target) for e in moves if e.is_move and not e.date and used[e.target])
    )


def _together(rows: Sequence[Row], flags: Flags) -> list[str]:
    message = _(
        "These areas are shown together, since no census counts them apart: %(list)s. To separate them, "
        "state the people or the share that their boundary change moved."
    )
    unions = (index for index, row in enumerate(rows) if len(row.members) > 1)
    together = [rows[index] for index in unions if any_of(flags[index]) & Flag.SHOWN_TOGETHER]
    return _listing(message, (f"{row.name} ({row.code})" for row in together))
