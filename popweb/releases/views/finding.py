"""The home page, and the search for a place."""

from typing import Any

from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from methods.core.text import fold
from popweb.lib.spelling import near_misses
from popweb.pages.areas import search
from popweb.pages.common import page_of
from popweb.registry.access import readable_datasets
from popweb.registry.models import Area
from popweb.releases.access import get_release, public_releases
from popweb.releases.models import Place

_LATEST, _PAGE, _MOST_WORDS = 6, 25, 10


def home(request: HttpRequest) -> HttpResponse:
    latest = public_releases().filter(withdrawal=None)[:_LATEST]
    return render(
        request, "releases/home.html", {"latest": latest, "datasets": readable_datasets(request.user)}
    )


def look_up(request: HttpRequest) -> HttpResponse:
    """In the release that the address names; or else in those in force, and in the visitor's datasets."""
    text, key = (request.GET.get(name, "").replace("\0", "").strip()[:200] for name in ("q", "release"))
    chosen = get_release(request, key) if key else None
    context: dict[str, Any] = {"query": text, "chosen": chosen}
    if fold(text):
        places = Place.objects.filter(
            release__in=[chosen] if chosen else public_releases().filter(withdrawal=None)
        )
        among = Area.objects.filter(dataset__in=[] if chosen else readable_datasets(request.user))
        found, areas = _named(places, text), search(among, text, forgiving=False)
        if not found.exists() and not areas.exists():
            found, areas = _spelt_like(places, text), search(among, text)
        context["places"] = page_of(
            request, found.select_related("release__publication", "release__withdrawal"), _PAGE
        )
        context["areas"] = areas.select_related("dataset")[:_PAGE]
    elif not chosen:
        context["page"] = page_of(request, public_releases(), _PAGE)
    return render(request, "releases/look_up.html", context)


def _named(places: QuerySet[Place], text: str) -> QuerySet[Place]:
    name = fold(text)
    for word in name.replace(",", " ").split()[:_MOST_WORDS]:
        places = places.filter(search_name__contains=word)
    closeness = Case(
        When(Q(code=text) | Q(search_name__startswith=f"{name}|"), then=0),
        When(search_name__startswith=name, then=1),
        default=2,
    )
    return places.order_by(closeness, "-release__publication__at", "level", "search_name")


def _spelt_like(places: QuerySet[Place], text: str) -> QuerySet[Place]:
    """By its own name, or failing that with its parent's and its former ones."""
    known = list(places.order_by("search_name").values_list("search_name", flat=True).distinct())
    near = near_misses(text, ((texts, texts.partition("|")[0]) for texts in known))
    near = near or near_misses(text, zip(known, known, strict=True))
    closeness = Case(*(When(search_name=texts, then=n) for n, texts in enumerate(near)), default=0)
    return places.filter(search_name__in=near).order_by(closeness, "-release__publication__at")
