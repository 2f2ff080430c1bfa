"""What a reader must know about a projected figure."""

import numpy as np

from methods.ages import options
from methods.core.arrays import Booleans
from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import Flags
from methods.core.flags import FurtherFlags


class ProjectionFlag(FurtherFlags):
    USED_LIN_EXP = (
        "used_lin_exp",
        _("Linear or exponential used"),
        _("The method does not apply here, so the area grows linearly or declines exponentially."),
    )
    USED_CONSTANT_SHARE = (
        "used_constant_share",
        _("Constant share used"),
        _("The method does not apply here, so the area keeps its share of its parent."),
    )
    SHORT_HISTORY = (
        "short_history",
        _("Short history"),
        _("The area has fewer counts than the method needs."),
    )
    ZERO_IN_BASE = ("zero_in_base", _("Count of zero"), _("The method cannot work from a count of zero."))
    OUTSIDE_BOUNDS = (
        "outside_bounds",
        _("Outside the bounds"),
        _("A count or a share is not between the bounds."),
    )
    FLAT_PARENT = (
        "flat_parent",
        _("Flat parent"),
        _("The parent hardly changed, so there is no growth to share out."),
    )
    NO_USABLE_CURVE = (
        "no_usable_curve",
        _("No usable curve"),
        _("No curve of this kind passes through the counts, or the one that does explodes."),
    )
    NO_PARENT = (
        "no_parent",
        _("No parent"),
        _("The method shares out a parent's figure, and the sharing starts here."),
    )
    BROKEN_ASSUMPTION = (
        "broken_assumption",
        _("Assumption broken"),
        _("The curve should level off, but the counts speed up or change direction."),
    )
    BETWEEN_STEPS = (
        "between_steps",
        _("Between steps"),
        _(
            "The counts change direction, so the curve exists only at whole steps. This figure is between "
            "two."
        ),
    )
    RATE_COMPOUNDED = (
        "rate_compounded",
        _("Rate compounded"),
        _("The method's own rule would leave nobody, so the share's falling rate is compounded."),
    )
    TREND_REVERSED = (
        "trend_reversed",
        _("Trend reversed"),
        _("The parent goes against the areas' past growth, which the method turns round or cancels."),
    )
    SHORT_BASE = (
        "short_base",
        _("Short base"),
        _("The method looks as far back as it looks ahead, and the counts do not go back so far."),
    )
    ONLY_CHILD = ("only_child", _("Only area"), _("The area is all of its parent, and takes its figure."))
    CAPPED_AT_PARENT = (
        "capped_at_parent",
        _("Capped"),
        _("The share would pass the whole of the parent, and is held there."),
    )
    STRONGLY_PRORATED = (
        "strongly_prorated",
        _("Strongly prorated"),
        _("Fitting to the parent moved the method's own figure by more than a tenth."),
    )
    BASE_CARRIED_BACK = (
        "base_carried_back",
        _("Base carried back"),
        _("An earlier count behind the figure is an estimate for the latest boundaries."),
    )
    TINY_AREA = (
        "tiny_area",
        _("Tiny area"),
        _("The area has under 100 people, so a few families move the figure."),
    )
    LONG_HORIZON = (
        "long_horizon",
        _("Long horizon"),
        _("The date is more than 15 years after the last census."),
    )
    FROM_SOURCE = (
        "from_source",
        _("Official figure"),
        _("The figure is taken from the source of the larger areas."),
    )
    SOURCE_DISAGREES = (
        "source_disagrees",
        _("Source disagrees"),
        _(
            "The source of the larger areas differs from its own sums, or from the last census by over 1 per "
            "cent, plus 1 for each year by which it starts later."
        ),
    )
    FIXED = (
        "fixed",
        _("Fixed"),
        _("The analyst's own figure, or the path to it or on from it. The notes give the reason."),
    )
    REFITTED = ("refitted", _("Refitted"), _("Moved to make room for the analyst's figure of another area."))
    SCORED_AS_UNION = (
        "scored_as_union",
        _("Scored together"),
        _("These areas exchanged land, so they are scored as one."),
    )
    NOBODY_COUNTED = (
        "nobody_counted",
        _("Nobody counted"),
        _("The census found nobody, so there is no percentage error."),
    )
    NO_INPUTS = (
        "no_inputs",
        _("Inputs missing"),
        _("The area, or one within it, lacks an input of the method, or has too few dates of it."),
    )
    AGES_SPLIT = options.AGES_SPLIT
    AGES_BORROWED = (
        "ages_borrowed",
        _("Ages borrowed"),
        _(
            "A census has no complete counts by sex and age for the area, or for one within it, so those of "
            "a larger area are used."
        ),
    )
    INPUT_EXTENDED = (
        "input_extended",
        _("Indicator extended"),
        _(
            "The date is over a year after an indicator's last value. Dwellings, household size and "
            "employment continue their trend, and other indicators stay as they were."
        ),
    )
    INPUTS_RECAST = (
        "inputs_recast",
        _("Inputs from other boundaries"),
        _("The method's inputs, or the source's figures, are added up or shared across a boundary change."),
    )
    SPECIAL_CENSUS = (
        "special_census",
        _("Special census"),
        _("A later census counted this area, or one within it. The projection passes through its count."),
    )


def add_flag(flags: Flags, where: Booleans, flag: int) -> None:
    """In place. It visits only the cells flagged, which matters once flags are Python's integers."""
    if np.any(where):
        np.bitwise_or(flags, np.array(int(flag), flags.dtype), out=flags, where=where)
