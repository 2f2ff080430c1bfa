"""The checks of a source's totals: who was counted, whether the parts add up, and how fast they grow."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from methods.boundaries.coverage import uncounted
from methods.boundaries.places import Places
from methods.boundaries.territory import ENDING_KINDS, Territory
from methods.checks.check import Check, Examined, Finding
from methods.core.arrays import Booleans
from methods.core.declarations import gettext_noop as _
from methods.core.phrases import Figure, Phrase
from methods.interpolation.history import History
from methods.suggestions.renumbering import renumberings


class MissingCounts(NamedTuple):
    #: For each census: it left out most of the territory.
    partial: Booleans
    #: Areas x censuses, of the other censuses: the area is counted again later, or it is not.
    gaps: Booleans
    carried: Booleans


def missing_counts(history: History) -> MissingCounts:
    totals, territory = history.totals, history.territory
    if not totals.filled.any():
        return MissingCounts(np.zeros(len(territory.dates), dtype=bool), totals.filled, totals.filled)
    partial = uncounted(territory).partial
    counted = territory.tree.add_up(~np.isnan(territory.counts))
    counted_later = np.logical_or.accumulate(counted[:, ::-1], axis=1)[:, ::-1]
    filled = totals.filled & ~partial
    return MissingCounts(partial, filled & counted_later, filled & ~counted_later)


def repeated_counts(territory: Territory) -> list[tuple[int, int, list[int]]]:
    """The area and the census of each, and the successors that hold its people."""
    if territory.repeated is None:
        return []
    heirs = defaultdict(list)
    for event in (event for event in territory.events if event.kind in ENDING_KINDS):
        heirs[event.origin].append(event.target)
    return [(area, k, heirs[area]) for area, k in np.argwhere(territory.repeated).tolist()]


def _shifted(examined: Examined) -> Iterator[Finding]:
    places, _counts, history = examined
    for each in renumberings(places, history):
        for row in (row for run in each.runs for row in each.recoded(run)):
            facts: dict[str, Any] = {"old": places.codes[each.before[row]], "first": each.first}
            people = history.totals.summed[row, each.interval + 1]
            yield Finding(
                (row,), each.last, people, Phrase(_("It had the code %(old)s on %(first)s."), facts)
            )


def outside_source(places: Places, history: History) -> Booleans:
    """The areas that a source never has, where their parent is a sum that lacks a fifth of its areas or more.

    Fewer, like those with a boundary change, are more likely to be of another source's time than left out.
    """
    territory, totals, tree = history.territory, history.totals, history.territory.tree
    is_present = totals.present.any(axis=1)
    has_change = np.zeros(len(tree), bool)
    has_change[[end for event in territory.events for end in (event.origin, event.target)]] = True
    child = (tree.parent >= 0) & (places.area >= 0)
    absent = child & ~is_present & ~has_change
    lacking, having = (
        np.bincount(tree.parent[child & own], minlength=len(tree)) for own in (absent, is_present)
    )
    is_short = (having > 0) & (4 * lacking >= having) & np.isnan(totals.given).all(axis=1)
    return absent & is_short[tree.parent]


def _partial(examined: Examined) -> Iterator[Finding]:
    history = examined.history
    totals, root = history.totals, int(history.territory.tree.levels[0][0])
    for k in np.flatnonzero(missing_counts(history).partial).tolist():
        counted, left_out = (
            totals.lowest[:, k] & side for side in (~totals.filled[:, k], totals.filled[:, k])
        )
        detail = Phrase(
            _("Areas counted: %(counted)s, with %(people)s people. Areas left out: %(left_out)s."),
            {"counted": counted.sum(), "people": totals.given[counted, k].sum(), "left_out": left_out.sum()},
        )
        yield Finding((root,), history.territory.dates[k], totals.given[left_out, k].sum(), detail)


def _unexplained(examined: Examined) -> Iterator[Finding]:
    dates, totals = examined.history.territory.dates, examined.history.totals
    for area, k in np.argwhere(examined.history.unexplained).tolist():
        appears = bool(totals.present[area, k + 1])
        text = (
            _("Not counted on %(first)s; %(people)s people on %(last)s.")
            if appears
            else _("%(people)s people on %(first)s; not counted on %(last)s.")
        )
        people = totals.summed[area, k + appears]
        detail = Phrase(text, {"first": dates[k], "last": dates[k + 1], "people": people})
        yield Finding((area,), dates[k + appears], people, detail)


def _mismatches(examined: Examined) -> Iterator[Finding]:
    dates, totals = examined.history.territory.dates, examined.history.totals
    for area, k in np.argwhere(totals.mismatch).tolist():
        given, parts = totals.given[area, k], totals.of_children[area, k]
        text = _("Its own count is %(given)s, and its parts add up to %(parts)s.")
        yield Finding((area,), dates[k], abs(given - parts), Phrase(text, {"given": given, "parts": parts}))


def _stand_ins(history: History, cells: Booleans, text: str) -> Iterator[Finding]:
    for area, k in np.argwhere(cells).tolist():
        people = history.totals.given[area, k]
        yield Finding((area,), history.territory.dates[k], people, Phrase(text, {"people": people}))


def _carried(examined: Examined) -> Iterator[Finding]:
    text = _("Not counted, and carried on as %(people)s.")
    return _stand_ins(examined.history, missing_counts(examined.history).carried, text)


def _gaps(examined: Examined) -> Iterator[Finding]:
    text = _("Not counted, and interpolated as %(people)s.")
    return _stand_ins(examined.history, missing_counts(examined.history).gaps, text)


def _short(examined: Examined) -> Iterator[Finding]:
    territory = examined.history.territory
    for area, k in [] if territory.short is None else np.argwhere(territory.short).tolist():
        detail = Phrase(_("Its count is a sum that lacks a category."))
        yield Finding((area,), territory.dates[k], territory.counts[area, k], detail)


def _repeated(examined: Examined) -> Iterator[Finding]:
    territory = examined.history.territory
    for area, k, heirs in repeated_counts(territory):
        names = ", ".join(map(examined.places.label, heirs))
        detail = Phrase(_("Its people are counted in %(areas)s."), {"areas": names})
        yield Finding((area,), territory.dates[k], None, detail)


def _growth(examined: Examined) -> Iterator[Finding]:
    history = examined.history
    dates, years = history.territory.dates, np.diff(history.times)
    for areas, k, start, end in history.implausible:
        facts: dict[str, Any] = {"start": start, "end": end, "first": dates[k], "last": dates[k + 1]}
        if start > 0 and end > 0:
            text = _("From %(start)s on %(first)s to %(end)s on %(last)s: %(rate)s per cent a year.")
            detail = Phrase(text, {**facts, "rate": Figure(100 * math.log(end / start) / years[k], 1)})
        else:
            detail = Phrase(_("From %(start)s on %(first)s to %(end)s on %(last)s."), facts)
        yield Finding(tuple(areas), dates[k + 1], abs(end - start), detail)


def _joined(examined: Examined) -> Iterator[Finding]:
    for code in examined.places.aliases:
        detail = Phrase(_("It is also published as %(code)s."), {"code": code})
        yield Finding((examined.places.row_of[code],), None, None, detail)


CHECKS = [
    Check(
        "partial_census",
        _("Censuses of part of the territory"),
        _(
            "The areas left out keep the figures that the other censuses give them. Upload their counts if "
            "there are any. If the date is wrong, undo the upload."
        ),
        _partial,
    ),
    Check(
        "unexplained_area",
        _("Areas that appear or vanish"),
        _(
            "No recorded change says where their people came from or went. Until one does, they stand "
            "between these censuses in a row “Not yet assigned”, so the totals above them do not jump. "
            "Record each change to give the areas figures of their own."
        ),
        _unexplained,
    ),
    Check(
        "shifted_code",
        _("Codes that shift or are swapped"),
        _(
            "Their names pass to other codes between two censuses, so each code's series joins the counts "
            "of two different areas. Record the recodes, or correct the names."
        ),
        _shifted,
    ),
    Check(
        "parent_mismatch",
        _("Parts do not add up"),
        _(
            "Look for a missing or mistyped area. Bottom-up series keep the parts, and top-down series keep "
            "the total."
        ),
        _mismatches,
    ),
    Check(
        "not_counted",
        _("Areas not counted, and carried on"),
        _(
            "A census left these areas out, and none has counted them since. They are taken to grow as their "
            "neighbours do. Upload the count if there is one, or record the change if the area has ended."
        ),
        _carried,
    ),
    Check(
        "missing_count",
        _("Missing counts"),
        _(
            "These areas are counted before and after a census, but not in it. Upload the count if there is "
            "one."
        ),
        _gaps,
    ),
    Check(
        "missing_category",
        _("Counts that lack a category"),
        _(
            "The figures near them may be too low. Upload the category, as 0 if it is empty, or upload the "
            "total."
        ),
        _short,
    ),
    Check(
        "repeated_count",
        _("Repeated counts left out"),
        _(
            "The census still lists these areas after they ended, and their successors hold the same people. "
            "Delete the count, or correct the change if the area had not ended."
        ),
        _repeated,
    ),
    Check(
        "implausible_growth",
        _("Implausible growth"),
        _(
            "It may be real, but it often means a wrong count or an unrecorded boundary change. Areas linked "
            "by changes are taken together."
        ),
        _growth,
    ),
    Check(
        "check_digit",
        _("Codes joined by their check digit"),
        _(
            "Each pair differs only by a last digit, and is taken to be one area, under the longer code. If "
            "so, nothing need be done. If not, record the change that links the two."
        ),
        _joined,
        counts_once=True,
    ),
]
