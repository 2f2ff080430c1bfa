"""A release beside another, beside today's data, or beside what its stored inputs give now."""

from typing import Any

import numpy as np
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from popweb import __version__
from popweb.lib.errors import Refusal
from popweb.lib.formats import day
from popweb.pages.common import page_of
from popweb.registry.access import has_role
from popweb.registry.models import Role
from popweb.releases.access import get_release, readable_releases
from popweb.releases.causes import Facts, changed_inputs, changed_options
from popweb.releases.computing import recompute
from popweb.releases.models import Release
from popweb.releases.revisions import Revision, Revisions
from popweb.releases.stored import Stored, is_intact
from popweb.releases.verifying import verify_release
from popweb.releases.views.common import explained, release_page
from popweb.results.charts import Chart, bars, line, over_time

_TODAY = "today"
_BARS = 12


@explained
def verify(request: HttpRequest, key: str) -> HttpResponse:
    release = get_release(request, key, Role.VIEWER)
    context: dict[str, Any] = {"is_intact": is_intact(release), "version": __version__}
    if context["is_intact"]:
        stored = Stored(release)
        try:
            verification = verify_release(stored)
            context |= _revisions(request, verification.revisions) | {"verification": verification}
        except Refusal as refusal:
            context["refusal"] = refusal
    return release_page(request, release, "verify", context)


def compare(request: HttpRequest, key: str) -> HttpResponse:
    """Inputs and today's data belong to the dataset, so only its members see them."""
    release = get_release(request, key)
    is_member = has_role(release.dataset, request.user, Role.VIEWER)
    others = readable_releases(request.user).filter(dataset=release.dataset_id).exclude(pk=release.pk)
    choices = {_TODAY: _("Today's data")} if is_member else {}
    choices |= {other.key: _label(other) for other in others}
    chosen = request.GET.get("with") or next(iter(choices), "")
    if chosen and chosen not in choices:
        raise PermissionDenied if chosen == _TODAY else Http404
    context: dict[str, Any] = {"choices": choices.items(), "chosen": chosen}
    try:
        if chosen == _TODAY:
            context |= _with_today(request, Stored(release))
        elif chosen:
            pair = sorted([release, others.get(key=chosen)], key=lambda each: each.pk)
            context |= _with_release(request, Stored(pair[0]), Stored(pair[1]), is_member)
    except Refusal as refusal:
        context["refusal"] = refusal
    return release_page(request, release, "compare", context)


def _label(release: Release) -> str:
    """Names may repeat, and figures that are not in force must not pass for ones that are."""
    at = release.at if release.status == "draft" else release.publication.at
    standing = {"draft": _("Draft"), "scheduled": _("Scheduled"), "withdrawn": _("Withdrawn")}.get(
        release.status
    )
    return " · ".join(filter(None, [release.name, day(at), standing]))


def _with_today(request: HttpRequest, stored: Stored) -> dict[str, Any]:
    result, tables = recompute(stored, today=True)
    return _revisions(request, Revisions(stored.result(), result)) | {
        "names": [_label(stored.release), _("Today's data")],
        "versions": [stored.release.program_version, __version__],
        "inputs": changed_inputs(Facts(stored.inputs(), stored.options), Facts(tables, stored.options)),
    }


def _with_release(request: HttpRequest, before: Stored, after: Stored, is_member: bool) -> dict[str, Any]:
    context = _revisions(request, Revisions(before.result(), after.result())) | {
        "names": [_label(before.release), _label(after.release)],
        "versions": [before.release.program_version, after.release.program_version],
        "options": changed_options(before.options, after.options),
    }
    if is_member:
        context["inputs"] = changed_inputs(*(Facts(side.inputs(), side.options) for side in (before, after)))
    return context


def _revisions(request: HttpRequest, revisions: Revisions) -> dict[str, Any]:
    """The context of `releases/parts/revisions.html`."""
    in_people = request.GET.get("rank") == "people"
    date = next((d for d in revisions.dates if d.isoformat() == request.GET.get("date")), None)
    largest = revisions.largest(in_people, date)
    context = {
        "revisions": revisions,
        "page": page_of(request, largest, 25),
        "in_people": in_people,
        "date": date,
    }
    if largest:
        drawn = next((r for r in largest if str(r.places[0]) == request.GET.get("row")), largest[0])
        context["charts"] = [_ranking(largest[:_BARS], in_people), _both_lines(revisions, drawn)]
    return context


def _ranking(largest: list[Revision], in_people: bool) -> Chart:
    title = _("Largest revisions, people") if in_people else _("Largest revisions, per cent")
    sizes = np.array(
        [revision.change if in_people else revision.per_cent for revision in largest], np.float64
    )
    return bars("ranking", title, [revision.row.label for revision in largest], sizes, 0 if in_people else 2)


def _both_lines(revisions: Revisions, revision: Revision) -> Chart:
    sides = zip((_("Earlier"), _("Later")), (revisions.before, revisions.after), revision.places, strict=True)
    traces = [
        line(name, result.dates, np.where(result.exists[row], result.population[row], np.nan), colour)
        for colour, (name, result, row) in enumerate(sides)
    ]
    return over_time("revised", f"{revision.row.label} ({revision.row.code})", traces)
