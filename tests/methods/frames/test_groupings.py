import pytest

import methods
from tests.helpers import run, upload
from tests.methods.frames.support import assert_same, frame
from tests.series.test_groupings import FOUR, MERGER, by_age, groups

AGES = "code,parent_code,date,sex,age_group,population\n" + by_age(2000, 1) + by_age(2010, 1.1)
BIRTHS = "code,start,end,births,deaths\n" + "".join(
    f"{code},2000-01-01,2009-12-31,90,40\n" for code in "ABCD"
)
LISTED = groups(G="A C", H="B D")


@pytest.mark.parametrize(
    ("command", "call"),
    [
        ("series --dates 2003-05-07 --method geometric", {"dates": "2003-05-07", "method": "geometric"}),
        ("series --dates 2003-05-07 --by sex", {"dates": "2003-05-07", "by": "sex"}),
        ("project --dates 2017-05-07", {"dates": "2017-05-07"}),
        ("project --dates 2017-05-07 --by sex", {"dates": "2017-05-07", "by": "sex"}),
        ("rates", {}),
        ("balance", {"components": frame(BIRTHS)}),
    ],
)
def test_the_library_gives_the_groups_of_the_commands(dataset, command, call):
    upload(dataset, AGES, BIRTHS, LISTED)
    name, *options = command.split()
    found = getattr(methods, name.replace("series", "interpolate"))(
        frame(AGES), groups=frame(LISTED), grouping="g", **call
    )
    assert set(found.code) == {"TOTAL", "G", "H"}
    assert_same(found, run(name, "--grouping", "g", *options)[0])


def test_a_change_across_groups_is_flagged_and_named():
    counts, events = map(frame, MERGER)
    listed = frame(groups(G="A", H="B C")).drop(columns="grouping")
    with pytest.warns(UserWarning, match=r"Area M \(M\)|counted in none: M"):
        found = methods.interpolate(counts, "2010-01-01", events=events, groups=listed)
    assert found[["code", "population", "flag"]].to_numpy().tolist() == [
        ["TOTAL", 70, ""],
        ["H", 40, "crosses_group"],
        ["TOTAL:unassigned", 30, "crosses_group"],
    ]


@pytest.mark.parametrize(
    ("listed", "grouping", "message"),
    [
        (LISTED, "health", "grouping: name one of those in groups: g"),
        (LISTED + "g,H,Group H,A\n", "g", "row 4: A is already in the group G"),
        (LISTED + "g,H,Other,B\n", "g", "row 4: the group H is already called"),
        (LISTED + "g,H,Group H,Z\n", "g", "row 4: the code 'Z' is not in the counts"),
        (None, "g", "pass the frame that lists it"),
    ],
)
def test_a_wrong_list_is_refused(listed, grouping, message):
    with pytest.raises(ValueError, match=message):
        methods.rates(frame(FOUR), groups=listed and frame(listed), grouping=grouping)


def test_with_no_grouping_named_the_rows_are_areas():
    with pytest.warns(UserWarning, match="Pass one of these as grouping=: g"):
        assert "A" in set(methods.rates(frame(FOUR), groups=frame(LISTED)).code)
