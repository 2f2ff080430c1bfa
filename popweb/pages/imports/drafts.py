"""What the pages of one waiting file, and of several, share."""

from collections.abc import Callable
from functools import wraps

from django.contrib import messages
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django_tasks_db.utils import is_locked_database_exception

from popweb.imports.models import Draft
from popweb.lib.errors import Refusal
from popweb.registry.access import get_dataset
from popweb.registry.models import Role


def draft_view(view: Callable[[HttpRequest, Draft], HttpResponse]) -> Callable[..., HttpResponse]:
    """Finds the user's own draft, and shows a refusal of what they sent on the page that it came from."""

    @wraps(view)
    def answer(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        dataset = get_dataset(request, slug, Role.EDITOR)
        draft = Draft.objects.filter(dataset=dataset, user=request.user.pk, pk=pk).first()
        if draft is None:
            level = messages.ERROR if request.POST.get("action") == "confirm" else messages.INFO
            messages.add_message(request, level, str(_gone()))
            return redirect("upload", slug)
        try:
            return view(request, draft)
        except Refusal as refusal:
            reason = str(refusal)
        except OperationalError as error:
            if not is_locked_database_exception(error):
                raise
            reason = _(
                "Another import is being saved, and nothing of this one was. Try again in a few minutes."
            )
        messages.error(request, reason)
        return redirect(request.path) if request.method == "POST" else redirect("upload", slug)

    return answer


def require_consent(request: HttpRequest) -> None:
    if "overwrites" in request.POST and "replace" not in request.POST:
        raise Refusal(_("Nothing was saved. Tick the box to overwrite the stored data that differs."))


def remove_drafts(drafts: list[Draft]) -> None:
    """Call it in the transaction that saves them, so that none is saved twice."""
    if Draft.objects.filter(pk__in=[draft.pk for draft in drafts]).delete()[0] < len(drafts):
        raise _gone()


def _gone() -> Refusal:
    return Refusal(_("That file is no longer waiting: it was saved, discarded or has expired."))
