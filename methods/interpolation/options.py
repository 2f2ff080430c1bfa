"""The options of a series."""

from dataclasses import dataclass

from methods.core.dates import DAY_COUNTS
from methods.core.declarations import Choice, Options, by_id, option
from methods.core.declarations import gettext_noop as _
from methods.interpolation.catalogue import CURVES

BOUNDARIES = by_id(
    Choice("historical", _("Historical"), _("Each area as it was on each date.")),
    Choice(
        "latest",
        _("Latest"),
        _("The areas after the last recorded change, carried back. Figures before a change are estimates."),
    ),
    Choice(
        "comparable",
        _("Comparable"),
        _("Areas that exchanged land are joined, so that no boundary ever changes."),
    ),
    Choice(
        "comparable-period",
        _("Comparable within the dates"),
        _("Only the areas that exchanged land between the first and the last date asked for are joined."),
    ),
)
RECONCILIATIONS = by_id(
    Choice(
        "bottom-up", _("Bottom-up"), _("The smallest areas are estimated, and larger ones are their sums.")
    ),
    Choice(
        "top-down",
        _("Top-down"),
        _("Larger areas are estimated from their own counts, and smaller ones fitted to them."),
    ),
)
CARRYING_BACK = by_id(
    Choice(
        "group-rate",
        _("At the group's rate"),
        _("Areas that exchanged land are taken to have grown alike between the two censuses."),
    ),
    Choice(
        "trend",
        _("By each area's trend"),
        _("Of areas that exchanged land, those that grew faster later are taken to have done so then."),
    ),
)


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(Options):
    method: str = option("exponential", _("Method"), choices=CURVES)
    boundaries: str = option("historical", _("Boundaries"), choices=BOUNDARIES, takes_date=True)
    carry_back: str = option("group-rate", _("Carrying back"), choices=CARRYING_BACK)
    reconcile: str = option("bottom-up", _("Adding up"), choices=RECONCILIATIONS)
    day_count: str = option("actual", _("Day count"), choices=DAY_COUNTS)
    extrapolate: bool = option(
        False,
        _("Allow extrapolation"),
        _("Outside the counts, continue the nearest interval's growth. This is not a projection."),
    )
    intervals: bool = option(
        False,
        _("80 per cent intervals"),
        _("Give each figure between the counts a range that holds the true one about four times in five."),
    )
