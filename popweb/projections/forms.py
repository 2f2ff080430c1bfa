import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from methods.boundaries.coverage import without_partial
from methods.interpolation.backtesting import RANKED_CURVES
from methods.projection.catalogue import ALL_METHODS, why_unavailable
from methods.projection.detailed.age_counts import can_split_by
from methods.projection.detailed.indicators import indicator_name
from methods.projection.errors import Reason, Unavailable
from methods.projection.options import CONTROLS, BacktestOptions, ProjectionOptions, SharedOptions
from popweb.inputs.loading import Inputs
from popweb.lib.formats import source_label
from popweb.projections.evidence import load_evidence
from popweb.projections.refusals import unavailable_reason
from popweb.projections.request import BacktestRequest, FixedFigure, ProjectionRequest
from popweb.registry.models import MAX_POPULATION
from popweb.series.between import BetweenRequest
from popweb.series.fields import (
    AgesField,
    DayField,
    ExplainedSelect,
    GroupingField,
    ListField,
    OptionField,
    RepeatedField,
    field_of,
    is_ticked,
    parse_day,
    with_age_dimension,
)
from popweb.series.forms import OPTIONS, TRUTH, WhenForm, WhereForm


def _numbers(parts: list[str]) -> tuple[float, ...]:
    """Empty unless every part is a finite number."""
    try:
        numbers = tuple(map(float, parts))
    except ValueError:
        return ()
    return numbers if all(map(math.isfinite, numbers)) else ()


class BoundsField(forms.CharField):
    metavar = "LO,HI"

    def clean(self, value: Any) -> tuple[float, ...] | None:
        text = super().clean(value)
        bounds = _numbers(text.split(","))
        if text and not (len(bounds) == 2 and 0 <= bounds[0] < bounds[1]):
            raise forms.ValidationError(_("Write the lower and the upper bound with a comma between: 0,0.5."))
        return bounds or None


#: The fields of the options that are neither a tick nor a choice.
_FIELDS: dict[str, Callable[..., forms.Field]] = {
    "bounds": partial(BoundsField, required=False),
    "indicator": partial(RepeatedField, "NAME[,LAG]"),
    "control": partial(forms.CharField, initial=ProjectionOptions.control, widget=forms.Select),
    "fixed": partial(RepeatedField, "CODE,DATE,PEOPLE,REASON"),
    "differentials": partial(RepeatedField, "CODE,R1[/R2]"),
    "methods": partial(ListField, "M,M"),
}


def _fields(options: type[SharedOptions]) -> dict[str, forms.Field]:
    return {
        declared.parameter or name: field_of(declared)
        if declared.choices or isinstance(declared.default, bool)
        else _FIELDS[name](label=_(declared.label), help_text=_(declared.explanation))
        for name, declared in options.declared().items()
    }


def _folded(options: type[SharedOptions], *others: str, but: tuple[str, ...]) -> tuple[str, ...]:
    """Every option that the page's template does not place itself."""
    first = ("day_count", "source", "level", *others, "bounds", "no_prorate", "exclude_declining")
    names = dict.fromkeys([*first, *_fields(options)])
    return (*(name for name in names if name not in (*but, "indicator")), "indicator", "corrected")


class OptionsForm(WhereForm):
    vars().update(_fields(SharedOptions))
    by = ListField(
        "DIM[,DIM]", label=_("Split by"), widget=forms.CheckboxSelectMultiple, help_text=_("sex, age_group")
    )
    corrected = OPTIONS["corrected"]

    def clean_indicator(self) -> tuple[tuple[str, float], ...]:
        parts = [text.partition(",") for text in self.cleaned_data["indicator"]]
        lags = {indicator_name(name): _numbers([lag or "0"]) for name, _comma, lag in parts}
        if len(lags) < len(parts) or not all(len(lag) == 1 and 0 <= lag[0] <= 50 for lag in lags.values()):
            raise forms.ValidationError(
                _("Name each indicator once, with a lag from 0 to 50 years: wages,5.")
            )
        return tuple((name, lag) for name, (lag,) in lags.items())

    def clean_by(self) -> tuple[str, ...]:
        if not can_split_by(self.cleaned_data["by"]):
            raise forms.ValidationError(_("A projection can be split by sex, age_group or both."))
        return self.cleaned_data["by"]

    def values(self, options: type[SharedOptions]) -> dict[str, Any]:
        values = {name: self.cleaned_data[name] for name in ("source", "by", "corrected")}
        for name, declared in options.declared().items():
            given = self.cleaned_data[declared.parameter or name]
            values[name] = not given if declared.default is True else given
        return values | {"where": self.where()}


class ProjectionForm(WhenForm, OptionsForm):
    vars().update(_fields(ProjectionOptions))
    grouping = GroupingField()
    ages = AgesField()
    age_split = OPTIONS["age_split"]
    folded = ("grouping", *_folded(ProjectionOptions, "dates", "age_split", but=("method", "level", "fix")))

    def clean(self) -> dict[str, Any]:
        return with_age_dimension(self, super().clean())

    def offer_methods(self, inputs: Inputs, sources: list[str]) -> dict[str, Unavailable]:
        """Group the methods by family, and show why the data cannot support some. Returns those."""
        groups: dict[str, list[tuple[str, str]]] = {}
        widget, unavailable = self.fields["method"].widget, {}
        assert isinstance(widget, ExplainedSelect)
        evidence = load_evidence(inputs, ALL_METHODS).evidence
        territory = without_partial(inputs.territory)
        has_source = self.data["control"] not in CONTROLS
        for key, method in ALL_METHODS.items():
            label = gettext(method.name)
            reason = why_unavailable(key, territory, parent_given=has_source, evidence=evidence)
            if reason and reason.reason in (Reason.TOO_FEW_CENSUSES, Reason.NO_PARENT, Reason.MISSING_INPUTS):
                label, unavailable[key] = f"{label}. {unavailable_reason(reason, inputs.geography)}", reason
                # The regression can also read the other methods' indicators, if they are named.
                if "indicator" not in method.options or not evidence.indicators:
                    widget.disabled |= {key} - {self.data["method"]}
            groups.setdefault(gettext(method.family.value), []).append((key, label))
        widget.choices = list(groups.items())
        # The field's own help is for the command line, and has its words.
        self.fields["control"].help_text = _("How the areas that contain others get their figures.")
        others = [name for name in sources if name != inputs.source.name]
        self.fields["control"].widget.choices = [
            *((key, _(choice.name)) for key, choice in CONTROLS.items()),
            *((name, _("From “%(source)s”") % {"source": source_label(name)}) for name in others),
        ]
        return unavailable

    def clean_fix(self) -> tuple[FixedFigure, ...]:
        figures = {}
        for text in self.cleaned_data["fix"]:
            match = re.fullmatch(r"(.+?), *([0-9-]{10}), *([0-9]{1,11}), *(\S.*)", text)
            if not match or int(match[3]) > MAX_POPULATION:
                message = _("“%(text)s” needs an area, a date, a whole number of people and a reason.")
                raise forms.ValidationError(message, params={"text": text})
            if re.match(r"[0-9]{1,3},[0-9]{3}(?![0-9])", text[match.start(3) :]):
                message = _(
                    "“%(text)s”: write the people without commas. If the reason starts with a number, "
                    "put a space before it."
                )
                raise forms.ValidationError(message, params={"text": text})
            figures[text] = FixedFigure(match[1].strip(), parse_day(match[2]), int(match[3]), match[4])
        return tuple(figures.values())

    def clean_differential(self) -> tuple[tuple[str, tuple[float, ...]], ...]:
        parts = [text.partition(",") for text in self.cleaned_data["differential"]]
        # Slashes part the years, so that a decimal comma cannot be taken for two rates.
        stated = tuple(
            (area.strip(), _numbers(rates.replace(",", ".").split("/"))) for area, _comma, rates in parts
        )
        if not all(rates and max(map(abs, rates)) <= 100 for _area, rates in stated):
            raise forms.ValidationError(
                _("Write a code, a comma, and rates from -100 to 100 with slashes between: 05001,1.5/1.2.")
            )
        return stated

    def request(self) -> ProjectionRequest:
        return ProjectionRequest(
            when=self.when(),
            **{name: self.cleaned_data[name] for name in ("grouping", "ages", "age_split")},
            **self.values(ProjectionOptions),
        )


class BacktestForm(OptionsForm):
    target = DayField(label=_("Date to hold out"))
    vars().update(_fields(BacktestOptions))
    between = forms.BooleanField(
        label=_("Between censuses"),
        required=False,
        help_text=_("Rank the curves of a series, and not the methods of projection."),
    )
    truth = TRUTH
    control = forms.CharField(
        label=_("Larger areas"),
        initial=BacktestOptions.control,
        widget=forms.Select,
        help_text=_(
            "Projected first (auto), summed (none), or as held out (census). Between censuses, also a source."
        ),
    )
    folded = _folded(BacktestOptions, but=("methods", "control"))

    def __init__(self, data: QueryDict | None = None) -> None:
        self.is_between = is_ticked(data or QueryDict(), "between")
        if self.is_between:
            self.folded = ("source", "level", "target", "day_count", "corrected")
        else:
            self.base_fields = self.base_fields | {"control": _fields(BacktestOptions)["control"]}  # type: ignore[misc]
        super().__init__(data)

    def clean_methods(self) -> tuple[str, ...]:
        for method in self.cleaned_data["methods"]:
            OptionField(RANKED_CURVES if self.is_between else ALL_METHODS, "auto").validate(method)
        return self.cleaned_data["methods"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.is_between and data.get("truth"):
            self.add_error("truth", _("Only a backtest between censuses is scored on another source."))
        for name in ("by", *_fields(SharedOptions)) if self.is_between else ():
            if name != "day_count" and data.get(name) and data[name] != self.fields[name].initial:
                self.add_error(name, _("This option is for projections. Leave it out between censuses."))
        return data

    def request(self) -> BacktestRequest:
        return BacktestRequest(target=self.cleaned_data["target"], **self.values(BacktestOptions))

    def between_request(self) -> BetweenRequest:
        data = self.cleaned_data
        return BetweenRequest(
            where=self.where(),
            control="" if data["control"] in CONTROLS else data["control"],
            **{
                name: data[name]
                for name in ("source", "truth", "methods", "target", "corrected", "day_count")
            },
        )
