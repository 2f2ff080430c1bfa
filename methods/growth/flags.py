"""What a reader must know about a balance."""

from methods.core.declarations import gettext_noop as _
from methods.core.flags import FurtherFlags


class BalanceFlag(FurtherFlags):
    BIRTHS_OR_DEATHS_MISSING = (
        "births_or_deaths_missing",
        _("Births or deaths missing"),
        _(
            "They are not registered for every day and every area within this one, so there is no expected "
            "population."
        ),
    )
    MIGRATION_MISSING = (
        "migration_missing",
        _("Migration left out"),
        _(
            "Migration is not registered for every day and every area within this one, so the gap includes "
            "all of it."
        ),
    )
    PERIOD_PRORATED = (
        "period_prorated",
        _("Period divided"),
        _("A date falls inside a registered period, whose figures are shared out evenly over its days."),
    )
    COMPONENTS_MISMATCH = (
        "components_mismatch",
        _("Components do not add up"),
        _("The area's own components differ from the sum of those within it. Its own are used."),
    )
    AREAS_JOINED = (
        "areas_joined",
        _("Areas joined"),
        _("People passed between these areas in a boundary change, so they are balanced together."),
    )
    EXPECTED_NEGATIVE = (
        "expected_negative",
        _("More left than there were"),
        _("The components would take the population below zero. Check them and the first count."),
    )
