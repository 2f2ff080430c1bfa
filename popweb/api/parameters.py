"""A call's parameters are the fields of forms, which both check them and describe them in OpenAPI."""

from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils import translation
from django.utils.translation import gettext as _

from methods.core.declarations import ON_A_DATE, Choice
from popweb.lib.errors import BadOption
from popweb.series.fields import DayField, OptionField, RepeatedField, SpanField
from popweb.series.forms import RequestForm

_ROWS, MOST_ROWS = 1000, 50_000
#: A page's tick box sends "on". Left to itself, a form would take "0" and "no" for true.
_BOOLEANS = {"true": "true", "on": "true", "1": "true", "false": "false", "0": "false"}

FormClasses = Sequence[type[RequestForm]]


class Invalid(Exception):
    def __init__(self, errors: Iterable[tuple[str | None, str]]) -> None:
        self.errors = list(errors)


class Paging(RequestForm):
    # Neither has an `initial`, which the reference page would send with every request for a file.
    limit = forms.IntegerField(
        label=f"Rows in a page, by default {_ROWS}", required=False, min_value=1, max_value=MOST_ROWS
    )
    offset = forms.IntegerField(label="Rows to skip", required=False, min_value=0, max_value=2**31 - 1)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in ("limit", "offset"):
            if data.get(name) and data.get("format", "json") != "json":
                self.add_error(name, _("A file has every row. Leave this out, or ask for JSON."))
        return data

    @property
    def window(self) -> slice:
        start = self.cleaned_data["offset"] or 0
        return slice(start, start + (self.cleaned_data["limit"] or _ROWS))


def format_field(formats: Iterable[str]) -> OptionField:
    choices = {name: Choice(name, name) for name in ("json", *formats)}
    return OptionField(choices, "json", label="A page of JSON, or a file with every row")


def read_parameters(query: QueryDict, form_classes: FormClasses) -> list[RequestForm]:
    """Valid forms. A parameter that they would ignore or misread is refused."""
    fields, data = _fields(form_classes), query.copy()
    for name, values in query.lists():
        if name not in fields:
            message = _("There is no such parameter. The parameters here are: %(names)s.")
            raise BadOption(name, message % {"names": ", ".join(fields) or "–"})
        if len(values) > 1 and not isinstance(fields[name], RepeatedField):
            raise BadOption(name, _("Give this parameter only once."))
        if "\0" in "".join(values):
            raise BadOption(name, _("Null characters are not allowed."))
        if isinstance(fields[name], forms.BooleanField):
            if values[0].lower() not in _BOOLEANS:
                raise BadOption(name, _("Write true or false."))
            data[name] = _BOOLEANS[values[0].lower()]
    bound = [form_class(data) for form_class in form_classes]
    if any(form.errors for form in bound):
        raise Invalid(
            (name if name in fields else None, str(message))
            for form in bound
            for name, messages in form.errors.items()
            for message in messages
        )
    return bound


def describe_parameters(form_classes: FormClasses) -> list[dict[str, Any]]:
    with translation.override("en"):
        return [
            {"in": "query", "name": name, "description": _description(field), "schema": _schema(field)}
            for name, field in _fields(form_classes).items()
        ]


def _fields(form_classes: FormClasses) -> dict[str, forms.Field]:
    return {name: field for form_class in form_classes for name, field in form_class.base_fields.items()}


def _description(field: forms.Field) -> str:
    text = " ".join(f"{str(part).rstrip('.')}." for part in (field.label, field.help_text) if part)
    if "," in getattr(field, "metavar", ""):
        text += f" Written as `{field.metavar}`."  # type: ignore[attr-defined]
    # A long list is left to the call for methods.
    if isinstance(field, OptionField) and len(field.explained) < 10:
        text += "".join(
            f"\n- `{key}`: {choice.explanation}"
            for key, choice in field.explained.items()
            if choice.explanation
        )
        text += f"\n- a date such as `2010-01-01`: {ON_A_DATE.explanation}" * field.takes_date
    return text


def _schema(field: forms.Field) -> dict[str, Any]:
    schema: dict[str, Any] = {"type": "string", "default": field.initial}
    if isinstance(field, forms.BooleanField):
        schema["type"] = "boolean"
    elif isinstance(field, forms.IntegerField):
        kind = "number" if isinstance(field, forms.FloatField | forms.DecimalField) else "integer"
        schema |= {"type": kind, "minimum": field.min_value, "maximum": field.max_value}
    elif isinstance(field, RepeatedField):
        schema |= {"type": "array", "items": {"type": "string"}}
    elif isinstance(field, OptionField) and field.takes_date:
        # Validators may ignore a format, and the pattern keeps them from accepting any text.
        date = {"format": "date", "pattern": "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"}
        schema["anyOf"] = [{"enum": list(field.explained)}, date]
    elif isinstance(field, OptionField):
        schema["enum"] = list(field.explained)
    elif isinstance(field, DayField):
        schema["format"] = "date"
    elif isinstance(field, SpanField):
        schema["pattern"] = "^[0-9]{4}(-[0-9]{2}){0,2}$"
    return {key: value for key, value in schema.items() if value is not None}
