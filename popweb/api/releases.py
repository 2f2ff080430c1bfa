"""The calls that read frozen results."""

from django.http import HttpRequest

from popweb.api import schemas
from popweb.api.answers import Json, page, result_page
from popweb.api.calls import call
from popweb.api.parameters import Paging
from popweb.api.results import Answer, Output
from popweb.releases.access import get_release, readable_releases
from popweb.releases.models import Release
from popweb.releases.stored import Stored
from popweb.releases.views.reading import release_file


@call("/releases", schemas.Releases, Paging)
def releases(request: HttpRequest, paging: Paging) -> Json:
    """The releases that you may read, newest first"""
    return page(request, paging, readable_releases(request.user), _described)


@call("/releases/{key}", schemas.ReleaseFigures, Output)
def release(request: HttpRequest, output: Output, key: str) -> Answer:
    """A release's figures, which never change"""
    if output.cleaned_data["format"] != "json":
        return release_file(request, key)
    found = get_release(request, key)
    stored = Stored(found)
    about = {"release": _described(found), "request": stored.options}
    return about | result_page(request, output, stored.result())


def _described(release: Release) -> Json:
    withdrawn = release.status == "withdrawn"
    return {
        **{name: getattr(release, name) for name in ("key", "name", "description", "dataset_name", "kind")},
        "status": release.status,
        "published": release.publication.at if release.is_public else None,
        "scheduled": release.publication.at if release.status == "scheduled" else None,
        "withdrawn": release.withdrawal.at if withdrawn else None,
        "withdrawal_reason": release.withdrawal.reason if withdrawn else None,
        "program_version": release.program_version,
        "checksum": release.checksum,
    }
