import csv
import math
from collections import Counter

import pytest
from django.core.management import CommandError

from popweb.inputs.corrections import corrected
from popweb.inputs.loading import load
from tests.helpers import COUNTS, EVENTS, body, open_workbook, run, upload, upload_real


def by_code(rows, *columns):
    return {row["code"]: [float(row[column]) if row[column] else None for column in columns] for row in rows}


def test_costa_rica_and_guanacaste(costa_rica):
    rows, told = run("balance", "--from", "2000-06-30", "--to", "2011-06-30", "--day-count", "century-month")
    found = by_code(rows, "start_population", "natural_increase", "expected", "counted", "gap")
    assert found["CR"] == [3_810_414, 617_607, 4_428_021, 4_305_826, -122_195]
    # The lecture's exercise mixes two day counts.
    assert found["5"] == pytest.approx([264_266, 46_900, 311_166, 327_485, 16_319], abs=20)
    assert [one + other for one, other in zip(found["5"], found["R"], strict=True)] == found["CR"]
    assert "Figures as counted" in told
    assert "Net migration: nothing is registered from 1 Jul 2000 to 30 Jun 2011 for Costa Rica (CR)" in told
    assert run("balance", "--day-count", "century-month")[0] == rows


def test_costa_ricas_rate_as_counted_and_corrected(costa_rica):
    assert run("rates", "--day-count", "months")[0][0]["exponential_rate"] == "1.111483"
    rows, told = run("rates", "--corrected")
    start = {code: people for code, [people] in by_code(rows, "start_population").items()}
    assert start == {"CR": 3_924_484, "5": round(264_238 * 1.03), "R": 3_924_484 - round(264_238 * 1.03)}
    assert "corrected for omission" in told
    assert "stay as counted, which distorts the growth next to them: 30 May 2011" in told
    assert run("rates")[0][0]["start_population"] == "3810179"


def test_days_that_the_components_do_not_cover_are_named(costa_rica):
    rows, told = run("balance", "--from", "2000-06-28", "--to", "2013-01-01", "--area", "5")
    assert (rows[0]["expected"], rows[0]["gap"]) == ("", "")
    assert "Births: nothing is registered from 28 Jun 2000 to 30 Jun 2000" in told
    assert "Deaths: nothing is registered from 1 Jul 2011 to 31 Dec 2012" in told
    assert "1 Jan 2013 is more than a year from any count" in told


def test_rates_are_on_like_for_like_territory(split):
    rows = run("rates")[0]
    found = by_code(rows, "start_population", "change", "percent_change", "annual_change", "arithmetic_rate")
    assert (found["001"], found["002"]) == ([800, 168, 21, 16.8, 2.1], [200, 42, 21, 4.2, 2.1])
    found = by_code(rows, "geometric_rate", "exponential_rate", "doubling_time", "halving_time")["003"]
    assert found == pytest.approx([100 * (2.25**0.1 - 1), 10 * math.log(2.25), 10 * math.log(2, 2.25), None])
    assert {row["code"] for row in rows if row["flag"] == "carried_back"} == {"001", "002"}


def test_rates_of_areas_that_empty_merge_or_appear(dataset):
    counts = {"A": (100, 0), "B": (300, 200), "C": (100, ""), "D": ("", 70)}
    lines = [
        f"{c},{c},T,T,{year}-01-01,{n}\n"
        for c, own in counts.items()
        for year, n in zip((2000, 2010), own, strict=True)
        if n != ""
    ]
    upload(dataset, COUNTS + "".join(lines), EVENTS + "2004-01-01,merger,C,B,\n")
    rows = run("rates", "--level", 1)[0]
    found = by_code(rows, "start_population", "exponential_rate", "halving_time")
    assert found == {"A": [100, None, None], "B": [400, -6.931472, 10], "D": [None, None, None]}
    assert rows[-1]["flag"] == "unexplained_area"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["balance"], "no births, deaths or migration"),
        (["rates", "--corrected"], "--corrected: The source “census” has no corrections"),
        (["rates", "--from", "2001-01-01"], "--from: No whole interval"),
    ],
)
def test_refusals(split, arguments, message):
    with pytest.raises(CommandError, match=message):
        run(*arguments)


def test_a_balance_needs_time_to_pass(costa_rica):
    with pytest.raises(CommandError, match="--from: No time passes"):
        run("balance", "--from", "2005-06-01", "--to", "2005-06-30", "--day-count", "months")


def test_corrected_categories_add_up_to_the_corrected_totals(dataset):
    cells = [("A", "male", 101), ("A", "female", 100), ("B", "male", 33), ("B", "female", 67)]
    lines = "".join(f"{code},{code},T,T,2000-01-01,{people},{sex}\n" for code, sex, people in cells)
    upload(dataset, COUNTS.replace("\n", ",sex\n") + lines, "code,date,omission_rate\nT,2000,14\n")
    inputs = corrected(load(dataset))
    parts = inputs.categories
    assert parts.population.sum() == 350
    assert [parts.population[parts.area == row].sum() for row in (0, 1)] == inputs.territory.counts[
        :2, 0
    ].tolist()


def test_the_workbook_has_the_figures_their_inputs_and_their_meaning(costa_rica, tmp_path):
    run("balance", "--day-count", "century-month", "--output", tmp_path / "balance.xlsx")
    book = open_workbook((tmp_path / "balance.xlsx").read_bytes())
    titles = [cell.value for cell in book["Figures"][4]]
    assert body(book["Figures"])[0][titles.index("Gap")] == -122_195
    assert body(book["Components"])[0][4:7] == [61_363, 14_463, None]
    assert {"What the gap may mean", "Figures used", "Migration left out"} <= {
        row[0] for row in body(book["Notes"])
    }


def test_every_us_county_against_an_independent_sum(dataset, real_data):
    upload_real(dataset, real_data, "us_counties_annual", "us_counties_components")
    gaps, state = Counter(), {}
    with (real_data / "data/us_counties_annual.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            state[row["code"]] = row["parent_code"]
            gaps[row["code"]] += int(row["population"]) * {"2010-07-01": -1, "2019-07-01": 1}.get(
                row["date"], 0
            )
    with (real_data / "data/us_counties_components.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            gaps[row["code"]] -= int(row["births"]) - int(row["deaths"]) + int(row["net_migration"])
    for county in state:
        gaps[state[county]] += gaps[county]
        gaps["TOTAL"] += gaps[county]
    rows = run("balance", "--from", "2010-07-01", "--to", "2019-07-01")[0]
    assert len(state) == 3142
    assert {row["code"]: int(row["gap"]) for row in rows} == dict(gaps)


def test_the_balance_workbook_draws_the_waterfall(costa_rica, tmp_path):
    run("balance", "--day-count", "century-month", "--output", tmp_path / "balance.xlsx")
    sheet = open_workbook((tmp_path / "balance.xlsx").read_bytes())["Chart"]
    assert [row[1:] for row in body(sheet)] == [
        [None, 3_810_414, None, None],
        [3_810_414, None, 802_130, None],
        [4_428_021, None, None, 184_523],
        [None, 4_428_021, None, None],
        [4_305_826, None, None, 122_195],
        [None, 4_305_826, None, None],
    ]
    [chart] = sheet._charts
    assert 0 < chart.y_axis.scaling.min < 3_810_414


def test_the_rates_workbook_draws_the_intervals_and_the_extremes(split, tmp_path):
    run("rates", "--output", tmp_path / "rates.xlsx")
    book = open_workbook((tmp_path / "rates.xlsx").read_bytes())
    assert body(book["Chart"]) == [["1 Jan 2000 – 1 Jan 2010", pytest.approx(10 * math.log(2110 / 1400))]]
    assert body(book["Extremes"])[0] == ["Cerro (003)", pytest.approx(10 * math.log(900 / 400))]
    assert len(book["Chart"]._charts) == len(book["Extremes"]._charts) == 1


def test_an_area_corrected_at_one_census_only_is_named(split):
    upload(split, "code,date,omission_rate\nN,2000-01-01,5\nS,2000-01-01,5\n003,2010-01-01,2\n")
    [warning] = [line for line in run("rates", "--corrected")[1].splitlines() if line.startswith("Warning")]
    assert warning.startswith("Warning: On 1 Jan 2010 these areas stay as counted")
    assert warning.endswith(": Norte (N).")
