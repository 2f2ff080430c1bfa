"""Form fields shared by every kind of request. They read ISO dates in any language, so addresses travel."""

import calendar
import datetime as dt
import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from methods.ages.options import SINGLE, AgeOptions, BadAges, NoAgeDimension, first_ages
from methods.core.declarations import ON_A_DATE, Choice, Choices, Option


def is_ticked(query: QueryDict, name: str) -> bool:
    """Django would take 0, no and off for a tick."""
    return query.get(name, "").lower() not in ("", "0", "false", "no", "off")


def parse_day(text: str) -> dt.date:
    try:
        if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            raise ValueError(text)
        return dt.date.fromisoformat(text)
    except ValueError:
        raise forms.ValidationError(
            _("“%(text)s” is not a date. Write it as year-month-day: 2005-06-30."), params={"text": text}
        ) from None


class DayField(forms.Field):
    metavar = "DATE"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.TextInput({"type": "date"}), **{"required": False, **kwargs})

    def to_python(self, value: Any) -> dt.date | None:
        return parse_day(value.strip()) if value else None


class SpanField(forms.Field):
    """One end of a span of time: a day, or a month or a year, all of which is then included."""

    metavar = "DATE"

    def __init__(self, label: Any, is_end: bool = False) -> None:
        self.is_end = is_end
        box = forms.TextInput({"placeholder": _("Year or date"), "autocomplete": "off"})
        super().__init__(label=label, widget=box, required=False)

    def to_python(self, value: Any) -> dt.date | None:
        text = (value or "").strip()
        if period := re.fullmatch("(?!0000)([0-9]{4})(?:-(0[1-9]|1[0-2]))?", text):
            year, month = int(period[1]), int(period[2] or (12 if self.is_end else 1))
            return dt.date(year, month, calendar.monthrange(year, month)[1] if self.is_end else 1)
        return parse_day(text) if text else None


class DaysField(forms.Field):
    metavar = "D1,D2"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            widget=forms.TextInput({"placeholder": "2005-06-30, 2010-12-31"}), required=False, **kwargs
        )

    def to_python(self, value: Any) -> tuple[dt.date, ...]:
        return tuple(parse_day(text) for text in re.split(r"[,;\s]+", value or "") if text)


class ExplainedSelect(forms.Select):
    """Each option carries its explanation, which a script shows under the field."""

    def __init__(self, explained: Choices) -> None:
        super().__init__({"data-explained": True})
        self.explained = explained
        self.disabled: frozenset[str] = frozenset()

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        if value in self.explained:
            option["attrs"]["data-explanation"] = _(self.explained[value].explanation)
        option["attrs"]["disabled"] = value in self.disabled
        return option


def _is_meant_as_date(value: str | None) -> bool:
    return (value or "")[:1].isdigit()


def _date_box(name: str) -> str:
    return f"{name}_date"


class SelectOrDate(ExplainedSelect):
    """The last option stands for a date. The style sheet shows its box only while it is chosen."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        date = value if _is_meant_as_date(value) else ""
        box = {"type": "date", "class": "chosen-date", "aria-label": _("Date")}
        return format_html(
            "{}{}",
            super().render(name, ON_A_DATE.id if date else value, attrs, renderer),
            forms.TextInput(box).render(_date_box(name), date, renderer=renderer),
        )


class OptionField(forms.ChoiceField):
    """One of a list of declared choices or, if it takes one, a date."""

    def __init__(self, explained: Choices, initial: str, takes_date: bool = False, **kwargs: Any) -> None:
        self.explained, self.takes_date = explained, takes_date
        listed = {**explained, ON_A_DATE.id: ON_A_DATE} if takes_date else explained
        choices = [(key, _(choice.name)) for key, choice in listed.items()]
        widget = (SelectOrDate if takes_date else ExplainedSelect)(listed)
        super().__init__(choices=choices, initial=initial, widget=widget, **kwargs)

    def choice_of(self, value: str) -> Choice | None:
        is_date = self.takes_date and (value == ON_A_DATE.id or _is_meant_as_date(value))
        return ON_A_DATE if is_date else self.explained.get(value)

    def validate(self, value: str) -> None:
        choice = self.choice_of(value)
        if choice is None:
            raise forms.ValidationError(
                _("“%(text)s” is not one of: %(choices)s."),
                params={
                    "text": value,
                    "choices": ", ".join(
                        [*self.explained, *[str(_("a date such as 2010-01-01"))] * self.takes_date]
                    ),
                },
            )
        if choice is ON_A_DATE:
            if value == ON_A_DATE.id:
                raise forms.ValidationError(_("Give the date, such as 2010-01-01."))
            parse_day(value)


def with_chosen_dates(query: QueryDict, fields: Mapping[str, forms.Field]) -> QueryDict:
    """A copy in which an option and its box for a date, which a page sends apart, are one parameter."""
    joined = query.copy()
    for name, field in fields.items():
        if isinstance(field, OptionField) and field.takes_date:
            date = joined.pop(_date_box(name), [""])[-1].strip()
            if date and joined.get(name, ON_A_DATE.id) == ON_A_DATE.id:
                joined[name] = date
    return joined


def field_of(declared: Option) -> forms.Field:
    """For an option that has choices, or is a tick."""
    if declared.choices:
        return OptionField(declared.choices, declared.default, declared.takes_date, label=_(declared.label))
    assert isinstance(declared.default, bool)
    return forms.BooleanField(label=_(declared.label), required=False, help_text=_(declared.explanation))


class SourceField(forms.CharField):
    """The name of a source. A page fills in the list; the name is checked when the source is loaded."""

    metavar = "S"

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(widget=forms.Select, required=False, **kwargs)


class GroupingField(forms.CharField):
    """The name of a grouping. A page fills in the list; the name is checked when the grouping is loaded."""

    metavar = "NAME"

    def __init__(self) -> None:
        help_text = _("Add the areas up into its groups. The areas asked for are then groups.")
        super().__init__(label=_("Grouping"), widget=forms.Select, required=False, help_text=help_text)


class AgesField(forms.CharField):
    metavar = "single|0,15,65"

    def __init__(self) -> None:
        super().__init__(
            label=_("Age groups"),
            required=False,
            widget=forms.TextInput({"placeholder": "0,15,65", "autocomplete": "off"}),
            help_text=_(
                "The first age of each group, as 0,15,65 or 0,5,...,80; or “single” for single years. "
                "By default, the groups that were counted."
            ),
        )

    def clean(self, value: Any) -> str:
        text = super().clean(value).lower()
        try:
            return text if text in ("", SINGLE) else ",".join(map(str, first_ages(text)))
        except BadAges:
            message = _("Write the first age of each group, from 0 upwards, as 0,15,65; or write “single”.")
            raise forms.ValidationError(message) from None


def with_age_dimension(form: forms.Form, data: dict[str, Any]) -> dict[str, Any]:
    """A form's clean data, split by age if it names age groups."""
    try:
        if data.get("ages") and "by" in data:
            data["by"] = AgeOptions(ages=data["ages"]).with_age_dimension(data["by"])
    except NoAgeDimension:
        form.add_error("ages", _("With age groups, split by at most one other dimension, such as sex."))
    return data


class RepeatedInput(forms.TextInput):
    """A box for each value, and one more."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        one = super().render
        boxes = [one(name, text, {"aria-label": text}, renderer) for text in value or () if text]
        return SafeString("".join([*boxes, one(name, "", attrs, renderer)]))

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[str]:
        return data.getlist(name)  # type: ignore[attr-defined]


class RepeatedField(forms.Field):
    """Text that may be given several times."""

    widget = RepeatedInput

    def __init__(self, metavar: str, **kwargs: Any) -> None:
        self.metavar = metavar
        super().__init__(required=False, **kwargs)

    def to_python(self, value: Any) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text.strip() for text in value or () if text.strip()))


class ListField(RepeatedField):
    """Names separated by commas, or ticked on a page."""

    def to_python(self, value: Any) -> tuple[str, ...]:
        return super().to_python([name for text in value or () for name in text.split(",")])
