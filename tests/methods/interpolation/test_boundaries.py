"""The `latest` and `comparable` boundaries."""

import pytest

from methods.core.flags import Flag
from methods.interpolation.options import RECONCILIATIONS
from tests.methods.small import estimate, flagged, territory


def test_latest_carries_an_area_back_with_those_it_came_from():
    # 3 takes a fifth of 1 and half of 2, which had grown differently before.
    counts = [[500, 1000, 1600], [1000, 1000, 1000], [None, None, 1400]]
    events = [("segregation", origin, 3, "2005-01-01") for origin in (1, 2)]
    series = estimate(territory([1990, 2000, 2010], counts, events), [1990, 2000, 2005], boundaries="latest")
    assert series.population[1:, :2].tolist() == [[400, 800], [500, 500], [600, 700]]
    assert flagged(series) == {area: {Flag.CARRIED_BACK} for area in (1, 2, 3)}
    assert flagged(series, 2) == {}


def test_latest_follows_a_negative_transfer_the_other_way():
    country = territory([2000, 2010], [[1000, 1200], [1000, 800]], [("transfer", 1, 2, "2005-01-01")])
    assert estimate(country, [2000], boundaries="latest").population[1:, 0].tolist() == [1200, 800]


def test_latest_pools_a_days_events_that_run_in_a_circle():
    events = [("transfer", 1, 2, "2005-01-01", 300), ("transfer", 2, 1, "2005-01-01", 100)]
    country = territory([2000, 2010], [[1000, 800], [1000, 1200]], events)
    assert estimate(country, [2000], boundaries="latest").population[1:, 0].tolist() == [800, 1200]


def test_a_move_to_another_parent():
    counts = {3: [100, 100], 4: [50, None], 5: [200, 200], 6: [None, 50]}
    country = territory([2000, 2010], counts, [("recode", 4, 6, "2005-01-01")], [-1, 0, 0, 1, 1, 2, 2])
    for reconcile in RECONCILIATIONS:
        then, today, unions = (
            estimate(country, [2004, 2005], boundaries=view, reconcile=reconcile)
            for view in ("historical", "latest", "comparable")
        )
        assert then.population[1:3].tolist() == [[150, 100], [200, 250]]
        assert today.population[1:3].tolist() == [[100, 100], [250, 250]]
        assert dict(zip(unions.members, unions.population[:, 0].tolist(), strict=True)) == {
            (0,): 350,
            (1, 2): 350,
            (3,): 100,
            (4, 6): 50,
            (5,): 200,
        }


#: Region 1 is counted whole in 1990, and later by its parts 3 and 4. In 2005, 5 gives 40% of its people to 4.
UNEVEN = territory(
    [1990, 2000, 2010],
    {1: [200, None, None], 3: [None, 100, 100], 4: [None, 100, 300], 5: [500, 500, 300]},
    [("transfer", 5, 4, "2005-01-01")],
    [-1, 0, 0, 1, 1, 2],
)


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
def test_latest_credits_a_region_counted_whole_with_what_its_parts_later_gain(reconcile):
    series = estimate(UNEVEN, [1990, 1995, 2000], boundaries="latest", reconcile=reconcile)
    assert series.population[[1, 4, 5]].tolist() == [[400, 400, 400], [0, 0, 300], [300, 300, 300]]


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
def test_a_union_keeps_the_people_of_a_member_counted_whole(reconcile):
    series = estimate(UNEVEN, [1990, 1995, 2000], boundaries="comparable", reconcile=reconcile)
    people = dict(zip(series.members, series.population.tolist(), strict=True))
    assert people == {(0,): [700] * 3, (1, 2): [700] * 3, (3,): [0, 0, 100], (4, 5): [0, 0, 600]}


def test_parts_that_the_source_never_counts_do_not_break_a_union():
    counts = {1: [100, 150], 3: [100, 50], 4: [70, 70]}
    country = territory([2000, 2010], counts, [("transfer", 3, 1, "2005-01-01")], [-1, 0, 0, 2, 2, 1])
    assert estimate(country, [2005], boundaries="comparable").members == [(0,), (1, 2), (1, 3), (4,)]
