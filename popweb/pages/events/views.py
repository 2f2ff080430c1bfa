"""The list of a dataset's boundary changes, and the page that records one."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from methods.core.text import fold
from methods.interpolation.build import build_history
from popweb.inputs.events import describe_changes
from popweb.pages.common import chosen_inputs, dataset_page, page_of
from popweb.pages.events.forms import EventForm
from popweb.registry.access import get_dataset
from popweb.registry.actions import confirm_event, record_event
from popweb.registry.models import Role
from popweb.results.changes import Change


def events(request: HttpRequest, slug: str) -> HttpResponse:
    dataset, query = get_dataset(request, slug), request.GET.get("q", "")
    inputs = chosen_inputs(request, dataset)
    changes = describe_changes(inputs.geography, build_history(inputs.territory)) if inputs else []
    if wanted := fold(query):
        changes = [change for change in changes if wanted in fold(_searched(change))]
    context = {
        "inputs": inputs,
        "sources": dataset.sources.all(),
        "query": query,
        "page": page_of(request, changes, 50),
    }
    return dataset_page(request, dataset, "events", "events", context)


def _searched(change: Change) -> str:
    areas = [text for row in (change.origin, change.target, change.left) if row for text in row[:2]]
    return " ".join(
        [*areas, change.date, change.kind, change.note, _("Inferred change") * change.is_inferred]
    )


def new_event(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    form = EventForm(dataset, request.POST if request.method == "POST" else None, request.GET.dict())
    if form.is_valid():
        try:
            event = record_event(user=request.user, **form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("Recorded. %(event)s") % {"event": event})
            return redirect("attention" if request.POST.get("back") == "attention" else "events", slug)
    return dataset_page(request, dataset, "new_event", "events", {"form": form})


def confirm(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    """Confirms an inferred change, and goes back to the page that listed it."""
    event = get_object_or_404(get_dataset(request, slug, Role.EDITOR).events, pk=pk)
    assert isinstance(request.user, User)
    if request.method == "POST":
        confirm_event(user=request.user, event=event)
        messages.success(request, _("Confirmed. %(event)s") % {"event": event})
    back = request.POST.get("next", "")
    return (
        HttpResponseRedirect(back)
        if url_has_allowed_host_and_scheme(back, None)
        else redirect("events", slug)
    )
