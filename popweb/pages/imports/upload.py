"""The page that takes a file, and lists the imports so far."""

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from popweb.imports.drafts import keep_drafts
from popweb.imports.forms import UploadForm
from popweb.imports.kinds import KINDS
from popweb.imports.models import Draft
from popweb.maps.shapes import is_map
from popweb.pages.maps.views import map_page
from popweb.registry.access import get_dataset
from popweb.registry.models import Role
from popweb.tabular import limits


def upload(request: HttpRequest, slug: str) -> HttpResponse:
    dataset = get_dataset(request, slug, Role.EDITOR)
    assert isinstance(request.user, User)
    if len(files := request.FILES.getlist("file")) == 1 and _is_map(files[0]):
        return map_page(request, slug)
    form = UploadForm(dataset, *((request.POST, request.FILES) if request.method == "POST" else ()))
    if form.is_valid():
        drafts = keep_drafts(dataset=dataset, user=request.user, files=form.cleaned_data["files"])
        return redirect(drafts[0].saving_url)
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


def _is_map(file: UploadedFile) -> bool:
    content = file.read(limits.FILE_BYTES + 1)
    file.seek(0)
    return is_map(file.name or "", content)
