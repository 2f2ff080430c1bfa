"""Every route, by GET and by POST, as each kind of visitor to a private dataset."""

import copy
import re

import pytest
from django.apps import apps
from django.db import transaction
from django.db.models import TextField, Value
from django.db.models.functions import Cast, Concat
from django.http import QueryDict
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from popweb.api.models import Token
from popweb.imports.layout import Layout
from popweb.imports.models import Draft
from popweb.jobs.models import Job
from popweb.maps.models import MapDraft, MapFile
from popweb.office.models import Office
from popweb.registry.actions import save_group
from popweb.registry.models import Blank, Component, Correction, Count, Indicator, Listing, Upload
from popweb.releases.actions import save_release
from popweb.releases.models import Part
from tests.helpers import SEGREGATION, upload

VISITORS = ["anonymous", "outsider", "viewer", "editor", "owner"]
ANYONE, USERS, MEMBERS, EDITORS, OWNERS, NOBODY = (VISITORS[start:] for start in range(6))
#: Drafts, jobs and tokens are their maker's alone, and the editor made these.
MAKER = ["editor"]
REGISTRY = [
    "area",
    "listing",
    "blank",
    "census",
    "component",
    "correction",
    "count",
    "dataset",
    "event",
    "indicator",
    "source",
]
REGISTRY += ["grouping", "group", "grouparea"]
#: The fields, of any model, that hold what a person typed.
NAMES = {"name", "description", "note", "file_name", "title", "dataset_name", "within", "username"}
NAMES |= {"territory", "levels", "publisher"}

ADMITTED = [
    (ANYONE, "home sign-in sign-out set-language calculator look-up health"),
    (ANYONE, "api:openapi-json api:openapi-view api:datasets api:methods api:releases api/v1/"),
    (ANYONE, "help-index help manual"),
    (MEMBERS, "best-methods"),
    (ANYONE, "office-logo"),
    (NOBODY, "office"),
    (USERS, "account new-dataset api-tokens jobs"),
    (MEMBERS, "dataset series compare-methods control-totals calibrate project backtest rates balance"),
    (MEMBERS, "areas area area-search events attention template export map map-outlines"),
    (MEMBERS, "releases release release-area compare-release verify-release"),
    (MEMBERS, "api:dataset api:areas api:series api:projections api:backtests api:release"),
    (MEMBERS, "crosswalk api:crosswalk"),
    (MEMBERS, "pyramid api:pyramid"),
    (MEMBERS, "api:check api:suggest workbench workbench-preview"),
    (EDITORS, "workbench-accept workbench-undo confirm-event"),
    (MEMBERS, "api:rates api:balance"),
    (MEMBERS, "admin:index admin:login admin:password_change admin:password_change_done admin:jsi18n"),
    (MEMBERS, "admin:logout admin:app_list admin:autocomplete admin:registry_dataset_add"),
    (EDITORS, "upload import-file import-layout import-undo new-event map-remove delete-release"),
    (MEMBERS, "groupings grouping"),
    (EDITORS, "new-group group delete-group delete-grouping"),
    (OWNERS, "publish-release cancel-publication withdraw-release admin:registry_dataset_delete"),
    (NOBODY, "api:imports"),  # It takes a token, and never a session.
    (
        MAKER,
        "upload-preview upload-together upload-layout map-preview revoke-api-token job job-cancel job-result",
    ),
]
#: Redirects to a route above, the last resorts that answer 404, and set-up, which tests/accounts covers.
PASSED_OVER = re.compile(r"admin/.*<path:object_id>/|admin/\(\?P<url>.*|\^api/v1/|api:api-root|setup")


def routes(patterns=None, prefix="", namespace=""):
    """Each route's name, or its pattern if it has none, and its arguments."""
    for route in patterns or get_resolver().url_patterns:
        if isinstance(route, URLResolver):
            inner = f"{route.namespace}:" if route.namespace else namespace
            yield from routes(route.url_patterns, f"{prefix}{route.pattern}", inner)
        else:
            pattern = f"{prefix}{route.pattern}"
            name = f"{namespace}{route.name}" if route.name else pattern
            if not PASSED_OVER.fullmatch(name):
                yield name, re.findall(r"<(?:\w+:)?(\w+)>", pattern)


def admitted(name):
    for visitors, names in ADMITTED:
        if name in names.split():
            return visitors
    if name.startswith("admin:auth_user_"):
        return NOBODY
    if match := re.fullmatch(
        f"admin:registry_(?:{'|'.join(REGISTRY)})_(changelist|change|history|deleted|add|delete)", name
    ):
        return EDITORS if match[1] in ("add", "delete") else MEMBERS
    pytest.fail(f"Say in ADMITTED who may use the route {name}.")


@pytest.fixture
def address(dataset, editor):
    """From a route to an address that leads to the dataset's own rows."""
    upload(
        dataset,
        *SEGREGATION,
        SEGREGATION[0].replace("2010", "2020"),
        "code,name,date,population\n009,Libre,2020-01-01,1\n",
    )
    count = Count.objects.get(area__code="009")
    Component.objects.create(area=count.area, start="2000-01-01", end="2000-12-31", births=1, deaths=1)
    Correction.objects.create(census=count.census, area=count.area, omission_rate=1)
    Indicator.objects.create(area=count.area, date="2000-01-01", name="dwellings", value=1)
    Listing.objects.create(area=count.area, date="2020-01-01", name="Libre")
    Blank.objects.create(census=Count.objects.earliest("census__date").census, area=count.area)
    Office.objects.create(pk=1, name="Office", logo=b"\xff\xd8\xff")
    mine = {"dataset": dataset, "user": editor}
    MapDraft.objects.create(
        file_name="m.json", shapes=[["", {"code": "001"}, [[[[0, 0], [0, 1], [1, 1], [0, 0]]]]]], **mine
    )
    group = save_group(grouping="health", name="East", areas=[count.area], **mine)
    keys = {
        **dict.fromkeys(["group", "delete-group"], group.pk),
        **dict.fromkeys(["grouping", "delete-grouping"], group.grouping_id),
        "upload": Draft.objects.create(
            file_name="c.csv", content=SEGREGATION[0].encode(), layout=Layout().to_dict(), **mine
        ).pk,
        "confirm": dataset.events.get().pk,
        "import": Upload.objects.first().pk,
        "map": MapFile.objects.create(file_name="m.json", **mine).pk,
        "revoke": Token.objects.create(user=editor, name="script", digest="0").pk,
        "job": Job.objects.create(
            title="Workbook", address="/", state="done", status=200, content=b"x", size=1, **mine
        ).pk,
    }
    release = save_release(user=editor, dataset=dataset, kind="series", query=QueryDict(), name="Draft")

    def resolve(name, arguments):
        values = {
            "slug": "test",
            "code": "001",
            "kind": "counts",
            "key": release.key,
            "app_label": "registry",
            "topic": "series",
            "name": "docs/README.md",
        }
        values |= {
            "pk": keys.get(name) or keys.get(name.partition("-")[0]),
            "id": editor.pk,
            "object_id": editor.pk,
        }
        if name.startswith("admin:registry_"):
            values["object_id"] = (
                apps.get_model("registry", name.split("_")[1]).objects.order_by("pk").last().pk
            )
        url = f"/{name}" if "/" in name else reverse(name, kwargs={key: values[key] for key in arguments})
        return (
            f"{url}?app_label=registry&model_name=event&field_name=to_area"
            if name == "admin:autocomplete"
            else url
        )

    return resolve


def is_let_in(client, method, url):
    with transaction.atomic():
        response = getattr(client, method)(url)
        transaction.set_rollback(True)
    assert response.status_code < 500, url
    # For a row that it will not show, the admin goes back to its index, and a preview to its upload page.
    elsewhere = r"/(sign-in|admin/login)/\?next=.*" + ("" if "login" in url else "|/admin/")
    is_sent_away = re.fullmatch(elsewhere, response.get("Location", "")) or (
        response.status_code == 302 and re.search(r"/(upload/\d+|preview)/", url)
    )
    return not (is_sent_away or response.status_code in (401, 403, 404, 405)), response


@pytest.mark.parametrize("visitor", VISITORS)
def test_each_route_admits_only_those_it_should(address, visitor, request):
    client, wrong = Client(), {}
    if visitor != "anonymous":
        client.force_login(request.getfixturevalue(visitor))
    cookies = client.cookies
    for name, arguments in routes():
        # Signing out is rolled back with the rest, so the same session serves every route.
        url, client.cookies = address(name, arguments), copy.deepcopy(cookies)
        answers = [is_let_in(client, method, url) for method in ("get", "post")]
        if any(let_in for let_in, _ in answers) != (visitor in admitted(name)):
            wrong[name] = [response.status_code for _, response in answers]
        if visitor not in MEMBERS:
            assert not any(re.search(b"Test country|Norte", r.getvalue()) for _, r in answers), url
    assert wrong == {}


def test_names_stay_text_on_every_route(address, editor):
    hostile = '=</script><img src=x> "%{x}\u202e/'
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            if field.name in NAMES and model is not Part:
                model._base_manager.update(**{field.name: Concat(Value(hostile), Cast("pk", TextField()))})
    client, shown = Client(), set()
    client.force_login(editor)
    for name, arguments in routes():
        response = client.get(address(name, arguments))
        assert response.status_code < 500, name
        if "html" in response.get("Content-Type", ""):
            assert "<img src=x" not in response.text, name
            shown |= {name} if "&lt;img src=x" in response.text else set()
    assert {"home", "series", "upload", "release", "jobs", "admin:registry_area_history"} <= shown
