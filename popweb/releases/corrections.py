"""Every correction to popweb that changed figures or flags, and where in a release it can show.

A release records the corrections that its version had. To add one, put it at the end of `CORRECTIONS` under
a new id, with the narrowest reach that holds: any difference within that reach is put down to it.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from django.utils.translation import gettext_lazy as _

from methods.ages.labels import NotAnAge, is_age_dimension
from methods.boundaries.coverage import uncounted
from methods.boundaries.places import UNASSIGNED_SUFFIX
from methods.controls.census_ages import CensusAges
from methods.core.arrays import Booleans
from methods.core.segments import INTERVALS
from popweb.releases.reach import Reach

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Correction(NamedTuple):
    #: Releases store it, so it never changes.
    id: str
    title: "StrOrPromise"
    #: What was wrong, and what is done now.
    text: "StrOrPromise"
    reach: Callable[[Reach], Booleans]
    #: If it changed only flags: the codes that it adds, and those that it takes away.
    adds: tuple[str, ...] = ()
    removes: tuple[str, ...] = ()


def _unassigned(reach: Reach) -> Booleans:
    """A projection never had the fault. On comparable boundaries the row may be that of a union."""
    found = reach.nowhere()
    is_new = np.array([row.code.endswith(UNASSIGNED_SUFFIX) for row in reach.differences.rows])
    for interval, pieces in enumerate(reach.history.segments[INTERVALS] if reach.series else ()):
        within = (reach.censuses[interval] < reach.days) & (reach.days < reach.censuses[interval + 1])
        if len(pieces.holders):
            found |= reach.around(pieces.area[pieces.unassigned], within) | is_new[:, None] & within
    return found


def _census_days(reach: Reach) -> Booleans:
    return np.isin(reach.days, reach.censuses) & ~reach.differences.figures


def _top_down(reach: Reach) -> Booleans:
    return reach.nowhere() | reach.is_top_down


def _held_constant(reach: Reach) -> Booleans:
    return _top_down(reach) & reach.differences.have(reach.differences.gained, ["follows_parent"])


def _unexplained_nearby(reach: Reach) -> Booleans:
    return _top_down(reach) & reach.history.unexplained.any()


def _outside_counts(reach: Reach) -> Booleans:
    found, history = reach.nowhere(), reach.history
    is_latest = bool(reach.series and reach.series.boundaries == "latest")
    for outside, on in (
        (history.before, reach.days < reach.censuses[0]),
        (history.after, (reach.days > reach.censuses[-1]) | is_latest),
    ):
        found |= reach.around(
            (area for p in outside.applied for area in (p.event.origin, p.event.target)), on
        )
    return found


def _not_counted(reach: Reach) -> Booleans:
    left_out, partial = uncounted(reach.territory)
    return reach.around(np.flatnonzero((left_out | reach.history.totals.filled & partial).any(axis=1)))


def _reused_codes(reach: Reach) -> Booleans:
    area = reach.geography.area
    later = np.flatnonzero((area[1:] == area[:-1]) & (area[1:] >= 0)) + 1
    return reach.around([*later, *(later - 1)])


def _still_listed(reach: Reach) -> Booleans:
    repeated = reach.territory.repeated
    return reach.around(() if repeated is None else np.flatnonzero(repeated.any(axis=1)))


def _check_digits(reach: Reach) -> Booleans:
    return reach.around(reach.geography.row_of[code] for code in reach.geography.aliases)


def _age_groups(reach: Reach) -> Booleans:
    """Totals never had the fault."""
    differ = False
    for name in filter(is_age_dimension, reach.series.by if reach.series else ()):
        with suppress(NotAnAge):
            ages = CensusAges(reach.counts, name, finest=False)
            differ |= ages.differ or any(column.dimension != name for column in ages.columns.values())
    return (
        reach.nowhere() | np.array([differ and bool(row.category) for row in reach.differences.rows])[:, None]
    )


CORRECTIONS = [
    Correction(
        "unassigned",
        _("A total no longer jumps for want of a boundary change"),
        _(
            "Where an area appeared or vanished with no recorded change, its people were missing between "
            "censuses, or were spread over its neighbours. Its parent now follows its own totals, and the "
            "difference is in the row “Not yet assigned”."
        ),
        _unassigned,
    ),
    Correction(
        "census-day-flags",
        _("Flags on the day of a census"),
        _("A census day showed a growth rate without that rate's flags. It now has them."),
        _census_days,
        adds=(
            *("zero_count", "implausible_growth", "missing_count", "end_interval", "too_few_counts"),
            *("curve_unstable", "not_followed", "followed_too_low"),
            *("no_components", "no_migration", "components_bridged"),
        ),
    ),
    Correction(
        "follows-parent",
        _("A figure that changes is no longer flagged as held constant"),
        _(
            "Top-down, an area with one count changes as it is fitted to its parent. "
            "Its flag is now “Follows its parent”."
        ),
        _held_constant,
        adds=("follows_parent",),
        removes=("held_constant",),
    ),
    Correction(
        "unexplained-nearby",
        _("The flag “Covers a missing area” is retired"),
        _(
            "Top-down, it marked the neighbours of an area that appeared or vanished with no recorded "
            "change. They no longer take a share of its people."
        ),
        _unexplained_nearby,
        removes=("unexplained_nearby", "unexplained_within"),
    ),
    Correction(
        "outside-counts",
        _("Boundary changes outside the counts"),
        _("Changes after the last census, or before the first, were not applied. They now are."),
        _outside_counts,
    ),
    Correction(
        "not-counted",
        _("An area that was not counted has not ended"),
        _(
            "A census of only part of the territory was read as the end of all the other areas. "
            "They are now carried on, and flagged."
        ),
        _not_counted,
    ),
    Correction(
        "reused-codes",
        _("Codes that were reused, shifted or restored"),
        _(
            "A code was taken to mean one place for ever. It now means the place that had it on each date, "
            "and a restored area keeps its earlier counts."
        ),
        _reused_codes,
    ),
    Correction(
        "still-listed",
        _("An area that had ended was counted twice"),
        _("A census listed it beside the areas that had taken its people. They are now counted once."),
        _still_listed,
    ),
    Correction(
        "check-digits",
        _("Codes with and without a check digit"),
        _("They were read as two areas, one that vanished and one that appeared. They are now one."),
        _check_digits,
    ),
    Correction(
        "age-groups",
        _("Censuses with different age groups"),
        _(
            "A group that only some censuses had grew from nobody, or shrank to nobody, and a census that "
            "called its ages by another name was passed over. The finest groups that all share are now used."
        ),
        _age_groups,
    ),
    Correction(
        "followed-through-parent",
        _("Areas that follow an earlier series through their parent"),
        _(
            "Top-down, Das Gupta's method flagged them as having no series to follow. They take their "
            "parent's shape, and are no longer flagged."
        ),
        _top_down,
        removes=("not_followed",),
    ),
]
