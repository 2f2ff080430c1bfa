"""The pages that have help. It is made from their forms, so it lists what they offer."""

from typing import TYPE_CHECKING, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from popweb.crosswalks.forms import CrosswalkForm
from popweb.growth.forms import BalanceForm, CalculatorForm, RatesForm
from popweb.projections.forms import BacktestForm, ProjectionForm
from popweb.pyramids.forms import PyramidForm
from popweb.surveys.forms import CalibrateForm, ControlsForm
from popweb.timeline.forms import TimelineForm

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Topic(NamedTuple):
    title: "StrOrPromise"
    form: type[forms.Form]
    #: The page of docs/methods/ that has its formulas.
    method: str


#: By the route of the page.
TOPICS = {
    "series": Topic(_("Explorer"), TimelineForm, "series"),
    "pyramid": Topic(_("Pyramid"), PyramidForm, "ages"),
    "project": Topic(_("Projection"), ProjectionForm, "projections"),
    "backtest": Topic(_("Backtest"), BacktestForm, "accuracy"),
    "control-totals": Topic(_("Control totals"), ControlsForm, "control-totals"),
    "calibrate": Topic(_("Calibrate weights"), CalibrateForm, "control-totals"),
    "rates": Topic(_("Growth rates"), RatesForm, "growth"),
    "balance": Topic(_("Balancing equation"), BalanceForm, "growth"),
    "crosswalk": Topic(_("Crosswalk"), CrosswalkForm, "crosswalks"),
    "calculator": Topic(_("Calculator"), CalculatorForm, "growth"),
}

_SPAN = _(
    "A year (2010), a month (2010-06) or a day (2010-06-30). A year or a month is included whole. "
    "Leave it empty to take the dates of the censuses."
)
#: For the fields whose pages have no room to explain them, by parameter.
EXPLANATIONS = {
    "source": _(
        "A dataset can hold several runs of figures, such as the censuses and an official projection. "
        "The figures start from the one chosen here."
    ),
    "level": _(
        "Only the areas of one level, such as the municipalities. With an area chosen, those within it."
    ),
    "from": _SPAN,
    "to": _SPAN,
    "every": _("The step between one date and the next."),
    "at": _("The day within each step. Mid-year figures are the usual denominators of yearly rates."),
    "target": _("The census that the methods must project, from the earlier ones alone."),
}
