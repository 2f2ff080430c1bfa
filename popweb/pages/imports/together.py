"""The files that were uploaded together: what each would do, their questions, and saving them all."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from popweb.imports.batch import files_to_join, fingerprint_of, import_files, joined
from popweb.imports.drafts import files_with, keep_drafts, revise
from popweb.imports.forms import answered_layout
from popweb.imports.layout import Layout
from popweb.imports.models import Draft
from popweb.imports.sources import SourceForm, destination_of, save_description
from popweb.jobs.running import conclude
from popweb.lib.errors import Refusal
from popweb.pages.imports.drafts import draft_view, remove_drafts, require_consent
from popweb.pages.imports.questions import questions_to_show
from popweb.pages.job_sizes import large_import

#: Of each file. Its own preview has the rest.
_QUESTIONS, _MESSAGES = 5, 3


@draft_view
def together(request: HttpRequest, draft: Draft) -> HttpResponse:
    action = request.POST.get("action")
    if action == "confirm":
        return _confirm(request, draft)
    if action == "discard":
        draft.with_its_batch().delete()
        return redirect("upload", draft.dataset.slug)
    if action == "join":
        return _join(request, draft)
    if request.method == "POST":
        _answer(draft, request.POST)
        return redirect(request.path)
    if later := large_import(request, draft):
        return later
    drafts = files_with(draft)
    outcomes = import_files(
        list(drafts), dataset=draft.dataset, user=None, replace=True, dry_run=True, joins=False
    )
    files = [
        {
            "draft": drafts[outcome.file],
            "outcome": outcome,
            "prefix": f"{drafts[outcome.file].pk}-",
            "questions": questions_to_show(outcome.report, outcome.file.layout)[:_QUESTIONS],
            "errors": outcome.report.errors_by_cell()[:_MESSAGES],
            "warnings": outcome.report.warnings(_MESSAGES),
        }
        for outcome in outcomes
    ]
    context = {
        "dataset": draft.dataset,
        "tab": "upload",
        "files": files,
        "parts": [drafts[file] for file in next(iter(files_to_join(outcomes)), [])],
        "has_questions": any(file["questions"] for file in files),
        "is_refused": any(outcome.refusal for outcome in outcomes),
        "overwrites": any(outcome.differences for outcome in outcomes),
        "changes_anything": any(outcome.changes_anything for outcome in outcomes),
        "fingerprint": fingerprint_of(outcomes),
        "source_form": SourceForm.offered(draft.dataset, destination_of(o.destination for o in outcomes)),
    }
    return render(request, "pages/imports/together.html", context)


@transaction.atomic
def _answer(draft: Draft, posted: QueryDict) -> None:
    """A field's name starts with its file's id. With `repeat`, an empty one takes the answer above it."""
    latest: dict[str, str] = {}
    for each in draft.with_its_batch().defer("content"):
        answers = QueryDict(mutable=True)
        for field, value in posted.dict().items():
            owner, _dash, name = field.partition("-")
            if owner == str(each.pk) and (value or not name.endswith(":")):
                answers[name] = latest[name] = str(value)
            elif owner == str(each.pk) and name in latest and "repeat" in posted:
                answers[name] = latest[name]
        revise(each, answered_layout(Layout.from_dict(each.layout), answers))


@transaction.atomic
def _join(request: HttpRequest, draft: Draft) -> HttpResponse:
    parts = {
        file: each for file, each in files_with(draft).items() if str(each.pk) in request.POST.getlist("part")
    }
    if len(parts) < 2:
        return redirect(request.path)
    [whole] = keep_drafts(
        dataset=draft.dataset, user=draft.user, files=[joined(list(parts))], batch=draft.batch
    )
    remove_drafts(list(parts.values()))
    return redirect(whole.saving_url)


def _confirm(request: HttpRequest, draft: Draft) -> HttpResponse:
    require_consent(request)
    if later := large_import(request, draft):
        return later
    drafts = files_with(draft)
    with transaction.atomic():
        outcomes = import_files(
            list(drafts),
            dataset=draft.dataset,
            user=draft.user,
            replace="replace" in request.POST,
            joins=False,
        )
        if request.POST.get("fingerprint") != fingerprint_of(outcomes):
            raise Refusal(_("The data changed after the preview was shown. Check it again before saving."))
        for outcome in outcomes:
            if outcome.refusal:
                raise Refusal(outcome.refusal)
        destination = destination_of(outcome.destination for outcome in outcomes)
        save_description(user=draft.user, dataset=draft.dataset, destination=destination, given=request.POST)
        remove_drafts(list(drafts.values()))
        messages.success(request, _("Files imported: %(count)s.") % {"count": len(drafts)})
        response = redirect(draft.dataset)
        conclude(request, response)
    return response
