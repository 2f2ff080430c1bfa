"""The page that takes a file, and lists the imports so far."""

import datetime as dt

from django.contrib.auth.models import User
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from popweb.imports.forms import UploadForm
from popweb.imports.kinds import KINDS
from popweb.imports.models import Draft
from popweb.maps.shapes import is_map
from popweb.pages.maps.views import map_page
from popweb.registry.access import get_dataset
from popweb.registry.models import DEFAULT_SOURCE, Role
from popweb.tabular import limits

_DRAFTS_LAST = dt.timedelta(days=7)


def upload(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    if (file := request.FILES.get("file")) and is_map(file.name or "", file.read()):
        file.seek(0)
        return map_page(request, slug)
    if file:
        file.seek(0)
    form = UploadForm(dataset, *((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        Draft.objects.filter(uploaded_at__lt=timezone.now() - _DRAFTS_LAST).delete()
        # A corrected copy takes the place of the one that had errors.
        same_file = {"dataset": dataset, "user": request.user, "file_name": form.cleaned_data["file"].name}
        Draft.objects.filter(**same_file).delete()
        draft = Draft.objects.create(
            **same_file,
            content=form.cleaned_data["content"],
            source=form.cleaned_data["source"] or DEFAULT_SOURCE,
            layout=form.cleaned_data["layout"].to_dict(),
        )
        return redirect(draft)
    uploads = dataset.uploads.select_related("user", "undone_by").defer("content", "journal", "layout")
    context = {
        "dataset": dataset,
        "tab": "upload",
        "form": form,
        "kinds": KINDS.values(),
        "megabytes": limits.FILE_BYTES // 2**20,
        "drafts": Draft.objects.filter(dataset=dataset, user=request.user).defer("content").order_by("-pk"),
        "page": Paginator(uploads, 20).get_page(request.GET.get("page")),
    }
    return render(request, "pages/imports/upload.html", context)
