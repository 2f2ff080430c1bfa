"""The preview of a file, with its corrections and its confirmation."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from popweb.imports.drafts import preview_draft
from popweb.imports.forms import SettingsForm, answered_layout, corrected_layout
from popweb.imports.importing import naming, read_file, save_import
from popweb.imports.layout import Layout
from popweb.imports.models import Draft
from popweb.jobs.running import conclude
from popweb.lib.errors import Refusal
from popweb.pages.imports.drafts import draft_view, remove_saved, require_consent
from popweb.pages.imports.excerpt import excerpt_of
from popweb.pages.imports.questions import questions_to_show
from popweb.pages.job_sizes import large_import

_QUESTIONS_AT_ONCE = 100
_OF_ONE_WORDING = 3


@draft_view
def preview(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST":
        return _act(request, draft)
    if later := large_import(request, draft):
        return later
    context = {"dataset": draft.dataset, "tab": "upload", "draft": draft}
    try:
        context |= _findings(request, draft)
    except Refusal as refusal:
        context["refusal"] = str(refusal)
    return render(request, "pages/imports/preview.html", context)


def _findings(request: HttpRequest, draft: Draft) -> dict[str, Any]:
    found = preview_draft(draft)
    report = found.report
    plan = found.plan if all(question.assumed for question in report.questions) else None
    listed: list[Any] = plan.differences if plan else report.errors_by_cell()
    return {
        "preview": found,
        "plan": plan,
        "questions": questions_to_show(report, found.layout)[:_QUESTIONS_AT_ONCE],
        "warnings": report.warnings(_OF_ONE_WORDING),
        "notes": report.notes(_OF_ONE_WORDING),
        "page": Paginator(listed, 50).get_page(request.GET.get("page")),
        "settings": SettingsForm.showing(found, draft.source),
        "excerpt": excerpt_of(found),
    }


def _act(request: HttpRequest, draft: Draft) -> HttpResponse:
    action, layout = request.POST.get("action"), Layout.from_dict(draft.layout)
    if action == "confirm" and not draft.has_companions:
        return _confirm(request, draft, layout)
    if action == "discard":
        other = draft.with_its_batch().exclude(pk=draft.pk).defer("content").first()
        draft.delete()
        return redirect(other.saving_url) if other else redirect("upload", draft.dataset.slug)
    if action == "answer":
        layout = answered_layout(layout, request.POST)
    elif action == "correct":
        layout = corrected_layout(layout, request.POST)
        draft.source = request.POST.get("source", "").strip() or draft.source
    elif action == "reset":
        layout = Layout()
    Draft.objects.filter(pk=draft.pk).update(layout=layout.to_dict(), source=draft.source)
    return redirect(draft)


def _confirm(request: HttpRequest, draft: Draft, layout: Layout) -> HttpResponse:
    require_consent(request)
    if later := large_import(request, draft):
        return later
    with naming(draft.file_name):
        found = read_file(bytes(draft.content), layout, draft.dataset)
    with transaction.atomic():
        save_import(
            found,
            dataset=draft.dataset,
            user=draft.user,
            file_name=draft.file_name,
            source=draft.source,
            replace="replace" in request.POST,
            fingerprint=request.POST.get("fingerprint", ""),
        )
        remove_saved([draft])
        messages.success(request, _("%(file)s was imported.") % {"file": draft.file_name})
        response = redirect(draft.dataset)
        conclude(request, response)
    return response
