"""What a reader must know about a figure."""

from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import FlagBits


class Flag(FlagBits):
    """Of a series, and of every result that rests on one."""

    EXTRAPOLATED = (
        "extrapolated",
        _("Extrapolated"),
        _("The date is outside the counts, so the growth of the nearest interval is continued."),
    )
    HELD_CONSTANT = (
        "held_constant",
        _("Held constant"),
        _("The area has one count and no known growth, so that count is repeated."),
    )
    FLOORED_AT_ZERO = (
        "floored_at_zero",
        _("Stopped at zero"),
        _("The line would fall below zero, so the figure stays at zero."),
    )
    ZERO_COUNT = (
        "zero_count",
        _("Count of zero"),
        _("One end of the interval is zero, which no growth rate can reach, so a straight line is used."),
    )
    IMPLAUSIBLE_GROWTH = (
        "implausible_growth",
        _("Implausible growth"),
        _(
            "The counts imply a rise of over 10 per cent a year or a fall of over 7. Look for a wrong count "
            "or an unrecorded boundary change."
        ),
    )
    MISSING_COUNT = (
        "missing_count",
        _("Missing count"),
        _(
            "A count behind the figure is missing from a census, and is interpolated; or it is a sum that "
            "lacks a category, and may be too low."
        ),
    )
    PARENT_MISMATCH = (
        "parent_mismatch",
        _("Parts do not add up"),
        _(
            "An area's own count differs from the sum of the areas within it. Bottom-up keeps the parts, and "
            "top-down keeps the total."
        ),
    )
    UNEXPLAINED_AREA = (
        "unexplained_area",
        _("Appears or vanishes"),
        _(
            "The area appears or vanishes with no recorded boundary change, so it has figures only between "
            "its own counts."
        ),
    )
    UNEXPLAINED_WITHIN = (
        "unexplained_within",
        _("Part is missing"),
        _(
            "An area within this one appears or vanishes with no recorded boundary change. "
            "Between censuses its people are in the row “Not yet assigned”."
        ),
    )
    NOT_ASSIGNED = (
        "not_assigned",
        _("Not yet assigned"),
        _(
            "The parent's own total, less the areas that can be followed from one census to the next. "
            "Record the missing boundary changes, and these people go to their areas."
        ),
    )
    EVENT_YEAR_ONLY = (
        "event_year_only",
        _("Change dated by year"),
        _("Only the year of a boundary change is known, so it is placed on 1 July."),
    )
    EVENT_MONTH_ONLY = (
        "event_month_only",
        _("Change dated by month"),
        _("Only the month of a boundary change is known, so it is placed on the 15th."),
    )
    EVENT_DATE_UNKNOWN = (
        "event_date_unknown",
        _("Undated change"),
        _("A boundary change has no date, so it is placed halfway between the censuses."),
    )
    EVENT_DATE_MOVED = (
        "event_date_moved",
        _("Change moved"),
        _(
            "The date of a boundary change does not fit the counts or the other changes, so it is moved to "
            "the nearest day that does."
        ),
    )
    EVENT_NOT_APPLIED = (
        "event_not_applied",
        _("Change not applied"),
        _("A recorded boundary change could not be applied to these counts, and the figure ignores it."),
    )
    INFERRED_CHANGE = (
        "inferred_change",
        _("Inferred change"),
        _(
            "The figure rests on a boundary change that was inferred, and that nobody has confirmed against "
            "a record."
        ),
    )
    NEGATIVE_TRANSFER = (
        "negative_transfer",
        _("Negative transfer"),
        _(
            "At their common growth rate, the counts imply that people moved against the direction of a "
            "boundary change. The areas probably grew at different rates."
        ),
    )
    SPLIT_ASSUMED = (
        "split_assumed",
        _("Split assumed"),
        _("The counts allow several ways to divide people among these changes. The most even one is used."),
    )
    SHARE_ADJUSTED = (
        "share_adjusted",
        _("Share adjusted"),
        _("The changes would leave an area with nobody for a time, so it keeps its counted share."),
    )
    STATED_NOT_USED = (
        "stated_not_used",
        _("People moved not used"),
        _(
            "The people moved are stated for only some linked changes, or contradict the counts, so they are "
            "worked out from the counts instead."
        ),
    )
    ASSUMED_DISSOLVED = (
        "assumed_dissolved",
        _("Assumed dissolved"),
        _("An area gives up land and is not counted again, so it is taken to end at its last change."),
    )
    CARRIED_BACK = (
        "carried_back",
        _("Carried back"),
        _("The area had other boundaries on this date. The figure is an estimate for its latest ones."),
    )
    EARLIER_BOUNDARIES = (
        "earlier_boundaries",
        _("On earlier boundaries"),
        _("The area had changed or ended by this date. The figure is an estimate for the boundaries chosen."),
    )
    CHANGE_OUTSIDE_COUNTS = (
        "change_outside_counts",
        _("Change outside the counts"),
        _("A boundary change lies between this date and the nearest census, so no count has checked it."),
    )
    SHOWN_TOGETHER = (
        "shown_together",
        _("Shown together"),
        _(
            "No census counts these areas apart, and their change states neither people nor a share. "
            "Record one of them to separate the areas."
        ),
    )
    CROSSES_GROUP = (
        "crosses_group",
        _("Group's territory in doubt"),
        _(
            "A boundary change or an area lies across the group's border, or a listed area has no figures. "
            "The figure may not cover just the territory listed. The warnings name the areas."
        ),
    )
    REPEATED_COUNT = (
        "repeated_count",
        _("Repeated count left out"),
        _("The census still lists an area that had ended. Its people are counted once, in its successors."),
    )
    FOLLOWS_PARENT = (
        "follows_parent",
        _("Follows its parent"),
        _("The area has one count and no known growth, so it changes only as it is fitted to its parent."),
    )
    CONTROL_DISAGREES = (
        "control_disagrees",
        _("Control disagrees"),
        _(
            "Fitting to the source of the larger areas changed a count, or moved the figure by more than a "
            "tenth, or that source's own figures do not add up."
        ),
    )
    PART_OF_PERIOD = (
        "part_of_period",
        _("Part of the period"),
        _(
            "The area existed for only part of the period, and has the person-years of that part. "
            "If it did not exist on the date, its population is 0."
        ),
    )
    OVERSHOOT = (
        "overshoot",
        _("Overshoot"),
        _(
            "The curve passes above or below both neighbouring counts. Under monotone, only a sum or an "
            "adjusted figure can."
        ),
    )
    END_INTERVAL = (
        "end_interval",
        _("End of the series"),
        _("In the first and last intervals the curve has counts on one side only, and is less sure."),
    )
    TOO_FEW_COUNTS = (
        "too_few_counts",
        _("Too few counts"),
        _("The area has too few successive counts above zero for this curve, so the exponential is used."),
    )
    CURVE_UNSTABLE = (
        "curve_unstable",
        _("Unstable curve"),
        _("The curve would swing far from the counts, so the exponential is used."),
    )
    NOT_FOLLOWED = (
        "not_followed",
        _("No series to follow"),
        _("The earlier series lacks the area or does not span the interval, so the exponential is used."),
    )
    FOLLOWED_TOO_LOW = (
        "followed_too_low",
        _("Earlier series too low"),
        _("The earlier series is zero or under half the count, so a straight line is used."),
    )
    POSTCENSAL = (
        "postcensal",
        _("Carried forward"),
        _("The last count plus the births, deaths and migration since. No later count has checked it."),
    )
    NO_COMPONENTS = (
        "no_components",
        _("No components"),
        _(
            "Births or deaths are not registered for the whole period in this area, or in one that it adds "
            "up or is fitted to, so the exponential is used there. A balance names the missing days."
        ),
    )
    NO_MIGRATION = (
        "no_migration",
        _("Migration taken as zero"),
        _(
            "Migration is not registered for all or part of the period. Between counts it is spread with the "
            "gap; after the last count it is left out."
        ),
    )
    COMPONENTS_BRIDGED = (
        "components_bridged",
        _("Hole in the components"),
        _("Some days are not registered. They take the daily figures of a period within a year of them."),
    )


EVENT_DATE_FLAGS = (
    Flag.EVENT_YEAR_ONLY | Flag.EVENT_MONTH_ONLY | Flag.EVENT_DATE_UNKNOWN | Flag.EVENT_DATE_MOVED
)


class FurtherFlags(FlagBits):
    """Of one kind of result, whose figures carry those of `Flag` too. Two kinds may use the same bits."""

    @classmethod
    def inherited(cls) -> list[FlagBits]:
        return list(Flag)
