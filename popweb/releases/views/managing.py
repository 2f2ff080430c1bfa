"""A dataset's list of releases, and what its members do to them."""

from typing import cast

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from popweb.lib.errors import Refusal
from popweb.pages.common import page_of
from popweb.registry.access import get_dataset
from popweb.registry.models import Role
from popweb.releases import actions
from popweb.releases.access import get_release, readable_releases
from popweb.releases.forms import PublishForm, SaveForm, WithdrawForm
from popweb.releases.stored import Stored
from popweb.releases.views.common import explained, release_page

#: The session's key for what was typed for a release that could not be saved.
UNSAVED = "unsaved_release"


def releases(request: HttpRequest, slug: str) -> HttpResponse:
    if request.method == "POST":
        return _save(request, slug)
    dataset = get_dataset(request, slug)
    page = page_of(request, readable_releases(request.user).filter(dataset=dataset), 50)
    return render(request, "releases/list.html", {"dataset": dataset, "tab": "releases", "page": page})


def _save(request: HttpRequest, slug: str) -> HttpResponse:
    dataset, form = get_dataset(request, slug, Role.EDITOR), SaveForm(request.POST)
    is_valid, given = form.is_valid(), form.cleaned_data
    query = QueryDict(given.pop("query", ""))
    try:
        if not is_valid:
            raise Refusal(
                " ".join(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items())
            )
        release = actions.save_release(user=cast(User, request.user), dataset=dataset, query=query, **given)
    except Refusal as refusal:
        messages.error(request, str(refusal))
        request.session[UNSAVED] = {name: request.POST.get(name, "") for name in ("name", "description")}
        return redirect(reverse(given.get("kind", "releases"), args=[slug], query=query))
    messages.success(request, _("The draft is saved."))
    return redirect(release)


@explained
def publish(request: HttpRequest, key: str) -> HttpResponse:
    release = get_release(request, key, Role.OWNER)
    if release.status != "draft":
        return redirect(release)
    form = PublishForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        actions.publish(user=cast(User, request.user), release=release, **form.cleaned_data)
        if not form.cleaned_data["at"]:
            messages.success(request, _("The release is published."))
        return redirect(release)
    result = Stored(release).result()
    context = {"form": form, "result": result, "tables": [*result.reports, *result.tables()]}
    return release_page(request, release, "publish", context)


@require_POST
def cancel(request: HttpRequest, key: str) -> HttpResponse:
    release = get_release(request, key, Role.OWNER)
    if actions.cancel_publication(release=release):
        messages.success(request, _("The publication is cancelled. The release is a draft again."))
    elif release.status != "draft":
        messages.error(request, _("The release is public already. An owner can withdraw it."))
    return redirect(release)


def withdraw(request: HttpRequest, key: str) -> HttpResponse:
    release = get_release(request, key, Role.OWNER)
    form = WithdrawForm(request.POST if request.method == "POST" else None)
    if release.status != "published":
        return redirect(release)
    if form.is_valid():
        actions.withdraw(user=cast(User, request.user), release=release, **form.cleaned_data)
        return redirect(release)
    return release_page(request, release, "withdraw", {"form": form})


def discard(request: HttpRequest, key: str) -> HttpResponse:
    release = get_release(request, key, Role.EDITOR)
    if release.status == "scheduled":
        messages.error(request, _("An owner must cancel its publication first."))
        return redirect(release)
    if release.status != "draft":
        messages.error(request, _("A published release cannot be deleted. An owner can withdraw it."))
        return redirect(release)
    if request.method != "POST":
        return release_page(request, release, "discard", {})
    release.delete()
    messages.success(request, _("The draft is deleted."))
    return redirect("releases", release.dataset.slug)
