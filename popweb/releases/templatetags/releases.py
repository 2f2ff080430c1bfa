from django import template
from django.http import HttpRequest

from popweb.registry.models import Area, Dataset
from popweb.releases.access import places_in_force
from popweb.releases.computing import fingerprint
from popweb.releases.forms import SaveForm
from popweb.releases.models import Place
from popweb.releases.views.managing import UNSAVED
from popweb.results.result import Result, Row

register = template.Library()
_LATEST = 3


@register.simple_tag
def save_form(request: HttpRequest, kind: str, result: Result) -> SaveForm:
    """With the name and description of a release that has just been refused, if there is one."""
    asked = {"kind": kind, "query": request.GET.urlencode(), "seen": fingerprint(result)}
    return SaveForm(initial=request.session.pop(UNSAVED, {}) | asked, auto_id="release_%s")


@register.simple_tag
def releases_with(dataset: Dataset, area: Row | Area) -> list[Place]:
    """The area in the latest few releases that are in force."""
    return list(places_in_force(dataset.pk, area.code, area.name)[:_LATEST])
