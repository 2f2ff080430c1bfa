"""What a reader must know about a category's figure."""

from methods.ages import options
from methods.core.declarations import gettext_noop as _
from methods.core.flags import FurtherFlags


class ControlFlag(FurtherFlags):
    SHARES_EXTRAPOLATED = (
        "shares_extrapolated",
        _("Shares extrapolated"),
        _("The date is outside the censuses of the categories, so each continues at its last rate."),
    )
    SHARES_HELD = ("shares_held", _("Shares held"), _("The shares are those of a single census."))
    SHARES_BORROWED = (
        "shares_borrowed",
        _("Shares of a larger area"),
        _("The categories were counted only for a larger area, whose shares are used."),
    )
    SHARES_RECAST = (
        "shares_recast",
        _("Shares from other boundaries"),
        _("A census counted the categories on other boundaries, so the shares are estimates."),
    )
    CATEGORY_ASSUMED_ZERO = (
        "category_assumed_zero",
        _("Category taken as empty"),
        _("The area has no count in a category, and is taken to have nobody in it. If so, upload a 0."),
    )
    CROSS_ASSUMED = (
        "cross_assumed",
        _("Cross assumed"),
        _("The two dimensions were not counted together, and are taken to be independent."),
    )
    TARGET_MISSED = (
        "target_missed",
        _("Target missed"),
        _("The empty cells left no way to meet a category's target, so the nearest figure is used."),
    )
    SOURCES_DIFFER = (
        "sources_differ",
        _("Sources differ"),
        _("The shares come from far more people, or far fewer, than they are applied to."),
    )
    SHARES_ESTIMATED = (
        "shares_estimated",
        _("Shares estimated"),
        _("A census did not count the area, so its shares come from its other censuses or its neighbours."),
    )
    AGES_SPLIT = options.AGES_SPLIT
