"""The methods and options of a series, each declared once for forms, commands and workbooks."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Choice(NamedTuple):
    name: "StrOrPromise"
    #: What it assumes, and what it needs.
    explanation: "StrOrPromise" = ""
    reference: str = ""


Choices = dict[str, Choice]

SADINLE = "Sadinle (2008), Metodología para interpolar tamaños poblacionales"
MERA = (
    "Mera (2012), Estimaciones de población en fechas específicas para la expansión de encuestas en hogares"
)

CURVES: Choices = {
    "exponential": Choice(
        _("Exponential"),
        _("Each area grows at a constant rate from one count to the next."),
        SADINLE,
    ),
    "geometric": Choice(
        _("Geometric"),
        _("The same figures as exponential, with the rate stated as compounded once a year."),
        SADINLE,
    ),
    "linear": Choice(
        _("Linear"), _("Each area gains the same number of people every year from one count to the next.")
    ),
    "spline": Choice(
        _("Spline"),
        _("A smooth curve whose growth rate has no steps. It needs three counts, and suits annual sources."),
        MERA,
    ),
    "monotone": Choice(
        _("Monotone"),
        _("A smooth curve that stays between each count and the next. It needs three counts."),
    ),
    "karup-king": Choice(
        "Karup-King", _("A classical smooth curve. It needs four or more equally spaced counts."), MERA
    ),
    "das-gupta": Choice(
        "Das Gupta",
        _("Keeps the shape of an earlier series, and spreads its error so that it meets the counts."),
    ),
    "components": Choice(
        _("Components"),
        _(
            "Follows the registered births, deaths and migration, after the last count too. "
            "Between counts, the gap at the second is spread over the interval."
        ),
    ),
}

BOUNDARIES: Choices = {
    "historical": Choice(_("Historical"), _("Each area as it was on each date.")),
    "latest": Choice(
        _("Latest"), _("The areas of the last count, carried back. Figures before a change are estimates.")
    ),
    "comparable": Choice(
        _("Comparable"), _("Areas that exchanged land are joined, so that no boundary ever changes.")
    ),
}

RECONCILIATIONS: Choices = {
    "bottom-up": Choice(
        _("Bottom-up"), _("The smallest areas are estimated, and larger ones are their sums.")
    ),
    "top-down": Choice(
        _("Top-down"), _("Larger areas are estimated from their own counts, and smaller ones fitted to them.")
    ),
}

DAY_COUNTS: Choices = {
    "actual": Choice(_("Actual days"), _("Time is measured in calendar days.")),
    "century-month": Choice(
        _("Equal months"), _("Every month is a twelfth of a year, divided among its days.")
    ),
    "months": Choice(_("Whole months"), _("Every month is a twelfth of a year, and the day is ignored.")),
    "celade": Choice("CELADE", _("Each past month is a twelfth of a year, and each day is 1/365.")),
}

FREQUENCIES: Choices = {
    "month": Choice(_("Month")),
    "quarter": Choice(_("Quarter")),
    "half": Choice(_("Half-year")),
    "year": Choice(_("Year")),
}

MOMENTS: Choices = {
    "start": Choice(_("First day")),
    "mid": Choice(_("Middle")),
    "end": Choice(_("Last day")),
}

EVENT_KINDS: Choices = {
    "segregation": Choice(_("Segregation"), _("A new area is made from part of another.")),
    "merger": Choice(_("Merger"), _("An area ends, and its people pass to another.")),
    "transfer": Choice(_("Transfer"), _("Land passes between two areas that both go on.")),
    "recode": Choice(_("Recode"), _("The same area takes a new code, or moves to another parent.")),
}
