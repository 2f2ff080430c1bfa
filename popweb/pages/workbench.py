"""The page on which unexplained areas are settled, and the calls that its script makes."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from methods.interpolation.build import build_history
from methods.suggestions.suggest import Unexplained
from popweb.checks.answers import area_key, propose, read_answers, unexplained_keys, unsaved_events
from popweb.checks.charts import change_chart
from popweb.checks.suggestions import Suggested, compute_suggestions, suggestions_file
from popweb.inputs import refusals
from popweb.inputs.event_checks import doubts_about
from popweb.inputs.loading import Geography, Inputs, load
from popweb.lib.errors import Refusal
from popweb.lib.formats import day, number, with_confidence, worded
from popweb.pages.attention import source_page
from popweb.pages.common import download
from popweb.registry.access import get_dataset
from popweb.registry.actions import accept_events, take_back_events
from popweb.registry.models import Dataset, Role

Json = dict[str, Any]
#: The steps that a session can undo.
_STEPS = 200
_LARGEST_BODY = 50 * 2**20


def workbench(request: HttpRequest, slug: str) -> HttpResponseBase:
    """With `format`, the suggestions as a file."""

    def respond(inputs: Inputs, file_format: str) -> Json | HttpResponseBase:
        suggested = compute_suggestions(inputs)
        if file_format:
            return download(suggestions_file(suggested, file_format), f"{slug}-suggestions")
        return {"state": _state(request, suggested)}

    return source_page(request, slug, "workbench", respond)


def _state(request: HttpRequest, suggested: Suggested) -> Json:
    geography, dataset = suggested.inputs.geography, suggested.inputs.store.dataset
    outlined = set(dataset.outlines.values_list("code", flat=True)) if suggested.has_map else set()
    lowest = (row for row, children in enumerate(geography.tree.children) if not children)
    return _progress(request, dataset) | {
        "areas": [_area(geography, each) for each in suggested.areas if not each.follows],
        "outlined": {
            geography.codes[row]: geography.names[row] for row in lowest if geography.codes[row] in outlined
        },
    }


def _progress(request: HttpRequest, dataset: Dataset) -> Json:
    return {
        "canUndo": bool(_steps(request, dataset)),
        "inferred": dataset.events.filter(inferred=True).count(),
    }


def _area(geography: Geography, each: Unexplained) -> Json:
    facts = {"first": day(each.first), "last": day(each.last), "people": number(each.people)}
    summary = (
        _("Not counted on %(first)s; %(people)s people on %(last)s.")
        if each.appears
        else _("%(people)s people on %(first)s; not counted on %(last)s.")
    )
    candidates = []
    for one in each.suggestions:
        reason = one.reason(worded)
        candidates.append(
            {
                "code": geography.codes[one.other],
                "name": one.names[not each.appears],
                "isRecode": one.kind == "recode",
                "date": "" if one.is_date_assumed else one.date,
                "percent": round(100 * one.confidence),
                "reason": reason,
                "stored": with_confidence(reason, one.confidence),
            }
        )
    return {
        "key": area_key(geography, each.area, each.first),
        "code": geography.codes[each.area],
        "name": each.name,
        "within": geography.names[geography.tree.parent[each.area]],
        "first": each.first,
        "appears": each.appears,
        "people": facts["people"],
        "summary": summary % facts,
        "candidates": candidates,
    }


def _steps(request: HttpRequest, dataset: Dataset) -> list[Any]:
    return list(request.session.get(f"workbench/{dataset.pk}", ()))


def _keep_steps(request: HttpRequest, dataset: Dataset, steps: list[Any]) -> None:
    request.session[f"workbench/{dataset.pk}"] = steps[-_STEPS:]


def _call(role: Role | None) -> Callable[..., Any]:
    """For the page's own script, and not a stable interface. A refusal comes as `error`.

    One that needs a `role` writes, and so is posted.
    """

    def decorate(view: Callable[[HttpRequest, Dataset], Json]) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def answer(request: HttpRequest, slug: str) -> HttpResponseBase:
            dataset = get_dataset(request, slug, role)
            if role and request.method != "POST":
                return redirect("workbench", slug)
            try:
                return JsonResponse(view(request, dataset))
            except Refusal as refusal:
                return JsonResponse({"error": str(refusal)})

        return answer

    return decorate


def _load(request: HttpRequest, dataset: Dataset) -> Inputs:
    return load(dataset, request.GET.get("source", ""))


def _left(request: HttpRequest, dataset: Dataset) -> list[str]:
    """The keys of the areas that are unexplained now. The page keeps their suggestions."""
    inputs = _load(request, dataset)
    return list(unexplained_keys(inputs.geography, build_history(inputs.territory)))


@_call(None)
def preview(request: HttpRequest, dataset: Dataset) -> Json:
    """The chart of one area's answer, and what speaks against it."""
    answers, inputs = read_answers(request.GET.get("answers", ""))[:1], _load(request, dataset)
    geography, history = inputs.geography, build_history(inputs.territory)
    if not (proposed := propose(geography, history, answers)):
        return {}
    doubts = doubts_about(dataset, unsaved_events(inputs, proposed), inputs)
    if any(each.is_shift for each in proposed):
        # The chart's rows are the codes, which these areas exchange.
        return {"doubts": doubts}
    interval = unexplained_keys(geography, history)[answers[0].key][1].interval
    with refusals.worded(geography):
        chart = change_chart(geography, history, [each.event for each in proposed], interval)
    return {"figure": chart.figure, "doubts": doubts}


@_call(Role.EDITOR)
def accept(request: HttpRequest, dataset: Dataset) -> Json:
    """All the answers are one step. Unless the address says `despite`, any doubt holds them back."""
    assert isinstance(request.user, User)
    answers = read_answers(request.read(_LARGEST_BODY))
    with transaction.atomic():
        Dataset.objects.select_for_update(no_key=True).get(pk=dataset.pk)
        inputs = _load(request, dataset)
        proposed = propose(inputs.geography, build_history(inputs.territory), answers)
        events = unsaved_events(inputs, proposed, request.user.get_username())
        if not events:
            raise Refusal(_("Choose the other area first."))
        if "despite" not in request.GET and (doubts := doubts_about(dataset, events, inputs)):
            return {"doubts": doubts}
        step = accept_events(user=request.user, events=events)
    _keep_steps(request, dataset, [*_steps(request, dataset), step])
    left = _left(request, dataset)
    message = (
        _("Recorded. %(event)s") % {"event": "; ".join(map(str, events))}
        if len(answers) == 1
        else _("Changes recorded: %(count)s.") % {"count": number(len(events))}
    )
    if not set(left).isdisjoint(answer.key for answer in answers):
        message += " " + _(
            "An area stays on the list until a change links it to one that the other census counted."
        )
    return _progress(request, dataset) | {"left": left, "message": message}


@_call(Role.EDITOR)
def undo(request: HttpRequest, dataset: Dataset) -> Json:
    assert isinstance(request.user, User)
    if not (steps := _steps(request, dataset)):
        raise Refusal(_("There is nothing to undo."))
    _keep_steps(request, dataset, steps[:-1])
    removed, kept = take_back_events(user=request.user, dataset=dataset, step=steps[-1])
    message = _("Changes taken back: %(count)s.") % {"count": number(removed)}
    if kept:
        message += " " + _("Kept, since they were confirmed or edited afterwards: %(count)s.") % {
            "count": number(kept)
        }
    return _progress(request, dataset) | {"left": _left(request, dataset), "message": message}
