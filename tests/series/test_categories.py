import math
import re
from collections import Counter

import pytest
from django.core.management import CommandError

from methods.core.labels import in_order
from popweb.registry.models import Count
from tests.helpers import COUNTS, add_demo, body, figures, open_workbook, run, upload, upload_real

DEMO = ["--source", "projection", "--shares-from", "localities", "--method", "spline"]
ZONES = """code,name,date,zone,population
A,Alto,2000-01-01,urban,100
A,Alto,2000-01-01,rural,400
A,Alto,2010-01-01,urban,400
A,Alto,2010-01-01,rural,100
"""


def assert_margins_add_up(rows, dimensions):
    """Every figure is the sum of its categories in each dimension, and every level adds up to the same."""
    cells = {(r["code"], r["date"], *(r[d] for d in dimensions)): int(r["population"]) for r in rows}
    for index in range(2, 2 + len(dimensions)):
        sums = Counter()
        for key, people in cells.items():
            if key[index]:
                sums[*key[:index], "", *key[index + 1 :]] += people
        assert sums == Counter({key: people for key, people in cells.items() if not key[index]})
    levels = {}
    for row in rows:
        levels.setdefault(row["level"], Counter())[row["date"], *(row[d] for d in dimensions)] += int(
            row["population"]
        )
    assert len(levels) > 1
    assert all(sums == levels["0"] for sums in levels.values())


def test_each_category_grows_at_its_own_rate_to_give_the_shares(dataset):
    upload(dataset, ZONES)
    rows, _ = run("series", "--by", "zone", "--dates", "2002-01-01")
    assert list(rows[0]) == ["code", "name", "level", "date", "zone", "population", "growth_rate", "flag"]
    urban, rural = 100 * 4**0.2, 400 / 4**0.2
    share = round(500 * urban / (urban + rural))
    assert [(row["zone"], int(row["population"])) for row in rows] == [
        ("", 500),
        ("rural", 500 - share),
        ("urban", share),
    ]


def test_other_dimensions_are_added_over(dataset):
    upload(
        dataset,
        "code,name,date,sex,zone,population\n"
        + "".join(
            f"A,Alto,2000-01-01,{sex},{zone},{people}\n"
            for sex, zone, people in [
                ("male", "urban", 1),
                ("male", "rural", 20),
                ("female", "urban", 300),
                ("female", "rural", 4000),
            ]
        ),
    )
    assert [int(row["population"]) for row in run("series", "--by", "sex")[0]] == [4321, 4300, 21]


def test_two_dimensions_and_a_city_across_provinces(db):
    add_demo()
    when = ["--from", "2019-01-01", "--to", "2021-12-31", "--every", "month", "--at", "mid"]
    rows, _ = run("series", *DEMO, *when, "--by", "locality_size,city", dataset="demo-ficticia")
    assert_margins_add_up(rows, ["locality_size", "city"])
    assert {row["code"] for row in rows if row["city"] == "Gran Villa Central"} == {"FI", "2", "3"}
    totals, _ = run("series", *DEMO[:2], *DEMO[4:], *when, dataset="demo-ficticia")
    assert figures(row for row in rows if not row["city"] + row["locality_size"]) == figures(totals)


def test_the_survey_file_counts_each_person_once_and_has_only_strata_and_freq(db):
    add_demo()
    request = [*DEMO, "--dates", "2015-06-15", "--by", "locality_size,city"]
    cells, _ = run("series", *request, "--format", "survey-csv", dataset="demo-ficticia")
    assert list(cells[0]) == ["code", "locality_size", "city", "Freq"]
    nation = run("series", *request, dataset="demo-ficticia")[0][0]
    assert sum(int(cell["Freq"]) for cell in cells) == int(nation["population"])


def test_a_partial_dimension_leaves_a_remainder(dataset):
    upload(
        dataset, "code,name,date,city,population\nA,Alto,2000-01-01,Puerto Claro,30\nA,Alto,2000-01-01,,100\n"
    )
    assert [(r["city"], r["population"]) for r in run("series", "--by", "city")[0]] == [
        ("", "100"),
        ("Puerto Claro", "30"),
        ("(rest)", "70"),
    ]


def test_problems_name_the_area_and_the_date(dataset):
    upload(dataset, ZONES, COUNTS + "A,Alto,,,2000-01-01,500\n")
    with pytest.raises(CommandError, match=r"--by: .* Its dimensions are: zone"):
        run("series", "--by", "sex")
    Count.objects.filter(categories="").update(population=490)
    with pytest.raises(
        CommandError, match=r"Alto \(A\), 1 Jan 2000: .* is 490, but its parts by zone add up to 500"
    ):
        run("series", "--by", "zone")
    Count.objects.filter(categories="").delete()
    Count.objects.filter(census__date__year=2010, population=100).delete()
    with pytest.raises(CommandError, match=r"Alto \(A\), 1 Jan 2010: .* no count of “rural”"):
        run("series", "--by", "zone")


def test_a_missing_dimension_names_the_source_that_has_it(dataset):
    upload(dataset, COUNTS + "A,Alto,,,2000-01-01,500\n")
    upload(dataset, ZONES, source="zones")
    with pytest.raises(CommandError, match=r"--shares-from: .* one that has: zones\."):
        run("series", "--by", "zone")


def test_totals_from_components_can_be_split(dataset):
    upload(dataset, ZONES, "code,start,end,births,deaths\nA,2010-01-01,2010-12-31,30,10\n")
    rows, _ = run("series", "--method", "components", "--by", "zone", "--dates", "2010-12-31")
    total, *zones = (int(row["population"]) for row in rows)
    assert total == sum(zones) == 500 + 30 - 10


def test_labels_are_in_the_order_of_their_ranges():
    labels = ["< 2 500", "2 500-14 999", "15 000-99 999", "100 000+", "not stated"]
    assert sorted(set(labels), key=in_order) == labels


def test_the_page_suggests_a_request_and_takes_the_middle_of_the_fieldwork(client, db):
    add_demo()
    response = client.get("/datasets/demo-ficticia/control-totals/", follow=True)
    result = response.context["result"]
    assert ({date.day for date in result.dates}, result.dimensions) == ({15}, ("locality_size",))
    assert "How far raking moved" in response.text
    url = f"{response.redirect_chain[0][0]}&fieldwork_from=2021-03-01&fieldwork_to=2021-03-21"
    assert [str(date) for date in client.get(url).context["result"].dates] == ["2021-03-11"]
    workbook = open_workbook(client.get(f"{url}&format=xlsx").content)
    assert {"Raking", "Counts by category"} <= set(workbook.sheetnames)
    assert [row[3] for row in body(workbook["Figures"])[:3]] == [None, "< 2 500", "2 500-14 999"]


def test_the_calibration_page_starts_from_the_options_of_the_control_totals(client, owner):
    add_demo()
    client.force_login(owner)
    pages = ("control-totals", "calibrate")
    forms = [client.get(f"/datasets/demo-ficticia/{page}/", follow=True).context["form"] for page in pages]
    for name in ("source", "shares_from", "by", "method", "reconcile", "boundaries"):
        assert forms[0][name].value() == forms[1][name].value()


def test_the_boxes_send_cities_second_unless_the_address_has_them_first(client, db):
    add_demo()
    url = "/datasets/demo-ficticia/series/?source=localities&dates=2010-06-13"
    for more, first in (("", "locality_size"), ("&by=locality_size", "locality_size"), ("&by=city", "city")):
        boxes = re.findall(r'name="by" value="(city|locality_size)"', client.get(url + more).text)
        assert (len(boxes), boxes[0]) == (2, first)


def test_the_page_suggests_the_most_detailed_shares(client, dataset, owner):
    upload(dataset, COUNTS + "".join(f"A,Alto,,,{year}-01-01,500\n" for year in (2000, 2005, 2010)))
    upload(dataset, ZONES.partition("A,Alto,2010")[0], source="first")
    upload(dataset, ZONES, source="fuller")
    client.force_login(owner)
    assert "shares_from=fuller" in client.get("/datasets/test/control-totals/").url
    url = "/datasets/test/control-totals/?dates=2001-01-01&fieldwork_from=2002-01-01&fieldwork_to=2002-01-09"
    assert "Give either these dates" in client.get(url).text


def test_the_comparison_shows_steps_for_a_constant_rate_and_none_for_a_spline(client, db):
    add_demo()
    response = client.get("/datasets/demo-merida/compare-methods/?area=ME01")
    rates = {
        t["name"]: dict(zip(t["x"], t["y"], strict=True))
        for t in response.context["charts"][0].figure["data"]
    }
    steps = {name: abs(own["1961-02-27"] - own["1961-02-26"]) for name, own in rates.items()}
    # Granados gives 6,457 on 26 November 1950, 18,853 on 26 February 1961 and 26,370 on 2 November 1971.
    before = math.log(18_853 / 6457) / (1961 + 56 / 365 - (1950 + 329 / 365))
    after = math.log(26_370 / 18_853) / (1971 + 305 / 365 - (1961 + 56 / 365))
    assert steps["Exponential"] == pytest.approx(100 * (before - after), abs=0.002)
    assert steps["Spline"] < 0.01
    assert "Karup-King" not in rates
    assert "Choose spline instead" in response.text


def test_das_gupta_revises_an_earlier_series(dataset):
    upload(dataset, COUNTS + "A,Alto,,,2000-01-01,1000\nA,Alto,,,2010-01-01,1260\n")
    upload(
        dataset,
        COUNTS + "A,Alto,,,2000-01-01,1000\nA,Alto,,,2005-01-01,1100\nA,Alto,,,2010-01-01,1200\n",
        source="old",
    )
    rows, _ = run("series", "--method", "das-gupta", "--follow", "old", "--dates", "2005-01-01")
    assert int(rows[0]["population"]) == round(1100 * math.sqrt(1260 / 1200))
    for arguments in (["--method", "das-gupta"], ["--follow", "old"]):
        with pytest.raises(CommandError, match="--follow: "):
            run("series", *arguments)


def test_colombias_departments_by_zone_from_the_annual_source(dataset, real_data):
    upload_real(dataset, real_data, "colombia_departments_by_zone")
    upload_real(dataset, real_data, "colombia_departments_annual", source="annual")
    arguments = (
        "--source annual --shares-from census --by zone --method spline --from 2003-01-01 --to 2012-12-31"
    )
    rows, _ = run("series", *arguments.split(), "--every", "month", "--at", "mid")
    assert len(rows) == 34 * 3 * 120
    assert_margins_add_up(rows, ["zone"])


def test_colombias_municipalities_by_zone_across_their_events(dataset, real_data):
    upload_real(dataset, real_data, "colombia_municipalities_by_zone", "colombia_events")
    rows, _ = run("series", "--by", "zone", "--dates", "1993-06-30,1999-06-15,2005-06-30")
    assert_margins_add_up(rows, ["zone"])
    found = {(r["code"], r["date"], r["zone"]): r["population"] for r in rows}
    counts = [r for r in run("export")[0] if r["date"][:4] in ("1993", "2005")]
    assert [found[r["code"], r["date"], r["zone"]] for r in counts] == [r["population"] for r in counts]
