"""Further kinds of untidy geography, on fictional areas. Unless a test says otherwise, all land grows 21% a
decade, which is 10% at the midpoint."""

import pytest

from tests.helpers import COUNTS, run, upload

EVENTS = "date,kind,from_code,to_code,population,share,to_name\n"
NAMES = {"A": "Alder", "B": "Birch", "C": "Cedar", "D": "Dogwood", "E": "Elm", "N": "Nettle"}


def load(dataset, censuses, events=""):
    """`censuses` has for each year "code/parent=people ...". A name follows the code after a colon."""
    lines = []
    for year, areas in censuses.items():
        for text in areas.split():
            area, people = text.split("=")
            area, parent = [*area.split("/"), "Z"][:2]
            code, _, name = area.partition(":")
            name = name or NAMES.get(code, f"Land {code}")
            lines.append(f"{code},{name},{parent},Land {parent},{year}-01-01,{people}\n")
    rows = "".join(
        f"{year}-01-01,{rest}{',' * (5 - rest.count(','))}\n"
        for year, rest in (e.split(",", 1) for e in events.split())
    )
    upload(dataset, COUNTS + "".join(lines), *[EVENTS + rows] * bool(rows))


def on(when, *options):
    """Each code's row."""
    rows, _errors = run("series", "--dates", f"{when}-01-01" if isinstance(when, int) else when, *options)
    assert len({row["code"] for row in rows}) == len(rows)
    return {row["code"]: row for row in rows}


def people(when, *options):
    return {code: int(row["population"]) for code, row in on(when, *options).items()}


def flags(when, code, *options):
    return set(on(when, *options)[code]["flag"].split())


@pytest.mark.parametrize("reconcile", ["bottom-up", "top-down"])
def test_a_parent_follows_its_own_totals_and_the_others_keep_theirs(dataset, reconcile):
    load(dataset, {2000: "A/P=10000 B/P=2000 C/Q=5000", 2010: "A/P=6400 N/P=5700 B/P=2420 C/Q=6050"})
    expected = {"TOTAL": 18700, "P": 13200, "A": 8000, "B": 2200, "P:unassigned": 3000, "Q": 5500, "C": 5500}
    assert people(2005, "--reconcile", reconcile) == expected
    assert flags(2005, "P:unassigned") == {"not_assigned"}
    assert "P:unassigned" not in people(2010)


def test_unassigned_people_at_two_levels_are_counted_once(dataset):
    load(dataset, {2000: "A/P=8000 V/P=2000 C/Q=5000", 2010: "A/P=12100 C/Q=2420 D/R=3630"})
    found = people(2005)
    assert (found["TOTAL"], found["P"]) == (16500, 11000)
    assert found["P:unassigned"] == 11000 - round((8000 * 12100) ** 0.5)
    assert found["TOTAL:unassigned"] == 5500 - round((5000 * 2420) ** 0.5)


FIVE = "A=1000 B=2000 C=3000 D=4000 E=5000", "A=1210 B=2420 C=3630 D=4840 E=6050"


def test_a_special_census_after_the_last_leaves_the_others_in_being(dataset):
    load(dataset, {2000: FIVE[0], 2010: FIVE[1], 2015: "A=1500"}, "2012,merger,C,D")
    assert people(2015) == {"Z": 1500 + 2662 + 9317 + 6655, "A": 1500, "B": 2662, "D": 9317, "E": 6655}
    assert (flags(2015, "B"), flags(2015, "A")) == ({"missing_count"}, set())


def test_a_special_census_before_the_first_does_not_replace_the_nation(dataset):
    load(dataset, {1995: "A=900", 2000: "A=1000 B=2200 C=3300 D=4400", 2010: "A=1210 B=2662 C=3993 D=5324"})
    assert people(1995) == {"Z": 9900, "A": 900, "B": 2000, "C": 3000, "D": 4000}


def test_a_special_census_between_two_leaves_other_areas_events_on_their_days(dataset):
    load(
        dataset,
        {2000: FIVE[0], 2007: "A=1300", 2010: FIVE[1].replace("E=6050", "E=4840 N=1210")},
        "2003,segregation,E,N",
    )
    assert [people(2005)[code] for code in "EN"] == pytest.approx([4400, 1100], abs=1)


def test_a_region_that_a_census_left_out_is_carried_on(dataset):
    load(dataset, {2000: "A/P=1000 B/P=2000 C/Q=3000 D/Q=4000", 2010: "A/P=1210 B/P=2420"})
    assert [people(2010)[code] for code in ("TOTAL", "Q", "C")] == [12100, 8470, 3630]
    assert "missing_count" in flags(2010, "Q")


def test_a_region_under_new_codes_is_not_carried_on_beside_them(dataset):
    load(dataset, {2000: "A/P=1000 C/Q=3000 D/Q=4000", 2010: "A/P=1210 X/R=3630 Y/R=4840"})
    assert (people(2005)["TOTAL"], people(2010)["TOTAL"]) == (8800, 9680)


def test_a_blank_area_does_not_keep_the_people_that_it_gave_up(dataset):
    load(dataset, {2000: "A=1000 B=2000", 2010: "A= N=242 B=2420"}, "2005,segregation,A,N")
    assert people(2010) == {"Z": 3630, "A": 968, "B": 2420, "N": 242}


def test_a_blank_does_not_bring_back_an_area_that_ended(dataset):
    load(dataset, {2000: "A=1000 B=2000", 2010: "A= B=3630"}, "2003,merger,A,B")
    assert people(2010) == {"Z": 3630, "B": 3630}


@pytest.mark.parametrize("birch", [3630, 2420])
def test_an_ended_area_is_left_out_only_if_its_successor_holds_its_people(dataset, birch):
    load(dataset, {2000: "A=1000 B=2000 C=4000", 2010: f"A=1210 B={birch} C=4840"}, "2003,merger,A,B")
    assert people(2010)["Z"] == 8470
    assert ("repeated_count" in flags(2010, "B")) == (birch == 3630)


def test_a_segregation_recorded_as_a_merger_loses_nobody(dataset):
    load(dataset, {2000: "A=1000 C=4000", 2010: "A=710 B=500 C=4840"}, "2003,merger,A,B")
    assert people(2010)["Z"] == 6050


def test_a_new_area_with_no_amount_is_shown_with_its_parent(dataset):
    load(dataset, {2000: "A=1000 B=2000", 2010: "A=1210 B=2420"}, "2012,segregation,A,N,,,Nettle")
    assert people(2005, "--boundaries", "latest") == {"Z": 3300, "A+N": 1100, "B": 2200}
    assert people(2015, "--extrapolate") == {"Z": 3993, "A+N": 1331, "B": 2662}
    assert people(2010)["A"] == 1210
    assert "shown_together" in flags(2005, "A+N", "--boundaries", "latest")


def test_a_segregation_before_the_first_census_needs_no_amount(dataset):
    load(dataset, {2000: "A=1100 N=2200 B=5500", 2010: "A=1331 N=2662 B=6655"}, "1998,segregation,A,N")
    assert people(1995, "--extrapolate") == {"Z": 8000, "A": 3000, "B": 5000}
    assert people(2005, "--boundaries", "1990-01-01") == {"Z": 9680, "A": 3630, "B": 6050}


def test_a_restored_area_passes_smoothly_from_one_count_to_the_next(dataset):
    """Alder has a quarter of the two in 2000 and half in 2020, so three eighths between."""
    load(
        dataset,
        {2000: "A=10000 B=30000", 2010: "B=48000", 2020: "A=30000 B=30000"},
        "2003,merger,A,B 2013,segregation,B,A",
    )
    latest = ["--boundaries", "latest"]
    assert [people(year, *latest)["A"] for year in (2000, 2010, 2020)] == pytest.approx(
        [10000, 18000, 30000], abs=1
    )
    assert people(2003, *latest)["A"] - people("2002-12-31", *latest)["A"] < 5
    assert [flags(year, "A", *latest) for year in (2000, 2010)] == [set(), {"carried_back"}]


def test_another_place_cut_from_the_same_host_is_no_restoration(dataset):
    load(
        dataset,
        {2000: "A:Alder=1000 B=3000", 2010: "A:Dogwood=2420 B=2420"},
        "2003,merger,A,B 2007,segregation,B,A",
    )
    assert people(2000, "--boundaries", "latest")["A"] == 2000
    assert [on(year)["A"]["name"] for year in (2000, 2010)] == ["Alder", "Dogwood"]


def test_counts_alone_show_a_move(dataset):
    load(dataset, {2000: "A/P=1000 B/P=2000 C/Q=4000", 2010: "A/P=1210 B/Q=2420 C/Q=4840"})
    assert [people(year)["Q"] for year in (2000, 2010)] == [4000, 7260]
    assert people(2005)["B"] == 2200
    assert "event_date_unknown" in flags(2005, "Q")


def test_a_move_after_the_last_census_is_on_the_latest_boundaries(dataset):
    load(dataset, {2000: "A/P=1000 B/P=2000 C/Q=4000", 2010: "A/P=1210 B/P=2420 C/Q=4840"}, "2012,move,B,Q")
    assert [people(2005, "--boundaries", view)["Q"] for view in ("historical", "latest")] == [4400, 6600]
    assert flags(2005, "B", "--boundaries", "latest") == set()


def test_areas_follow_a_parent_that_takes_a_new_code(dataset):
    load(dataset, {2000: "A/P=1000 C/Q=4000", 2010: "A/S=1210 C/Q=4840"}, "2007,recode,P,S")
    assert people(2005) == {"TOTAL": 5500, "P": 1100, "A": 1100, "Q": 4400, "C": 4400}
    assert people(2005, "--boundaries", "latest") == {
        "TOTAL": 5500,
        "S": 1100,
        "A": 1100,
        "Q": 4400,
        "C": 4400,
    }


def test_parents_may_swap_their_codes(dataset):
    load(dataset, {2000: "A/P=1000 C/Q=4000", 2010: "A/Q=1210 C/P=4840"}, "2003,recode,P,Q 2003,recode,Q,P")
    assert [people(year)["P"] for year in (2000, 2005)] == [1000, 4400]


def test_an_old_code_finds_its_place(dataset):
    load(dataset, {2000: "A:Alder=1000 C=4000", 2010: "B:Alder=1210 C=4840"}, "2003,recode,A,B")
    assert people(2000, "--area", "A", "--boundaries", "latest") == {"B": 1000}
    assert people(2000, "--area", "Alder") == {"A": 1000}


def test_comparable_within_the_dates_joins_only_what_changed_in_them(dataset):
    censuses = {2000: "A=1000 B=2000 C=4000", 2010: "B=3630 C=4840", 2020: "B=4392 C=4000 N=1856"}
    load(dataset, censuses, "2003,merger,A,B 2013,segregation,C,N")
    rows, _errors = run(
        "series", "--dates", "2010-01-01,2020-01-01", "--boundaries", "comparable-period", "--level", "1"
    )
    assert [(row["code"], int(row["population"])) for row in rows] == [
        ("B", 3630),
        ("B", 4392),
        ("C+N", 4840),
        ("C+N", 5856),
    ]


def test_the_shares_of_one_day_are_all_of_the_people_of_the_day_before(dataset):
    load(
        dataset,
        {2000: "A=1000 B=2000 C=3000", 2010: "A=900 B=1500 C=5000"},
        "2005,transfer,A,B,,0.4 2005,transfer,B,C,,0.5",
    )
    assert people(2000, "--boundaries", "latest") == {"Z": 6000, "A": 600, "B": 1400, "C": 4000}
    assert abs(people(2005)["Z"] - people("2004-12-31")["Z"]) <= 2


@pytest.mark.parametrize(
    ("code", "middle", "events"),
    [
        ("N", "B=48400", "2003,merger,A,B 2013,segregation,B,N"),
        ("A", "C=48400", "2003,merger,A,C 2003,merger,B,C 2013,merger,C,A 2013,merger,C,B"),
        ("A", "A:Alder=9000 B=39400", "2002,merger,A,B 2007,segregation,B,A"),
    ],
    ids=["under a new code", "from a union that ends", "between two censuses"],
)
def test_a_restored_area_keeps_its_earlier_count(dataset, code, middle, events):
    load(dataset, {2000: "A:Alder=10000 B=30000", 2010: middle, 2020: f"{code}:Alder=22000 B=36564"}, events)
    assert people(2000, "--boundaries", "latest") == {"Z": 40000, code: 10000, "B": 30000}


def test_an_area_restored_after_the_last_census_takes_its_old_share(dataset):
    load(dataset, {2000: "A=10000 B=30000", 2010: "B=48400"}, "2003,merger,A,B 2013,segregation,B,A")
    assert people(2000, "--boundaries", "latest") == {"Z": 40000, "A": 10000, "B": 30000}
    assert people(2015, "--extrapolate") == {"Z": 53240, "A": 13310, "B": 39930}


def test_a_census_of_half_the_areas_is_partial(dataset):
    load(
        dataset,
        {2000: "A=1000 B=2000 C=3000 D=4000", 2010: "A=1210 B=2420 C=3630 D=4840", 2015: "A=1331 D=5324"},
    )
    assert people(2015)["Z"] == 13310


def test_a_code_is_shown_as_it_was_last_counted(dataset):
    load(
        dataset, {2000: "9900010:Alder=1000 9900028:Birch=2000", 2010: "990001:ALDER=1210 990002:BIRCH=2420"}
    )
    assert people(2005) == {"Z": 3300, "990001": 1100, "990002": 2200}


def test_a_province_takes_its_areas_with_it_to_another_region(dataset):
    upper = "P/R=1000 Q/R=2000 S/T=4000", "P/R=1210 Q/T=2420 S/T=4840"
    lowest = "A/P=1000 B/Q=500 C/Q=1500 D/S=4000", "A/P=1210 B/Q=605 C/Q=1815 D/S=4840"
    load(dataset, {2000: f"{upper[0]} {lowest[0]}", 2010: f"{upper[1]} {lowest[1]}"}, "2007,move,Q,T")
    assert [people(2005, "--boundaries", view)["T"] for view in ("historical", "latest")] == [4400, 6600]
    assert (people(2005)["B"], flags(2005, "B"), flags(2005, "T")) == (550, set(), set())


def test_a_single_census_is_recast_on_the_latest_boundaries(dataset):
    load(dataset, {2010: "A=1000 B=2000 C=4000"}, "2012,merger,A,B,,0.3 2012,merger,A,C,,0.7")
    assert people(2010, "--boundaries", "latest") == {"Z": 7000, "B": 2300, "C": 4700}


def test_a_code_that_was_stored_padded_is_joined_to_the_one_with_its_check_digit(dataset):
    load(
        dataset,
        {2000: "0990001:Alder=1000 0990002:Birch=2000", 2010: "9900010:Alder=1210 9900028:Birch=2420"},
    )
    assert people(2005) == {"Z": 3300, "9900010": 1100, "9900028": 2200}


def test_a_zero_stands_for_an_area_that_has_ended_or_is_not_yet_made(dataset):
    censuses = {2000: "A=1000 B=2000 M=0 D=5000 N=0 E=0", 2010: "A=0 B=0 M=3630 D=4840 N=1210 E=0"}
    load(dataset, censuses, "2003,merger,A,M 2003,merger,B,M 2004,segregation,D,N")
    assert people(2000) == {"Z": 8000, "A": 1000, "B": 2000, "D": 5000, "E": 0}
    assert people(2005) == {"Z": 8800, "M": 3300, "D": 4400, "N": 1100, "E": 0}


@pytest.mark.parametrize("date", ["2010", "2010-09", "2010-09-20"])
def test_a_change_dated_with_the_last_census_may_come_after_it(dataset, date):
    counts = [("A", 1000, 1210), ("B", 3000, 3630), ("C", 4000, 4840), ("D", 2000, 2420)]
    upload(
        dataset,
        COUNTS
        + "".join(
            f"{c},{NAMES[c]},Z,Z,2000-09-20,{a}\n{c},{NAMES[c]},Z,Z,2010-09-20,{b}\n" for c, a, b in counts
        ),
        f"{EVENTS}{date},merger,A,B,,,\n{date},segregation,C,N,,0.25,Nettle\n{date},recode,D,E,,,Elm\n",
    )
    assert people("2010-09-20") == {"Z": 12100, "A": 1210, "B": 3630, "C": 4840, "D": 2420}
    latest = people("2010-09-20", "--boundaries", "latest")
    assert latest == {"Z": 12100, "B": 4840, "C": 3630, "N": 1210, "E": 2420}


@pytest.mark.parametrize("special", [2002, 2008])
def test_a_special_census_elsewhere_does_not_date_a_move(dataset, special):
    first, last = "A/P=1000 B/P=2000 C/Q=4000 D/Q=1000", "A/P=1210 B/Q=2420 C/Q=4840 D/Q=1210"
    load(dataset, {2000: first, special: "D/Q=1100", 2010: last})
    assert [people(day)["P"] for day in ("2004-12-30", "2005-01-02")] == pytest.approx([3300, 1100], abs=2)


@pytest.mark.parametrize(
    ("old", "events"), [("A=3000", "2005,recode,A,N"), ("A=1000 C=2000", "2005,merger,A,N 2005,merger,C,N")]
)
def test_a_blank_under_a_new_code_is_carried_on(dataset, old, events):
    load(dataset, {2000: f"{old} B=2000 D=4000 E=5000", 2010: "N= B=2420 D=4840 E=6050"}, events)
    assert people(2010) == {"Z": 16940, "N": 3630, "B": 2420, "D": 4840, "E": 6050}
    assert "missing_count" in flags(2010, "N")


def test_a_special_census_of_a_new_town_counts_its_people_once(dataset):
    load(dataset, {2000: FIVE[0], 2010: FIVE[1], 2015: "N=1655"}, "2013,segregation,E,N")
    assert [people(2015)[code] for code in "ZEN"] == [19965, 5000, 1655]


def test_a_code_that_is_only_passed_through_stays_under_its_origins_parent_of_that_day(dataset):
    censuses = {2000: "A/P=1000 B/P=2000 C/Q=4000 D/Q=1000", 2010: "B/P=3630 C/Q=4840 A:Elm/Q=1210"}
    load(dataset, censuses, "2003,recode,A,X 2003,merger,X,B 2007,recode,D,A")
    rows = on(2000, "--boundaries", "latest")
    assert [(rows[code]["population"], rows[code]["flag"]) for code in "PQ"] == [("3000", ""), ("5000", "")]


@pytest.mark.parametrize(("later", "total"), [("B=726 C=484", 3000), ("B=1452 C=968", 4000)])
def test_parts_listed_beside_an_area_before_it_ends_are_counted_once(dataset, later, total):
    """Unless they go on to double, which shows that they were its neighbours."""
    load(
        dataset,
        {2000: "A=1000 B=600 C=400 D=2000", 2010: f"{later} D=2420"},
        "2003,merger,A,B 2003,merger,A,C",
    )
    assert [people(year)["Z"] for year in (2000, 2005)] == pytest.approx([total, 1.1 * total])
    assert ("repeated_count" in flags(2000, "B")) == (total == 3000)


def test_a_new_area_left_blank_has_what_its_origin_falls_short_by(dataset):
    load(dataset, {2000: "A=1000 B=2000", 2010: "A=968 N= B=2420"}, "2005,segregation,A,N")
    assert people(2010) == {"Z": 3630, "A": 968, "B": 2420, "N": 242}
    assert "missing_count" in flags(2010, "N") & flags(2010, "Z")
