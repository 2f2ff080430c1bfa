"""The forms of control totals and of a calibration."""

import datetime as dt
import re
from dataclasses import fields
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from methods.ages.labels import is_age_dimension
from methods.controls.calibration import Trim
from methods.controls.weighting import MIN_RECORDS, read_margins, read_trim
from methods.core.dates import FREQUENCIES, MOMENTS
from popweb.inputs.scope import When
from popweb.series.fields import DayField, OptionField, RepeatedField, SourceField
from popweb.series.forms import CHOSEN, TICKED, series_field
from popweb.surveys.request import CalibrationRequest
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
        "child_woman_ratio",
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


class MarginsField(RepeatedField):
    """Between commas, or ticked on a page."""

    def clean(self, value: Any) -> tuple[tuple[str, ...], ...]:
        try:
            margins = read_margins(super().clean(value))
        except ValueError:
            margins = [()]
        if not all(1 <= len(margin) <= 2 for margin in margins):
            raise forms.ValidationError(
                _("A margin is one dimension, or two with a colon. Write two margins as sex:age_group,zone.")
            )
        return tuple(margins)


def _pairs(text: str, example: str) -> dict[str, str]:
    """Of "a=b,c=d". A comma that no equals sign follows is part of a name."""
    pairs = [part.partition("=") for part in re.split(",(?=[^,]*=)", text)]
    if not all(name.strip() and value.strip() for name, _sign, value in pairs):
        raise forms.ValidationError(_("Write it as %(example)s."), params={"example": example})
    return {name.strip(): value.strip() for name, _sign, value in pairs}


class CalibrateForm(TimelineOptionsForm):
    date = DayField(label=_("Date"), required=True, help_text=_("Usually the middle day of the fieldwork."))
    code_column = forms.CharField(label=_("Column of area codes"))
    weight_column = forms.CharField(label=_("Column of weights"))
    margins = MarginsField(
        "DIM[:DIM],DIM",
        label=_("Margins"),
        widget=forms.CheckboxSelectMultiple,
        help_text=_("The weights add up to each of these in every area. Several are met by raking."),
    )
    trim = forms.CharField(
        label=_("Limits of the factors"),
        required=False,
        help_text=_("The least and the greatest factor, such as 0.5,2."),
    )
    trim.metavar = "LO,HI"  # type: ignore[attr-defined]
    household_column = forms.CharField(
        label=_("Column of households"),
        required=False,
        help_text=_("A household's members get one weight. If it takes several columns, put commas between."),
    )
    min_records = forms.IntegerField(
        label=_("Fewest records in a cell"),
        min_value=1,
        max_value=1_000_000,
        initial=str(MIN_RECORDS),
        help_text=_("A cell with fewer is reported as thin."),
    )
    merge_thin = forms.BooleanField(
        label=_("Merge thin cells"),
        required=False,
        help_text=_("Each thin or empty cell joins a neighbouring category of its area."),
    )
    columns = RepeatedField(
        "DIM=COLUMN",
        label=_("Columns of the dimensions"),
        help_text=_("For those that the survey calls otherwise, as in sex=P6020,age_group=P6040."),
    )
    recode = RepeatedField(
        "DIM:VALUE=CATEGORY",
        label=_("Meaning of coded values"),
        help_text=_("As in sex:1=male,2=female. Put a semicolon before another dimension."),
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"),
        choices=[("", "–"), *((page, page) for page in CODE_PAGES)],
        required=False,
        help_text=_("Only for a text file that is not in Unicode, such as gb18030 for GBK."),
    )

    # Weights are fitted to the figures alone.
    intervals = None

    folded = (
        *("columns", "recode", "min_records"),
        *CHOSEN,
        "projection_method",
        "child_woman_ratio",
        "control",
        *(name for name in TICKED if name != "intervals"),
        "follow",
        "encoding",
    )

    def __init__(self, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.fields["level"].help_text = _("Records of smaller areas count towards their area at this level.")

    def clean(self) -> dict[str, Any]:
        """Age groups are those of the margins that have ages. If none has, they are a margin of their own."""
        data = self.cleaned_data
        if not (margins := data.get("margins")):
            return super().clean()
        by, names = data.get("by", ()), [name for margin in margins for name in margin]
        if data.get("ages") and not any(map(is_age_dimension, names)):
            data["margins"] = (*margins, ("age_group",))
        data["by"] = ()
        return super().clean() | {"by": by}

    def clean_trim(self) -> Trim | None:
        """With a semicolon or a space between them, the limits may have decimal commas."""
        text = self.cleaned_data["trim"]
        if len(apart := re.split(r"\s*;\s*|,?\s+", text)) > 1:
            text = ",".join(limit.replace(",", ".") for limit in apart)
        try:
            return read_trim(text) if text else None
        except ValueError:
            raise forms.ValidationError(
                _("Give the least and then the greatest factor, such as 0.5,2.")
            ) from None

    def clean_columns(self) -> dict[str, str]:
        given = (_pairs(text, "sex=P6020") for text in self.cleaned_data["columns"])
        return {name: column for pairs in given for name, column in pairs.items()}

    def clean_recode(self) -> dict[str, dict[str, str]]:
        found: dict[str, dict[str, str]] = {}
        for text in filter(str.strip, ";".join(self.cleaned_data["recode"]).split(";")):
            name, _colon, pairs = text.partition(":")
            found.setdefault(name.strip(), {}).update(_pairs(pairs, "sex:1=male,2=female"))
        return found

    def when(self) -> When:
        return When((self.cleaned_data["date"],))

    def calibration(self) -> CalibrationRequest:
        own = {each.name: self.cleaned_data[each.name] for each in fields(CalibrationRequest)[1:]}
        return CalibrationRequest(controls=self.request(), **own)
