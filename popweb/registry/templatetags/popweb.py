"""Numbers and dates in the reader's locale, and other small helpers for pages."""

import datetime as dt
import math

from django import template
from django.template.defaultfilters import floatformat
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from popweb.registry.access import Visitor, role_in
from popweb.registry.models import Dataset, Role

register = template.Library()


@register.filter
def number(value: float | None, decimals: int = 0) -> str:
    """1234567 as 1,234,567 or 1.234.567; a dash where there is no figure."""
    if value is None or math.isnan(value):
        return "–"
    return floatformat(value, f"{decimals}g")


@register.filter
def day(value: dt.date) -> str:
    """A short date that cannot be misread: 30 Jun 2005."""
    return date_format(value, "j M Y")


@register.filter
def event_date(text: str) -> str:
    """An event's stored date, to the precision it is known."""
    if len(text) == len("2002-02-07"):
        return day(dt.date.fromisoformat(text))
    if len(text) == len("2002-02"):
        return date_format(dt.date.fromisoformat(f"{text}-01"), "M Y")
    return text or _("Date unknown")


@register.simple_tag
def permissions(dataset: Dataset, user: Visitor) -> dict[str, bool]:
    """{"viewer": ..., "editor": ..., "owner": ...}: whether the user is a member with at least that role."""
    held = role_in(dataset, user) or 0
    return {role.name.lower(): held >= role for role in Role}
