import csv
import io
import itertools
import re
from pathlib import Path

import pytest

from popweb.api import schemas
from popweb.exports.files import RESULT_FORMATS
from popweb.projections.forms import BacktestForm, ProjectionForm
from popweb.registry.models import Count
from popweb.timeline.forms import TimelineForm
from tests.helpers import open_workbook, upload

FIXTURES = Path(__file__).parents[2] / "fixtures"
AGES = [f"{age}-{age + 4}" for age in range(0, 50, 5)]
ZONES = """code,name,zone,date,population
1,Uno,urban,2000-01-01,100
1,Uno,rural,2000-01-01,300
1,Uno,urban,2010-01-01,500
1,Uno,rural,2010-01-01,400
"""


def assert_json_is_the_csv(get, client, owner, call, page, query):
    rows = get(f"datasets/test/{call}?{query}").json()["rows"]
    client.force_login(owner)
    text = client.get(f"/datasets/test/{page}/?{query}&format=csv").getvalue()
    assert get(f"datasets/test/{call}?{query}&format=csv").getvalue() == text
    lines = list(csv.DictReader(io.StringIO(text.decode())))
    assert len(rows) == len(lines) > 0
    for row, line in zip(rows, lines, strict=True):
        assert list(row) == list(line)
        assert row == {
            name: None if row[name] is None and not cell else type(row[name])(cell)
            for name, cell in line.items()
        }


@pytest.mark.parametrize(
    ("call", "page", "query"),
    [
        ("series", "series", "every=half&boundaries=comparable&to=2011-01-01&extrapolate=on&from="),
        ("series", "series", "area=001&area=Bravo"),
        ("projections", "project", "to=2013-12-31&fix=003,2012-12-31,999,Mine"),
        ("projections", "project", "method=linear&level=2"),
        ("rates", "rates", "day_count=months"),
        ("rates", "rates", "level=2&from=2000-01-01"),
        ("backtests", "backtest", "methods=auto,linear"),
        ("backtests", "backtest", "methods=linear&methods=auto&by_area=1"),
    ],
)
def test_json_has_the_rows_of_the_pages_csv(country, get, client, owner, call, page, query):
    assert_json_is_the_csv(get, client, owner, call, page, query)


@pytest.mark.parametrize("query", ["by=sex", "by=sex,age_group&by_area=on"])
def test_a_backtest_by_age_has_the_errors_by_age(dataset, get, client, owner, query):
    """And not those of the totals, which have the same column names."""
    people = itertools.product((1990, 2000, 2010), "12", ("male", "female"), [*AGES, "50+"])
    lines = (f"{a},Area {a},{year}-01-01,{s},{g},{500 + n}\n" for n, (year, a, s, g) in enumerate(people))
    upload(dataset, "code,name,date,sex,age_group,population\n" + "".join(lines))
    assert_json_is_the_csv(get, client, owner, "backtests", "backtest", query)
    answer = schemas.Backtest(**get(f"datasets/test/backtests?{query}").json())
    assert {"male", "female"} <= {row.sex for row in answer.rows}


def test_the_balance_of_costa_rica(dataset, get, client, owner):
    """The lecture's figures: 4,428,021 expected, and 122,195 fewer counted."""
    upload(dataset, (FIXTURES / "costa_rica.csv").read_text("utf-8"))
    assert "Upload them first" in get("datasets/test/balance").json()["errors"][0]["message"]
    upload(dataset, (FIXTURES / "costa_rica_components.csv").read_text("utf-8"))
    assert_json_is_the_csv(get, client, owner, "balance", "balance", "reconcile=bottom-up")
    first = get("datasets/test/balance?limit=1&day_count=century-month").json()
    assert (first["count"], first["rows"][0]["expected"], first["rows"][0]["gap"]) == (3, 4_428_021, -122_195)
    assert "migration_missing" in first["flags"]
    assert [row["code"] for row in client.get(first["next"]).json()["rows"]] == ["5"]
    assert "Figures" in open_workbook(get("datasets/test/balance?format=xlsx").getvalue()).sheetnames
    for call, schema in (("balance", schemas.Balances), ("rates", schemas.Rates)):
        answer = get(f"datasets/test/{call}").json()
        assert schema(**answer).rows[0].model_dump().keys() == answer["rows"][0].keys()
    assert get("datasets/test/rates?from=2005-01-01").json()["errors"][0]["parameter"] == "from"


def test_categories_are_columns(dataset, get, client, owner):
    upload(dataset, ZONES)
    assert_json_is_the_csv(get, client, owner, "series", "series", "by=zone")
    (source,) = get("datasets/test").json()["sources"]
    assert (source["name"], source["dates"], source["dimensions"]) == (
        "census",
        ["2000-01-01", "2010-01-01"],
        ["zone"],
    )
    for count in Count.objects.all():
        Count.objects.filter(pk=count.pk).update(categories=count.categories.replace("zone", "level"))
    rows = get("datasets/test/series?by=level&dates=2000-01-01&level=0").json()["rows"]
    assert {(row["level"], row["level.1"]) for row in rows} == {(0, ""), (0, "urban"), (0, "rural")}


def test_flags_come_with_their_meanings(country, get):
    """Cerro goes from 400 to 900 in ten years, so by half every five."""
    answer = get("datasets/test/series?area=003&dates=2005-01-01,2015-01-01&extrapolate=true").json()
    assert [(row["population"], row["flag"]) for row in answer["rows"]] == [(600, ""), (1350, "extrapolated")]
    assert list(answer["flags"]) == ["extrapolated"]
    assert "outside the counts" in answer["flags"]["extrapolated"]["text"]
    assert "Method" in [note["label"] for note in answer["notes"]]


def test_the_pages_join_up_to_the_whole(country, get):
    whole, rows, path = get("datasets/test/series").json(), [], "datasets/test/series?limit=40"
    while path:
        answer = get(path).json()
        rows += answer["rows"]
        path = answer["next"] and answer["next"].removeprefix("http://testserver/api/v1/")
    assert rows == whole["rows"]
    assert len(rows) == whole["count"] == 5 * 20 + 5


def test_every_format_is_offered(country, get):
    for name in RESULT_FORMATS:
        response = get(f"datasets/test/series?dates=2005-01-01&format={name}")
        assert response["Content-Disposition"].startswith('attachment; filename="test-series.'), name
    book = open_workbook(get("datasets/test/series?format=xlsx&formulas=true").content, values=False)
    assert any(cell.data_type == "f" for sheet in book.worksheets for row in sheet for cell in row)


def test_openapi_has_every_field_of_the_forms(client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    for call, form in (
        ("series", TimelineForm),
        ("projections", ProjectionForm),
        ("backtests", BacktestForm),
    ):
        parameters = paths[f"/api/v1/datasets/{{slug}}/{call}"]["get"]["parameters"]
        schemas = {parameter["name"]: parameter["schema"] for parameter in parameters}
        assert schemas.keys() > form.base_fields.keys()
        assert schemas["area"]["type"] == "array"
        assert "celade" in schemas["day_count"]["enum"]


@pytest.mark.parametrize(
    ("path", "parameters"),
    [
        ("series?metod=linear", ["metod"]),
        ("series?method=linear&method=spline", ["method"]),
        ("series?method=best&from=May", ["method", "from"]),
        ("series?extrapolate=no", ["extrapolate"]),
        ("series?area=Atlantis", ["area"]),
        ("series?area=%00", ["area"]),
        ("series?format=pdf", ["format"]),
        ("series?format=csv&limit=5", ["limit"]),
        ("series?limit=50001", ["limit"]),
        ("series?formulas=true", ["formulas"]),
        ("series?from=0001-01-01&to=9999-01-01&every=month", [None]),
        ("projections?bounds=0,1", ["bounds"]),
        ("backtests?format=px", ["format"]),
        ("areas?level=7", ["level"]),
    ],
)
def test_a_refusal_names_its_parameter(country, get, path, parameters):
    response = get(f"datasets/test/{path}")
    assert response.status_code == 400
    assert [error["parameter"] for error in response.json()["errors"]] == parameters


def test_zero_does_not_allow_extrapolation(country, get):
    assert get("datasets/test/series?dates=2015-01-01&extrapolate=0").status_code == 400
    assert get("datasets/test/series?dates=2015-01-01&extrapolate=1").status_code == 200


def test_the_documented_addresses_answer(dataset, get):
    upload(
        dataset,
        *(
            (FIXTURES / f"costa_rica{end}.csv").read_text("utf-8")
            for end in ("", "_components", "_corrections")
        ),
    )
    calls = re.findall(
        r"/api/v1/datasets/demo-costa-rica/(\S+)",
        (FIXTURES.parent / "docs/reference/api.md").read_text("utf-8"),
    )
    assert {get(f"datasets/test/{call}").status_code for call in calls} == {200}
