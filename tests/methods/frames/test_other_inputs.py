"""Categories, components, corrections and indicators as frames."""

import re

import pandas as pd
import pytest

import methods
from methods.projection.catalogue import ALL_METHODS, METHODS
from tests.helpers import SEGREGATION, run, upload
from tests.methods.frames.support import assert_same, fixture, frame, text

pytestmark = pytest.mark.filterwarnings(
    "ignore:(These|The components|The indicators|Some figures):UserWarning"
)

ZONES = """code,zone,date,population
1,urban,2000-01-01,100
1,rural,2000-01-01,400
1,urban,2010-01-01,400
1,rural,2010-01-01,100
"""
EVENTS = fixture("fictional/events")


def test_categories_share_out_the_total():
    """Halfway, both zones have 200 on their own curves, so each has half of the 500."""
    found = methods.interpolate(frame(ZONES), "2005-01-01", by="zone", day_count="months")
    assert dict(zip(found.zone, found.population, strict=True)) == {"": 500, "rural": 250, "urban": 250}
    totals = frame("code,date,population\n1,2000-01-01,1000\n1,2010-01-01,1000")
    assert methods.interpolate(
        totals, "2010-01-01", by="zone", shares_from=frame(ZONES)
    ).population.tolist() == [1000, 200, 800]


def test_a_total_among_the_categories_is_not_added_to_them():
    assert methods.interpolate(frame(ZONES + "1,Total,2010-01-01,500"), "2010-01-01").population.tolist() == [
        500
    ]


def test_series_are_those_of_the_command(dataset):
    upload(dataset, *(text(f"fictional/{name}") for name in ("census", "events", "components")))
    upload(dataset, text("fictional/localities"), source="localities")
    counts, day = fixture("fictional/census"), "2015-06-30"
    assert_same(
        methods.interpolate(
            counts, day, events=EVENTS, method="components", components=fixture("fictional/components")
        ),
        run("series", "--dates", day, "--method", "components")[0],
    )
    assert_same(
        methods.interpolate(
            counts,
            day,
            events=EVENTS,
            by=["locality_size", "city"],
            shares_from=fixture("fictional/localities"),
            boundaries="latest",
        ),
        run(
            "series",
            "--dates",
            day,
            "--by",
            "locality_size,city",
            "--shares-from",
            "localities",
            "--boundaries",
            "latest",
        )[0],
    )


def test_every_detailed_method_gives_the_rows_of_the_command(dataset):
    upload(
        dataset,
        *(text(f"fictional/{name}") for name in ("census", "events", "ages", "components", "indicators")),
    )
    counts, day = (
        pd.concat([fixture("fictional/census"), fixture("fictional/ages")], ignore_index=True),
        "2027-06-30",
    )
    others = {name: fixture(f"fictional/{name}") for name in ("events", "components", "indicators")}
    for method in sorted(ALL_METHODS.keys() - METHODS.keys()):
        assert_same(
            methods.project(counts, day, method=method, **others),
            run("project", "--dates", day, "--method", method)[0],
        )
    by, flags = ["sex", "age_group"], ["--by", "sex,age_group"]
    assert_same(
        methods.project(counts, day, method="linear", by=by, **others),
        run("project", "--dates", day, "--method", "linear", *flags)[0],
    )
    for by_area in (False, True):
        assert_same(
            methods.backtest(counts, methods="cohort-ratio", by=by, by_area=by_area, **others),
            run("backtest", "--methods", "cohort-ratio", *flags, *["--by-area"] * by_area)[0],
        )
    fix = frame("code,date,population\n101,2025-06-30,400000")
    for keywords, flags in [
        ({"method": "apportionment", "exclude_declining": True}, ["--exclude-declining"]),
        (
            {"method": "growth-differential", "differential": {"101": [1.5, 1]}},
            ["--differential", "101,1.5/1"],
        ),
        (
            {"method": "indicator-regression", "indicator": {"wage_growth": 2}},
            ["--indicator", "wage_growth,2"],
        ),
        ({"method": "linear", "fix": fix}, ["--fix", "101,2025-06-30,400000,Mine"]),
    ]:
        assert_same(
            methods.project(counts, day, **keywords, **others),
            run("project", "--dates", day, "--method", keywords["method"], *flags)[0],
        )


PERIODS = "code,start,end,births\n003,2000-01-01,2004-12-31,9\n"
CORRECTIONS = "code,date,omission_rate\n"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"components": PERIODS + "003,2004-01-01,2005-12-31,9"}, "two periods of Cerro (003)"),
        ({"components": PERIODS.replace("003", "3")}, "components, row 0: the code '3' is not in the counts"),
        ({"components": PERIODS.replace("2004", "1999")}, "row 0: the period ends before it starts"),
        (
            {"corrections": CORRECTIONS + "002,2000-01-01,3"},
            "nobody was counted in Bravo (002) on 2000-01-01",
        ),
        ({"corrections": CORRECTIONS + "001,2001-01-01,3"}, "row 0: there are no counts on 2001-01-01"),
        ({"corrections": CORRECTIONS + "001,2000-01-01,100"}, "from -95 to 95 per cent"),
        (
            {"indicators": "code,date,indicator,value,age_group\nN,2010-01-01,fertility,85,15-19"},
            "row 0, value",
        ),
        ({"fix": "code,date,population\n003,2009-01-01,5"}, "fix: Cerro (003) can be fixed only after"),
        ({"method": "cubic"}, "cubic cannot be used here: it needs 4 censuses to project from, and has 2"),
        ({"method": "cohort-ratio"}, "it needs counts by sex and age_group at the last census"),
        ({"method": "berry"}, "it needs class in indicators="),
        (
            {"method": "growth-differential", "differential": {"003": 1}},
            "Cerro (003) is not projected as a share",
        ),
        ({"exclude_declining": True}, "exclude_declining: the method auto does not use it"),
        ({"by": "zone"}, "sex, age_group or both"),
    ],
)
def test_a_projection_says_what_is_wrong(keywords, message):
    counts, events = map(frame, SEGREGATION)
    keywords = {name: frame(value) if "\n" in str(value) else value for name, value in keywords.items()}
    with pytest.raises(ValueError, match=re.escape(message)):
        methods.project(counts, "2015-01-01", events=events, **keywords)


@pytest.mark.parametrize(
    ("counts", "by", "message"),
    [
        (ZONES, "sex", "counts has no categories in a column 'sex'"),
        (
            ZONES.replace("1,rural,2010-01-01,100\n", ""),
            "zone",
            "in 1 on 2010-01-01, there is no count for zone rural",
        ),
        (ZONES + "1,,2010-01-01,450", "zone", "the total is 450, but its parts by zone add up to 500"),
        (ZONES + "1,urban,2010-01-01,4", None, "row 4: 1 already has a count on 2010-01-01, zone urban"),
        (ZONES.replace("urban", "0.2"), None, "row 0, zone: 0.2 is a figure and not a category"),
        (ZONES.replace("zone", "source"), None, "would be ignored: source"),
        (
            ZONES.replace("zone", "age").replace("urban", "0-4").replace("rural", "0-14"),
            None,
            "0-14 overlaps 0-4",
        ),
    ],
)
def test_bad_categories_are_named(counts, by, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        methods.interpolate(frame(counts), "2005-01-01", by=by)
