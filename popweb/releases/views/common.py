"""What the pages of a release share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.cache import patch_cache_control

from popweb.lib.errors import Refusal
from popweb.registry.access import permissions
from popweb.releases.models import Release


def release_page(
    request: HttpRequest, release: Release, template: str, context: dict[str, Any]
) -> HttpResponse:
    may = permissions(release.dataset, request.user)
    response = render(request, f"releases/{template}.html", {"release": release, "may": may, **context})
    if may["viewer"]:
        # A member's page may show what is not yet public.
        patch_cache_control(response, private=True)
    return response


def explained(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Answers a refusal with a page that gives its reason."""

    @wraps(view)
    def answer(request: HttpRequest, **names: str) -> HttpResponseBase:
        try:
            return view(request, **names)
        except Refusal as refusal:
            return render(request, "releases/refused.html", {"refusal": refusal}, status=400)

    return answer
