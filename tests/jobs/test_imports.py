"""A large file's preview and its import."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from popweb.imports.models import Draft
from popweb.imports.writer import Writer
from popweb.jobs import starting
from popweb.jobs.models import Job
from popweb.registry.models import Role
from tests.helpers import COUNTS, upload
from tests.pages.imports.conftest import Forms

NEW = COUNTS + "004,Duna,S,Sur,2010-01-01,50\n"


def finish(browser, worker, job):
    worker.work()
    return browser.get(f"{job.url}result/", follow=True)


def confirm(browser, preview):
    fields = Forms(preview.text).by_action["confirm"] | {"action": "confirm"}
    return browser.post(preview.wsgi_request.get_full_path(), fields)


@pytest.fixture
def preview(browser, worker):
    fields = {"csrfmiddlewaretoken": str(browser.get("/datasets/test/upload/").context["csrf_token"])}
    sent = browser.post(
        "/datasets/test/upload/", fields | {"file": SimpleUploadedFile("b.csv", NEW.encode())}
    )
    return finish(browser, worker, browser.get(sent.url))


def test_the_stored_preview_is_dated_and_can_be_confirmed(browser, worker, dataset, editor, preview):
    assert "shows the data as of" in preview.text
    job = confirm(browser, preview)
    assert confirm(browser, preview).url == job.url
    assert not dataset.areas.filter(code="004").exists()
    assert "b.csv was imported." in finish(browser, worker, job).text
    assert dataset.areas.get(code="004").upload.user == editor
    assert not Draft.objects.exists()


def test_another_page_of_a_preview_is_not_the_stored_one(browser, preview):
    job = preview.wsgi_request.GET["job"]
    assert browser.get(f"{preview.wsgi_request.path}?page=2&job={job}").url.startswith("/jobs/")


def test_a_stale_preview_fails_the_job_and_says_why(browser, worker, dataset, preview):
    job = confirm(browser, preview)
    upload(dataset, NEW.replace("50", "60"))
    worker.work()
    assert Job.objects.first().state == "failed"
    assert "The data changed after the preview" in browser.get(job.url).text


@pytest.mark.parametrize("midway", [False, True])
def test_a_discarded_file_is_not_imported(browser, worker, dataset, preview, monkeypatch, midway):
    confirm(browser, preview)
    if midway:
        monkeypatch.setattr(Writer, "finish", lambda _writer: Draft.objects.all().delete())
    else:
        Draft.objects.all().delete()
    worker.work()
    assert Job.objects.first().state == "failed"
    assert not dataset.areas.filter(code="004").exists()


def test_waiting_too_long_for_the_write_lock_is_explained(browser, preview, monkeypatch):
    def give_up(_job):
        raise OperationalError("database is locked")

    monkeypatch.setattr(starting, "enqueue", give_up)
    assert "Another import is being saved" in browser.get(confirm(browser, preview).url).text


def test_an_editor_who_became_a_viewer_imports_nothing(browser, worker, dataset, editor, preview):
    job = confirm(browser, preview)
    editor.memberships.update(role=Role.VIEWER)
    assert finish(browser, worker, job).status_code == 404
    assert not dataset.areas.filter(code="004").exists()
