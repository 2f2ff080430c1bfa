"""The forms of control totals and of a calibration."""

import datetime as dt
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from methods.core.dates import FREQUENCIES, MOMENTS
from popweb.inputs.scope import When
from popweb.series.fields import DayField, OptionField, SourceField
from popweb.series.forms import CHOSEN, TICKED, series_field
from popweb.tabular.code_pages import CODE_PAGES
from popweb.timeline.forms import TimelineForm, TimelineOptionsForm


class ControlsForm(TimelineForm):
    """A series by category with a survey's defaults: mid-months, by spline."""

    source = SourceField(label=_("Totals from"))
    every = OptionField(FREQUENCIES, "month", label=_("Every"))
    at = OptionField(MOMENTS, "mid", label=_("On its"))
    method = series_field("method", default="spline")
    fieldwork_from = DayField(label=_("Or fieldwork from"))
    fieldwork_to = DayField(label=_("Fieldwork until"), help_text=_("This gives one date: the middle day."))

    folded = (
        "grouping",
        *CHOSEN,
        "projection_method",
        "control",
        "every",
        "at",
        "level",
        "dates",
        *TICKED,
        "person_years",
        "follow",
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        first, last = data.get("fieldwork_from"), data.get("fieldwork_to")
        if (first or last) and not (first and last and first <= last):
            self.add_error(
                "fieldwork_to", _("Give the first and the last day of the fieldwork, in that order.")
            )
        elif first and data.get("dates"):
            self.add_error("dates", _("Give either these dates or a start and an end, not both."))
        return data

    def when(self) -> When:
        first: dt.date | None = self.cleaned_data["fieldwork_from"]
        return When((first + (self.cleaned_data["fieldwork_to"] - first) // 2,)) if first else super().when()


class CalibrateForm(TimelineOptionsForm):
    date = DayField(label=_("Date"), required=True, help_text=_("Usually the middle day of the fieldwork."))
    code_column = forms.CharField(label=_("Column of area codes"))
    weight_column = forms.CharField(label=_("Column of weights"))
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        choices=[("", "–"), *((page, page) for page in CODE_PAGES)],
        required=False,
        help_text=_("Only for a text file that is not in Unicode, such as gb18030 for GBK."),
    )

    # Weights are fitted to the figures alone.
    intervals = None

    folded = (
        *CHOSEN,
        "projection_method",
        "control",
        *(name for name in TICKED if name != "intervals"),
        "follow",
        "encoding",
    )

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.fields["level"].help_text = _("Records of smaller areas count towards their area at this level.")

    def when(self) -> When:
        return When((self.cleaned_data["date"],))
