import csv
import io
import math
import re

import pytest

from popweb.registry.models import Area
from tests.helpers import body, open_workbook

CARACAS = {"from": "1941-01-01", "start": "324.6", "to": "1950-01-01", "end": "693.9"}


def calculated(client, query):
    text = b"".join(client.get("/calculator/", query | {"format": "csv"}).streaming_content).decode()
    return {row["measure"]: row for row in csv.DictReader(io.StringIO(text))}


@pytest.mark.parametrize("page", ["rates", "balance"])
def test_pages_and_downloads_are_for_members(client, costa_rica, viewer, outsider, page):
    address = f"/datasets/test/{page}/"
    Area.objects.filter(code="5").update(name="<b>=Guanacaste")
    client.force_login(viewer)
    text = client.get(address).text
    assert "&lt;b&gt;=Guanacaste" in text
    assert "<b>=" not in text
    assert (
        body(open_workbook(client.get(address, {"format": "xlsx"}).content)["Figures"])[1][1]
        == "<b>=Guanacaste"
    )
    assert client.get(address, {"format": "csv", "from": "soon"}).status_code == 400
    client.force_login(outsider)
    assert client.get(address, {"format": "csv"}).status_code == 404


@pytest.mark.parametrize(
    ("sort", "codes"),
    [
        ("-change", ["003", "001", "002"]),
        ("start_population", ["002", "003", "001"]),
        ("-name", ["003", "002", "001"]),
        ("nonsense", ["001", "002", "003"]),
    ],
)
def test_rates_can_be_sorted(client, split, owner, sort, codes):
    client.force_login(owner)
    found = [
        line["row"].code
        for line in client.get("/datasets/test/rates/", {"level": 2, "sort": sort}).context["lines"]
    ]
    assert found == codes


def test_the_waterfall_leads_from_the_start_to_the_count(client, costa_rica, owner):
    client.force_login(owner)
    [trace] = (
        client.get("/datasets/test/balance/", {"day_count": "century-month"})
        .context["charts"][0]
        .figure["data"]
    )
    assert trace["base"] + sum(trace["y"]) == 4_305_826
    assert trace["text"] == ["3,810,414", "+802,130", "-184,523", "4,428,021", "-122,195", "4,305,826"]


def test_a_dataset_without_components_says_what_to_do(client, split, owner):
    client.force_login(owner)
    assert "Download the template" in client.get("/datasets/test/balance/").text


@pytest.mark.django_db
class TestCalculator:
    def test_it_opens_on_an_example_for_anyone(self, client):
        assert "ln(4,301,712 / 3,810,179) / " in client.get("/calculator/").text

    def test_approximations_stand_beside_the_exact_rate(self, client):
        found = calculated(client, CARACAS)
        assert float(found["bocaz_geometric_6"]["value"]) == pytest.approx(8.058, abs=5e-4)
        assert float(found["bocaz_geometric_6"]["error"]) == pytest.approx(8.058 - 8.808, abs=1e-3)

    def test_dates_sizes_and_person_years(self, client):
        query = {"from": "2001-01-01", "start": 100, "to": "2002-01-01", "end": 200}
        found = calculated(client, query | {"on": "2004-01-01", "size": 400, "present": "5 4 3 1"})
        assert [float(found[f"{model}_population"]["value"]) for model in ("arithmetic", "geometric")] == [
            400,
            800,
        ]
        assert [found[f"{model}_size_time"]["date"] for model in ("arithmetic", "exponential")] == [
            "2004-01-01",
            "2003-01-01",
        ]
        assert float(found["counted_person_years"]["value"]) == 3.25

    @pytest.mark.parametrize("end", [693.9, 200])
    def test_each_filled_formula_gives_its_result(self, client, end):
        query = CARACAS | {"end": end, "on": "1945-06-30", "size": 150, "present": "5 4"}
        symbols = str.maketrans({"×": "*", "−": "-", "^": "**", "²": "**2", "√": "sqrt", ",": ""})
        functions = {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt}
        for section in client.get("/calculator/", query).context["sections"]:
            for line in section.lines:
                assert eval(line.filled.translate(symbols), functions) == pytest.approx(
                    line.value, rel=1e-5
                ), line.key

    @pytest.mark.parametrize(
        ("start", "end"), [(0, 0), (0, 5), (5, 0), (5, 5), (1e-300, 2e10), (2e10, 2e10 - 1)]
    )
    def test_edge_cases_show_no_nonsense(self, client, start, end):
        query = CARACAS | {"start": start, "end": end, "on": "9999-12-31", "size": 0}
        assert not re.search(r"\b(nan|inf|NaN|Infinity)\b", client.get("/calculator/", query).text)
        assert body(open_workbook(client.get("/calculator/", query | {"format": "xlsx"}).content)["Figures"])

    @pytest.mark.parametrize(
        "wrong", [{"to": "1941-01-01"}, {"start": ""}, {"end": "-1"}, {"size": "inf"}, {"present": "1,234"}]
    )
    def test_bad_input_is_shown_at_its_field(self, client, wrong):
        assert client.get("/calculator/", CARACAS | wrong).context["form"].errors.keys() == wrong.keys()
