"""The page on which an administrator names the office, and what every page shows of it."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control

from popweb.office.forms import OfficeForm
from popweb.office.models import Office, image_type
from popweb.registry import conflicts


def office_context(request: HttpRequest) -> dict[str, Any]:
    return {"office": SimpleLazyObject(Office.current)}


@login_required
def edit(request: HttpRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied
    if request.method != "POST":
        return render(request, "office/edit.html", {"form": OfficeForm(Office.current())})
    with transaction.atomic():
        conflicts.lock(Office.objects.all())
        form = OfficeForm(Office.current(), request.POST, request.FILES)
        if not form.is_valid():
            return render(request, "office/edit.html", {"form": form})
        form.save()
    messages.success(request, _("The office's name and logo are saved."))
    return redirect("home")


@cache_control(public=True, max_age=24 * 3600)
def logo(request: HttpRequest) -> HttpResponse:
    content = bytes(Office.current().logo)
    if not content:
        raise Http404
    return HttpResponse(content, image_type(content))
