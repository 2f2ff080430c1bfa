from django import template
from django.http import HttpRequest

from popweb.releases.computing import fingerprint
from popweb.releases.forms import SaveForm
from popweb.releases.views.managing import UNSAVED
from popweb.results.result import Result

register = template.Library()


@register.simple_tag
def save_form(request: HttpRequest, kind: str, result: Result) -> SaveForm:
    """With the name and description of a release that has just been refused, if there is one."""
    asked = {"kind": kind, "query": request.GET.urlencode(), "seen": fingerprint(result)}
    return SaveForm(initial=request.session.pop(UNSAVED, {}) | asked, auto_id="release_%s")
