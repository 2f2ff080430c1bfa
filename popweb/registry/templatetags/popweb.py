"""Small helpers for pages."""

from django import template
from django.http import HttpRequest

from popweb.lib.formats import day, description, event_date, moment, number, source_label
from popweb.registry.access import permissions
from popweb.registry.models import Dataset

register = template.Library()
for _filter in (day, description, event_date, moment, number, source_label):
    register.filter(_filter)
register.simple_tag(permissions)


@register.simple_tag
def accepted_by(dataset: Dataset, event: int) -> str:
    """The username of whoever accepted an inferred event. Show it to members only."""
    return dataset.events.filter(pk=event).values_list("accepted_by", flat=True).first() or ""


@register.simple_tag
def page_link(request: HttpRequest, key: str, page: int) -> str:
    """This address with another page of one of its lists."""
    query = request.GET.copy()
    query[key] = str(page)
    return f"?{query.urlencode()}"
