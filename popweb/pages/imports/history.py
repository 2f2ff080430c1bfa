"""Undoing an import."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from popweb.imports.undo import undo_import
from popweb.lib.errors import Refusal
from popweb.registry.access import get_dataset
from popweb.registry.models import Role


def undo(request: HttpRequest, slug: str, pk: int) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    upload = get_object_or_404(dataset.uploads.defer("content", "journal"), pk=pk)
    if request.method != "POST":
        return render(
            request, "pages/imports/undo.html", {"dataset": dataset, "tab": "upload", "upload": upload}
        )
    try:
        undo_import(upload=upload, user=request.user)
    except Refusal as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The import of %(file)s was undone.") % {"file": upload.file_name})
    return redirect("upload", slug)
