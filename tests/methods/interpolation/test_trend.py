import numpy as np
import pytest

from methods.interpolation.series import estimate_series
from tests.methods.interpolation import test_properties as properties
from tests.methods.small import estimate, territory
from tests.methods.webs import Country

DECADES = [1990, 2000, 2010]
LEAVES = ("segregation", 1, 2, "1995-01-01")


def carried(counts, events, dates=(1990,), carry_back="trend"):
    country = territory(DECADES[: len(counts[0])], counts, events)
    return estimate(country, dates, boundaries="latest", carry_back=carry_back).unrounded


def test_the_area_that_grows_faster_later_was_smaller_before():
    """Their rates are 1% a year above and below the mean, and 0.6 of that is believed, a little levelled."""
    counts = [[1800, 1000, 1000], [None, 1000, 1000 * np.exp(0.2)]]
    odds = np.exp(-2 * 0.6 * 10 * 0.03 * np.tanh(1 / 3))
    assert carried(counts, [LEAVES])[:, 0] == pytest.approx(
        1800 * np.array([1 + odds, 1, odds]) / (1 + odds), rel=0.02
    )
    assert carried(counts, [LEAVES], [2000])[:, 0] == pytest.approx([2000, 1000, 1000])


@pytest.mark.parametrize("counts", [[[1800, 1500], [None, 500]], [[1800, 1500, 1800], [None, 500, 600]]])
def test_with_no_later_difference_it_is_the_groups_rate(counts):
    assert carried(counts, [LEAVES], [1990, 1997]) == pytest.approx(
        carried(counts, [LEAVES], [1990, 1997], "group-rate")
    )


def test_an_area_that_only_lost_land_never_had_more_than_its_count():
    counts, events = [[1000, 1500], [None, 300], [3000, 2200]], [LEAVES, ("segregation", 3, 2, "1995-01-01")]
    assert carried(counts, events, carry_back="group-rate")[1, 0] == pytest.approx(1500)
    assert 950 < carried(counts, events)[1, 0] <= 1000


@pytest.mark.parametrize("stated", [(900,), (None, 0.4)])
def test_what_an_event_states_is_kept(stated):
    counts, events = [[1800, 1000, 1000], [None, 1000, 2000]], [(*LEAVES, *stated)]
    assert carried(counts, events) == pytest.approx(carried(counts, events, carry_back="group-rate"))


@pytest.mark.parametrize("boundaries", ["historical", "latest"])
@pytest.mark.parametrize("method", ["exponential", "linear", "auto"])
def test_the_properties_of_every_series_hold(method, boundaries):
    options = {"method": method, "boundaries": boundaries, "reconcile": "bottom-up", "follow": None}
    options["carry_back"] = "trend"
    for seed in range(8):
        messy, tidy = (
            properties.case(seed, kind, 1, method, boundaries, "")[0]
            for kind in (Country.messy, Country.tidy)
        )
        properties.test_figures_are_sound_and_every_level_adds_up.check(messy, options)
        properties.test_every_count_is_reproduced.check(messy, options)
        properties.test_the_order_of_events_and_the_other_dates_asked_change_nothing.check(messy, options)
        series, _days, jump = properties.jumps(tidy, options)
        assert np.abs(jump if boundaries == "latest" else jump[0]).max() < 1e-5
        assert (series.exists == estimate_series(tidy, series.dates, boundaries=boundaries).exists).all()


@pytest.mark.parametrize(("kept", "emptied"), [(1, 2), (2, 1)])
def test_an_area_whose_parts_follow_different_curves_goes_back_as_most_of_its_people_do(kept, emptied):
    """A hundredth of it is on a line, since that part ends with nobody."""
    counts = {kept: [1000, 1980], emptied: [None, 0]}
    country = territory(DECADES[:2], counts, [("segregation", kept, emptied, "1995-01-01", None, 0.01)])
    series = estimate(country, [1980], extrapolate=True)
    assert series.unrounded[kept, 0] == pytest.approx(1000 * np.exp(0.01 - 0.99 * np.log(2)))
