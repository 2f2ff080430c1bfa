"""The flags of a balance, in plain words."""

from django.utils.translation import gettext_lazy as _

from methods.growth.flags import BalanceFlag

BALANCE_WORDS = {
    BalanceFlag.BIRTHS_OR_DEATHS_MISSING: (
        _("Births or deaths missing"),
        _(
            "They are not registered for every day and every area within this one, so there is no expected "
            "population."
        ),
    ),
    BalanceFlag.MIGRATION_MISSING: (
        _("Migration left out"),
        _(
            "Migration is not registered for every day and every area within this one, so the gap includes "
            "all of it."
        ),
    ),
    BalanceFlag.PERIOD_PRORATED: (
        _("Period divided"),
        _("A date falls inside a registered period, whose figures are shared out evenly over its days."),
    ),
    BalanceFlag.COMPONENTS_MISMATCH: (
        _("Components do not add up"),
        _("The area's own components differ from the sum of those within it. Its own are used."),
    ),
    BalanceFlag.AREAS_JOINED: (
        _("Areas joined"),
        _("People passed between these areas in a boundary change, so they are balanced together."),
    ),
    BalanceFlag.EXPECTED_NEGATIVE: (
        _("More left than there were"),
        _("The components would take the population below zero. Check them and the first count."),
    ),
}
