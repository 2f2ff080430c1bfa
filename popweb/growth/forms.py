"""From a page's address or a command's flags to a request for rates, a balance or a calculation."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from methods.core.dates import DAY_COUNTS
from popweb.growth.calculator import Calculation
from popweb.growth.request import GrowthRequest
from popweb.registry.models import MAX_POPULATION
from popweb.series.fields import DayField, GroupingField, SpanField
from popweb.series.forms import OPTIONS, RequestForm, WhereForm, series_field


class RatesForm(WhereForm):
    # "from" is a Python keyword.
    vars()["from"] = SpanField(_("From"))
    to = SpanField(_("To"), is_end=True)
    grouping = GroupingField()
    corrected = series_field(
        "corrected",
        explanation=gettext_noop(
            "Use the source's omission rates and corrected figures instead of the counts."
        ),
    )

    folded: tuple[str, ...] = ("grouping", "source", "day_count", "corrected")

    def request(self) -> GrowthRequest:
        data = self.cleaned_data
        options = {
            name: data[name] for name in ("day_count", "corrected", "reconcile", "grouping") if name in data
        }
        return GrowthRequest(self.where(), data["from"], data["to"], **options)


class BalanceForm(RatesForm):
    reconcile = series_field("reconcile", default=GrowthRequest.reconcile)

    folded = (*RatesForm.folded, "reconcile")


def _people(label: Any, required: bool = True) -> forms.FloatField:
    return forms.FloatField(label=label, required=required, min_value=0, max_value=MAX_POPULATION)


class CalculatorForm(RequestForm):
    vars()["from"] = DayField(label=_("First date"), required=True)
    start = _people(_("First population"))
    to = DayField(label=_("Second date"), required=True)
    end = _people(_("Second population"))
    on = DayField(label=_("Find the population on"))
    size = _people(_("Find when it reaches"), required=False)
    day_count = OPTIONS["day_count"]
    present = forms.RegexField(
        r"^[0-9]{1,11}( +[0-9]{1,11})*$",
        label=_("People present"),
        required=False,
        strip=True,
        max_length=2000,
        help_text=_(
            "For person-years: those in each equal part of the period, such as 5 4 3 1 for four quarters."
        ),
        error_messages={"invalid": _("Write whole numbers with spaces between them.")},
    )

    folded = ("day_count", "present")

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        years = None if self.errors else DAY_COUNTS[data["day_count"]].years
        if years and years(data["from"]) >= years(data["to"]):
            self.add_error("to", _("The second date must be later than the first, by this day count."))
        return data

    def calculation(self) -> Calculation:
        data, names = self.cleaned_data, ("from", "start", "to", "end", "day_count", "on", "size")
        given = [*(data[name] for name in names), list(map(int, data["present"].split()))]
        return Calculation(*given)
