import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from popweb.api.models import create_token
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS


@pytest.fixture
def send(client, dataset, editor):
    def send(*texts, query="", user=editor, may_import=True, **fields):
        files = [SimpleUploadedFile(f"{index}.csv", text.encode()) for index, text in enumerate(texts)]
        token = user and create_token(user=user, name="script", may_import=may_import)
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return client.post(
            f"/api/v1/datasets/test/imports?{query}", {"file": files, **fields}, headers=headers
        )

    return send


def test_several_files_are_tried_and_then_saved_as_the_tokens_user(send, dataset, editor):
    for trial in (send(EVENTS, COUNTS, query="dry_run=true"), send(EVENTS, COUNTS, dry_run="true")):
        assert (trial.json()["saved"], dataset.areas.exists()) == (False, False)
    answer = send(EVENTS, COUNTS).json()
    assert (answer["saved"], [file["kind"] for file in answer["files"]]) == (True, ["counts", "events"])
    assert len(stored.counts(dataset)) == 7
    assert [upload.user for upload in dataset.uploads.all()] == [editor, editor]


def test_a_refused_file_is_named_and_nothing_is_saved(send, dataset):
    refused = send(COUNTS, EVENTS.replace("1200", "many"))
    [error] = refused.json()["errors"]
    assert (refused.status_code, error["message"][:5], dataset.areas.exists()) == (400, "1.csv", False)
    assert send().json()["errors"][0]["parameter"] == "file"
    assert send(COUNTS, query="dryrun=true").json()["errors"][0]["parameter"] == "dryrun"


def test_only_an_editors_token_that_may_import_does(send, client, dataset, editor, viewer, outsider):
    refusals = [send(COUNTS, may_import=False), send(COUNTS, user=viewer), send(COUNTS, user=outsider)]
    client.force_login(editor)
    assert [refused.status_code for refused in (*refusals, send(COUNTS, user=None))] == [403, 403, 404, 401]
    assert not dataset.areas.exists()
