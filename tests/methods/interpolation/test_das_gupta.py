import math

import pytest

from methods.core import errors
from methods.core.flags import Flag
from tests.methods.small import day, estimate, flagged, territory

DECADE, HALVES = [2000, 2010], [2000, 2005, 2010]
Q = [1000, 1100, 1200]
REVISED = 1100 * math.sqrt(1260 / 1200)


def revise(counts, earlier, dates=(2005,), **options):
    return estimate(counts, dates, method="das-gupta", follow=earlier, **options)


def test_the_error_of_closure_is_spread_geometrically():
    series = revise(territory(DECADE, [[1000, 1260]]), territory(HALVES, [Q]), [2000, 2002, 2005, 2010])
    assert series.unrounded[1] == pytest.approx([1000, 1000 * 1.1**0.4 * 1.05**0.2, 1127.16, 1260], abs=0.005)
    first, second = (20 * math.log(ratio) + 10 * math.log(1.05) for ratio in (1.1, 12 / 11))
    assert series.growth_rate[1] == pytest.approx([first, first, first, second])
    assert not series.flags.any()


def test_a_difference_at_the_start_is_spread_too():
    series = revise(territory(DECADE, [[900, 1260]]), territory(HALVES, [Q]))
    assert series.unrounded[1, 0] == pytest.approx(REVISED * math.sqrt(0.9))


def test_the_earlier_series_may_have_other_dates_and_stop_up_to_a_year_short():
    series = revise(territory(DECADE, [[1000, 1260]]), territory([1995, 2005, 2009], [[900, 1100, 1200]]))
    start, end = math.sqrt(900 * 1100), 1200 * (12 / 11) ** 0.25
    assert series.unrounded[1, 0] == pytest.approx(1100 * math.sqrt(1000 / start * 1260 / end))


def test_fallbacks_are_flagged_and_leave_other_areas_alone():
    counts = territory(DECADE, [[1000, 1260], *[[100, 144]] * 5, [0, 50]])
    earlier = [Q, [None] * 3, [100, 110, None], [100, 0, 140], [100, 90, 71], [100, 90, 72], [5, 40, 50]]
    series = revise(counts, territory(HALVES, earlier))
    assert series.unrounded[1:, 0] == pytest.approx([REVISED, 120, 120, 122, 122, 90 * math.sqrt(2), 25])
    assert flagged(series) == {
        2: {Flag.NOT_FOLLOWED},
        3: {Flag.NOT_FOLLOWED},
        4: {Flag.FOLLOWED_TOO_LOW},
        5: {Flag.FOLLOWED_TOO_LOW},
        7: {Flag.ZERO_COUNT},
    }


def test_an_interval_beyond_the_earlier_series_is_exponential():
    series = revise(territory([1990, *DECADE], [[640, 1000, 1260]]), territory(HALVES, [Q]), [1995, 2005])
    assert series.unrounded[1] == pytest.approx([800, REVISED])
    assert series.flags.tolist() == [[Flag.NOT_FOLLOWED, 0]] * 2


def test_a_series_of_parents_only_is_followed_top_down():
    counts = territory(DECADE, [[500, 630], [500, 630]])
    earlier = territory(HALVES, {0: Q, 2: [None] * 3})
    series = revise(counts, earlier, reconcile="top-down")
    assert series.population[:, 0].tolist() == [1127, 564, 563]
    assert not series.flags.any()
    assert flagged(revise(counts, earlier))[0] == {Flag.NOT_FOLLOWED}


def test_top_down_flags_only_the_areas_that_take_nothing_from_the_series():
    """Q has the region 1 whole, one of the two areas of the region 2, and nothing of the region 3."""
    tree = [-1, 0, 0, 0, 1, 1, 2, 2, 3]
    counts = territory(DECADE, dict.fromkeys(range(4, 9), (500, 630)), parents=tree)
    earlier = territory(HALVES, {0: [2500, 2800, 3000], 1: Q, 2: Q, 6: [500, 560, 600]}, parents=tree)
    series = revise(counts, earlier, reconcile="top-down")
    assert flagged(series) == dict.fromkeys((3, 7, 8), frozenset([Flag.NOT_FOLLOWED]))


def test_a_series_of_parts_is_summed():
    counts = territory(DECADE, {0: [1000, 1260], 2: [None] * 2})
    series = revise(counts, territory(HALVES, [[400, 600, 600], [600, 500, 600]]))
    assert series.unrounded[0, 0] == pytest.approx(REVISED)


def test_a_sum_of_parts_that_come_and_go_unexplained_is_flagged():
    counts = territory(DECADE, {0: [1000, 1260], 2: [None] * 2})
    series = revise(counts, territory(HALVES, [Q, [None, None, 60]]))
    assert flagged(series) == {0: {Flag.UNEXPLAINED_WITHIN}}


@pytest.mark.parametrize("boundaries", ["historical", "latest", "comparable"])
@pytest.mark.parametrize(
    "earlier",
    [[[1000, 900, 950], [None, 200, 250]], [[800, 900, 950], [200, 200, 250]], [Q, [None] * 3]],
    ids=["with the event", "on the new boundaries", "on the old boundaries"],
)
def test_areas_linked_by_an_event_follow_their_sum(earlier, boundaries):
    events = [("segregation", 1, 2, "2003-01-01")]
    counts = territory(DECADE, [[1000, 945], [None, 315]], events)
    series = revise(counts, territory(HALVES, earlier, events), boundaries=boundaries)
    expected = [1, 1] if boundaries == "comparable" else [1, 0.75, 0.25]
    assert series.unrounded[:, 0] / REVISED == pytest.approx(expected)
    assert not series.flags.any()


def test_refusals():
    counts = territory(DECADE, [[1000, 1260]])
    with pytest.raises(errors.NothingToFollow):
        revise(counts, None)
    with pytest.raises(errors.FollowedTooShort) as short:
        revise(counts, territory([2000, 2008], [[1000, 1200]]))
    assert (short.value.first, short.value.last) == (day(2000), day(2008))
    with pytest.raises(ValueError, match="same tree"):
        revise(counts, territory(HALVES, [Q, Q]))
