"""The form of a pyramid: a series by sex and age, on one date or two."""

from dataclasses import fields

from django.utils.translation import gettext_lazy as _

from popweb.inputs.scope import When
from popweb.pyramids.answer import PyramidRequest
from popweb.series.fields import AgesField, DayField, GroupingField
from popweb.series.forms import OPTIONS, WhereForm, series_field
from popweb.timeline.forms import TimelineForm

_OF_A_SERIES = ("age_method", "age_split", "spread_unstated", "method", "extrapolate", "corrected")


class PyramidForm(WhereForm):
    date = DayField(label=_("Date"), help_text=_("Past or future. By default, the last census."))
    compare = DayField(label=_("Compared with"), help_text=_("A second date, drawn as an outline."))
    ages = AgesField()
    boundaries = series_field("boundaries", default="latest")
    vars().update({name: OPTIONS[name] for name in _OF_A_SERIES})
    projection_method = TimelineForm.base_fields["projection_method"]
    child_woman_ratio = TimelineForm.base_fields["child_woman_ratio"]
    shares_from = TimelineForm.base_fields["shares_from"]
    grouping = GroupingField()

    folded = (
        "grouping",
        "ages",
        "boundaries",
        *_OF_A_SERIES,
        "projection_method",
        "child_woman_ratio",
        "source",
        "shares_from",
        "level",
    )

    def request(self) -> PyramidRequest:
        given = {
            each.name: self.cleaned_data[each.name]
            for each in fields(PyramidRequest)
            if each.name in self.fields
        }
        return PyramidRequest(when=When(), where=self.where(), **given)
