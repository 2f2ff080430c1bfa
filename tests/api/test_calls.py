import os
import re

import pytest
import schemathesis
from django.contrib.staticfiles import finders
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections
from django.test import Client
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from popweb.api import rate
from popweb.api.models import create_token
from popweb.releases.actions import publish
from tests.helpers import upload

CALLS = ["", "/areas", "/series", "/projections", "/backtests"]
EXAMPLES = int(os.environ.get("POPWEB_API_EXAMPLES", 6))


def test_a_private_dataset_answers_as_one_that_does_not_exist(country, client, get, outsider):
    assert [row["slug"] for row in get("datasets").json()["rows"]] == ["test"]
    for headers in ({}, {"Authorization": f"Bearer {create_token(user=outsider, name='Mine')}"}):
        assert client.get("/api/v1/datasets", headers=headers).json()["rows"] == []
        for call in CALLS:
            private, missing = (
                client.get(f"/api/v1/datasets/{slug}{call}", headers=headers) for slug in ("test", "none")
            )
            assert private.status_code == missing.status_code == 404
            assert private.json() == missing.json()


def test_a_public_dataset_needs_no_token_but_a_wrong_one_is_refused(country, client):
    country.is_public = True
    country.save()
    assert [client.get(f"/api/v1/datasets/test{call}").status_code for call in CALLS] == [200] * 5
    for header in ("Bearer wrong", "Bearer", "Basic abc", ""):
        assert client.get("/api/v1/datasets/test", headers={"Authorization": header}).status_code == 401


def test_a_signed_in_browser_needs_no_token(client, viewer):
    client.force_login(viewer)
    response = client.get("/api/v1/datasets/test")
    assert response.json()["name"] == "Test country"
    assert "private" in response["Cache-Control"]


def test_a_call_that_reads_takes_only_get_and_a_wrong_address_gets_json(client):
    for path in ("", "datasets", "datasets/test/series", "nothing"):
        refused = Client(enforce_csrf_checks=True).post(f"/api/v1/{path}")
        assert (refused.status_code, refused["Allow"]) == (405, "GET")
        assert refused.json() == {"errors": [{"parameter": None, "message": "This call takes only GET."}]}
    assert "/api/v1/docs" in client.get("/api/v1/dataset").json()["errors"][0]["message"]


@pytest.fixture
def application():
    """As Django's test client does, keep the test's transaction open between requests."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield get_wsgi_application()
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(draft, application, monkeypatch):
    monkeypatch.setattr(rate, "CALLS_A_MINUTE", 10**9)
    upload(draft.dataset, "code,start,end,births,deaths\n003,2000-01-01,2009-12-31,700,200\n")
    ages = [
        f"{code},{year}-01-01,{sex},{age},{people // 4}\n"
        for code, year, people in (
            ("001", 2000, 1000),
            ("003", 2000, 400),
            ("001", 2010, 968),
            ("002", 2010, 240),
            ("003", 2010, 900),
        )
        for sex in ("male", "female")
        for age in ("0-14", "15+")
    ]
    upload(draft.dataset, "code,date,sex,age_group,population\n" + "".join(ages), source="ages")
    draft.dataset.is_public = True
    draft.dataset.save()
    publish(user=None, release=draft)
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application)
    checks = [
        schemathesis.checks.not_a_server_error,
        status_code_conformance,
        content_type_conformance,
        response_schema_conformance,
    ]
    known, answered = {"slug": "test", "key": draft.key}, set()

    def check(case):
        # It would hardly guess a dataset or a token, and would then get no further than 404 or 401.
        case.path_parameters = {name: known[name] for name in case.path_parameters or {}}
        case.headers.pop("Authorization", None)
        if case.call_and_validate(checks=checks).status_code == 200:
            answered.add(case.path)

    bounded = settings(
        max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )
    operations = [found.ok() for found in schema.include(method="GET").get_all_operations()]
    for operation in operations:
        for mode in schemathesis.GenerationMode:
            if mode.is_positive or operation.query:
                bounded(given(operation.as_strategy(generation_mode=mode))(check))()
    assert answered == {operation.path for operation in operations}


def test_the_reference_loads_its_scripts_from_this_site(client, db):
    page = client.get("/api/v1/docs").text
    scripts = re.findall('<script[^>]* src="([^"]+)"', page)
    assert "/static/ninja/swagger-ui-bundle.js" in scripts
    assert all(finders.find(script.removeprefix("/static/")) for script in scripts)
    assert '"url": "/api/v1/openapi.json"' in page
