"""The map of a dataset, the import of its outlines, and the outlines themselves."""

import hashlib
from contextlib import nullcontext
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import get_conditional_response
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page

from popweb.growth.rates import compute_rates
from popweb.growth.request import GrowthRequest
from popweb.inputs.loading import load
from popweb.inputs.outlines import load_atlas
from popweb.inputs.scope import Where
from popweb.lib.errors import Refusal
from popweb.lib.formats import day
from popweb.maps.drawing import area_map
from popweb.maps.forms import MapForm, PropertyForm
from popweb.maps.matching import Areas, Matcher, describe
from popweb.maps.models import MapDraft
from popweb.maps.shapes import Shape
from popweb.maps.storing import geojson, save_map
from popweb.registry import conflicts
from popweb.registry.access import get_dataset, has_role
from popweb.registry.models import Dataset, Role

_EXAMPLES = 3


def map_page(request: HttpRequest, slug: str) -> HttpResponse:
    posted = request.method == "POST"
    dataset = get_dataset(request, slug, Role.EDITOR if posted else None)
    form = MapForm(dataset, *((request.POST, request.FILES) if posted else ()))
    if form.is_valid():
        assert isinstance(request.user, User)
        draft = {"file_name": form.cleaned_data["file"].name, "shapes": form.shapes}
        MapDraft.objects.update_or_create(draft, dataset=dataset, user=request.user)
        return redirect("map-preview", slug)
    files = dataset.map_files.select_related("user").annotate(areas=Count("outlines")).order_by("-pk")
    context: dict[str, Any] = {"dataset": dataset, "tab": "map", "files": files}
    if files:
        context |= _growth(dataset, request.GET.get("source", ""))
    if has_role(dataset, request.user, Role.EDITOR):
        context["form"] = form
        if files:
            context["missing"] = Areas(dataset).without(set(dataset.outlines.values_list("code", flat=True)))
    return render(request, "pages/maps/page.html", context)


def _growth(dataset: Dataset, source: str) -> dict[str, Any]:
    """Between the last two censuses."""
    try:
        inputs = load(dataset, source)
        listing = compute_rates(dataset, GrowthRequest(Where(), inputs.territory.dates[-2:][0]), inputs)
    except Refusal as refusal:
        return {"refusal": refusal}
    first, last = map(day, listing.periods[0])
    title = _("Growth from %(first)s to %(last)s, per cent a year") % {"first": first, "last": last}
    rates = listing.measures["exponential_rate"].values
    flags = list(map(listing.glossary.labels, listing.flags.tolist()))
    return {
        "map": area_map(load_atlas(inputs, listing.periods[0][1]), title, listing.rows, rates, flags),
        "listing": listing,
    }


def preview(request: HttpRequest, slug: str) -> HttpResponse:
    """A change of property reloads the page, and a post saves what it shows."""
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    draft = MapDraft.objects.filter(dataset=dataset, user=request.user).first()
    if draft is None:
        return redirect("map", slug)
    if "discard" in request.POST:
        draft.delete()
        return redirect("map", slug)
    try:
        matcher = Matcher(dataset, [Shape(*shape) for shape in draft.shapes])
    except Refusal as refusal:
        messages.error(request, str(refusal))
        return redirect("map", slug)
    form = PropertyForm(matcher, request.GET)
    context: dict[str, Any] = {"dataset": dataset, "tab": "map", "draft": draft, "form": form}
    if form.is_valid():
        match = matcher.match(form.chosen())
        posted = request.POST if request.method == "POST" else None
        with nullcontext() if posted is None else transaction.atomic():
            if posted is not None:
                conflicts.lock(Dataset.objects.filter(pk=dataset.pk))
            check = conflicts.Check(_version(dataset, draft), posted)
            if posted is not None and not check.is_stale:
                save_map(
                    dataset=dataset, user=request.user, file_name=draft.file_name, match=match, replace=True
                )
                draft.delete()
                messages.success(request, _("The outlines are saved."))
                return redirect("map", slug)
        if check.is_stale:
            messages.error(request, _("Nothing was saved, because this has changed since you opened it."))
        context |= {
            "check": check,
            "match": match,
            "replaced": len(match.outlines.keys() & set(dataset.outlines.values_list("code", flat=True))),
            "examples": [
                (code, matcher.areas.names[code], describe(shape))
                for layer, name in form.chosen().items()
                for shape in matcher.layers[layer][:_EXAMPLES]
                if (code := matcher.areas.code(shape.properties.get(name, "")))
            ],
        }
    return render(request, "pages/maps/preview.html", context)


def _version(dataset: Dataset, draft: MapDraft) -> conflicts.Version:
    """The files that are stored, and the one that waits, which another tab may have replaced."""
    files = dict(dataset.map_files.order_by("pk").values_list("pk", "file_name"))
    return {
        "stored": conflicts.value(_("Map"), list(files), ", ".join(files.values())),
        "draft": conflicts.value(_("File"), draft.file_name),
    }


def remove(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    file = get_object_or_404(dataset.map_files, pk=pk)
    if request.method != "POST":
        return render(request, "pages/maps/remove.html", {"dataset": dataset, "tab": "map", "file": file})
    file.delete()
    messages.success(request, _("The deletion is done."))
    return redirect("map", slug)


@gzip_page
@cache_control(private=True, no_cache=True)
def outlines(request: HttpRequest, slug: str) -> HttpResponseBase:
    """A browser keeps them, and asks each time whether it may still use them."""
    dataset = get_dataset(request, slug)
    content = "".join(geojson(dataset)).encode()
    tag = f'"{hashlib.sha256(content).hexdigest()}"'
    response = HttpResponse(content, "application/geo+json", headers={"ETag": tag})
    return get_conditional_response(request, tag, response=response) or response
