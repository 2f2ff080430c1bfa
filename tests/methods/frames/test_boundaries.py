"""The library through changes of boundary: the worked cases, and the country of cells beside the commands."""

import datetime as dt
import json
import re

import pandas as pd
import pytest

import methods
from popweb.imports.importing import import_file
from tests.boundaries.cells import CENSUSES, FIRST, LAST, ROOT, Country
from tests.boundaries.test_cases import CASES
from tests.helpers import COUNTS, SEGREGATION, run
from tests.methods.frames.support import assert_same, frame

pytestmark = pytest.mark.filterwarnings("ignore:These areas appear", "ignore:The censuses have different age")

EVENTS = "date,kind,from_code,to_code,share,to_name\n"


def people(result):
    return dict(zip(result.code, result.population, strict=True))


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_a_worked_case(folder):
    frames = {path.stem: frame(path.read_text("utf-8")) for path in folder.glob("*.csv")}
    for each in json.loads((folder / "case.json").read_text("utf-8"))["runs"]:
        flags = re.findall(r"--(\S+)(?: ([^-]\S*))?", each["options"])
        options = {name.replace("-", "_"): value or True for name, value in flags}
        function = {"series": methods.interpolate, "project": methods.project}[each["command"]]
        given = {name: each for name, each in frames.items() if name != "groups" or "grouping" in options}
        result = function(dates=options.pop("dates").split(","), **given, **options)
        for want in each["want"]:
            found = result[(result.code == want["code"]) & (result.date == want["date"])]
            if "age_group" in found:
                found = found[found.age_group.fillna("") == want.get("age_group", "")]
            expected = [] if want["population"] is None else [want["population"]]
            assert found.population.tolist() == pytest.approx(expected, abs=want.get("within", 0)), want
            assert not want.get("flagged") or found.flag.iloc[0], want


def files_of(country):
    """Each census, and the events, as an office would publish them."""
    censuses = [
        pd.DataFrame(
            [
                (code, name, region, region, date, n)
                for code, name, region, date, n in country.counts()
                if date == day
            ]
            + [
                (region, region, ROOT, ROOT, day, None)
                for region in {a.parent for a in country.map_on(day).values()}
            ],
            columns=COUNTS.strip().split(","),
        )
        .astype({"population": "Int64"})
        .sort_values("code")
        .to_csv(index=False)
        for day in CENSUSES
    ]
    names = {(code, date): name for code, date, name, _parent in country.new_codes}
    events = pd.DataFrame(
        country.events, columns=["date", "kind", "from_code", "to_code", "population", "share"]
    )
    # Until a census lists a new area, only a move can say that it is not in the region that it came from.
    for code, date, _name, region in country.new_codes:
        before = country.map_on(date - dt.timedelta(days=1))
        origins = events.from_code[(events.date == date) & (events.to_code == code)]
        if code in country.map_on(date) and any(before[origin].parent != region for origin in origins):
            events.loc[len(events), ["date", "kind", "from_code", "to_code"]] = date, "move", code, region
    events["to_name"] = [
        code if code in country.regions else names.get((code, date))
        for code, date in zip(events.to_code, events.date, strict=True)
    ]
    return censuses, events.astype({"population": "Int64"}).to_csv(index=False)


@pytest.mark.parametrize(("seed", "order"), [(1, "0123"), (2, "3210"), (3, "2031"), (4, "1302"), (5, "3012")])
def test_the_library_and_the_commands_agree_on_the_country_of_cells(dataset, seed, order):
    country = Country(seed, stated=seed % 2, alike=True)
    censuses, events = files_of(country)
    for text in [*(censuses[int(index)] for index in order), events]:
        import_file(dataset=dataset, user=None, file_name="test.csv", content=text.encode(), source="census")
    counts = pd.concat(map(frame, censuses), ignore_index=True)
    dates = sorted({FIRST, LAST, *CENSUSES, *(since for since, _areas in country.maps[1:])})
    middle = dates[len(dates) // 2]
    for view, map_date in [
        ("historical", None),
        ("latest", LAST),
        (middle, middle),
        ("comparable-period", None),
    ]:
        result = methods.interpolate(counts, dates, events=frame(events), boundaries=view, extrapolate=True)
        rows, _errors = run(
            "series", "--dates", ",".join(map(str, dates)), "--boundaries", view, "--extrapolate"
        )
        assert_same(result, rows)
        for date in dates if view != "comparable-period" else ():
            truth = pytest.approx(country.truth(date, map_date or date), rel=1e-5, abs=5)
            assert people(result[result.date == str(date)]) == truth, (view, date)


def test_a_row_has_the_name_and_the_parent_of_its_date():
    counts = frame(SEGREGATION[0].replace("003,Cerro,S,Sur,2010", "003,Monte Alto,N,Norte,2010"))
    events, dates = frame(SEGREGATION[1]), ["2000-01-01", "2010-01-01"]
    historical = methods.interpolate(counts, dates, events=events)
    assert historical.name[historical.code == "003"].sort_values().tolist() == ["Cerro", "Monte Alto"]
    assert historical.population[historical.code == "N"].tolist() == [1000, 1210 + 900]
    earlier = methods.interpolate(counts, dates, events=events, boundaries=pd.Timestamp(dates[0]))
    assert earlier.name[earlier.code == "003"].tolist() == ["Cerro", "Cerro"]
    assert earlier.population[earlier.code == "N"].tolist() == [1000, 1210]
    assert earlier.equals(methods.interpolate(counts, dates, events=events, boundaries=dates[0]))


def test_a_name_that_changes_in_place_is_dated():
    counts = frame("code,name,date,population\nA,Cerro,2000-01-01,5\nA,Monte Alto,2010-01-01,5")
    assert methods.interpolate(counts, ["2009-12-31", "2010-01-01"]).name.tolist() == ["Cerro", "Monte Alto"]


def test_an_area_that_no_census_saw_goes_beside_its_partner():
    events = (
        EVENTS
        + "2004-01-01,recode,003,009,,\n2006-01-01,recode,009,003,,\n2012-01-01,segregation,003,004,0.25,"
    )
    counts = frame(SEGREGATION[0])
    with pytest.warns(UserWarning, match=r"no census saw: 004\."):
        latest = methods.interpolate(
            counts, "2010-01-01", events=frame(events), boundaries=dt.date(2020, 1, 1)
        )
    assert {code: people(latest)[code] for code in ("S", "003", "004")} == {"S": 900, "003": 675, "004": 225}
    between = methods.interpolate(counts, "2005-01-01", events=frame(events + "Dehesa")).set_index("code")
    assert between.loc["009", ["name", "population"]].tolist() == ["Cerro", 600]


def test_a_new_area_is_in_the_province_that_its_origin_had_moved_to():
    rows = (
        "2005-01-01,segregation,001,002,,\n2012-01-01,move,002,S,,\n2015-01-01,segregation,002,004,0.5,Dehesa"
    )
    found = methods.interpolate(
        frame(SEGREGATION[0]), "2010-01-01", events=frame(EVENTS + rows), boundaries="latest"
    )
    assert {code: people(found)[code] for code in ("N", "S", "004")} == {"N": 968, "S": 900 + 242, "004": 121}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2015-01-01,merger,001,03,,", "row 0: to_code '03' is not in the counts"),
        ("2015-01-01,transfer,001,03,0.1,", "to_code '03' is not in the counts"),
        ("2015-01-01,segregation,01,004,0.1,Dehesa", "from_code '01' is not in the counts"),
        ("2005-01-01,segregation,001,02,,Bravo", "where Bravo is 002"),
        ("2005-01-01,recode,X,Y,,\n2006-01-01,recode,Y,X,,", "neither area is in the counts"),
        ("2005-01-01,segregation,001,,,", "row 0: the to_code is empty"),
        ("2005-01-01,segregation,001,002,25,", "row 0, share: '25' is not a share"),
        ("2005-01-01,merger,001,002,0.7,\n2005-01-01,merger,001,003,0.7,", "add up to 1.4"),
        ("2005-01-01,move,001,S,0.5,", "a move takes the whole area"),
        ("2005-01-01,move,001,S,,\n2005-01-01,move,001,003,,", "row 1: 001 moves to two parents"),
        ("2005-01-01,move,N,001,,", "one of its own parts"),
    ],
)
def test_a_bad_event_is_refused(rows, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        methods.interpolate(frame(SEGREGATION[0]), "2005-01-01", events=frame(EVENTS + rows))
