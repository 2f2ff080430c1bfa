"""What the pages of a release share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from popweb.lib.errors import Refusal
from popweb.registry.access import permissions
from popweb.releases.models import Release


def release_page(
    request: HttpRequest, release: Release, template: str, context: dict[str, Any]
) -> HttpResponse:
    may = permissions(release.dataset, request.user)
    return render(request, f"releases/{template}.html", {"release": release, "may": may, **context})


def explained(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Answers a refusal with a page that gives its reason."""

    @wraps(view)
    def answer(request: HttpRequest, **names: str) -> HttpResponseBase:
        try:
            return view(request, **names)
        except Refusal as refusal:
            return render(request, "releases/refused.html", {"refusal": refusal}, status=400)

    return answer
