import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from methods.boundaries.territory import Event
from methods.core.flags import Flag
from methods.projection.catalogue import METHODS, why_unavailable
from methods.projection.errors import BeforeLastCensus, EmptyCensus, MethodUnavailable, Reason
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import project
from tests.methods.projection.territories import country, day, siblings, territory

NAN = np.nan
REASONS = sum(
    ProjectionFlag[name]
    for name in (
        "SHORT_HISTORY",
        "ZERO_IN_BASE",
        "OUTSIDE_BOUNDS",
        "FLAT_PARENT",
        "NO_USABLE_CURVE",
        "NO_PARENT",
    )
)


def options_for(method):
    return {"method": method, "bounds": (0, 1e6) if method == "pearl-reed" else None}


def assert_sound(result):
    parents = np.unique(result.tree.parent[1:])
    assert (result.tree.sum_children(result.population)[parents] == result.population[parents]).all()
    assert (result.population >= 0).all()
    assert np.isfinite(result.unrounded).all()
    assert np.isfinite(result.growth_rate[result.unrounded > 0]).all()
    if result.low is not None:
        assert (
            (result.low >= 0) & (result.low <= result.population) & (result.population <= result.high)
        ).all()
    fell_back = result.flags & (
        ProjectionFlag.USED_LIN_EXP | ProjectionFlag.USED_CONSTANT_SHARE | Flag.HELD_CONSTANT
    )
    assert ((fell_back > 0) == (result.flags & REASONS > 0)).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("control", "prorate"), [("auto", True), ("auto", False), ("none", True)])
def test_figures_add_up_start_from_the_census_and_ignore_other_dates(method, control, prorate):
    data, options = country(), {"control": control, "prorate": prorate, **options_for(method)}
    dates = [day(2020), dt.date(2020, 1, 2), dt.date(2026, 7, 9), day(2045)]
    result = project(data, dates, **options)
    assert_sound(result)
    census = data.tree.add_up(np.nan_to_num(data.counts[:, -1]))
    assert (result.population[:, 0] == census).all()
    assert not result.flags[:, 0].any()
    assert result.unrounded[:, 1] == pytest.approx(census, rel=0.002)
    single = project(data, dates[2:3], **options)
    for name in ("population", "flags", "low", "high"):
        assert (getattr(single, name)[:, 0] == getattr(result, name)[:, 2]).all()


COUNT = st.one_of(st.sampled_from([0, 0, 1, 2, 100, 100, NAN]), st.integers(0, 10**7))


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=6)
@given(
    counts=st.lists(st.lists(COUNT, min_size=4, max_size=4), min_size=5, max_size=5),
    step=st.sampled_from([1, 10, 70]),
    control=st.sampled_from(["auto", "none"]),
    prorate=st.booleans(),
)
def test_any_counts_give_sound_figures(method, counts, step, control, prorate):
    counts[0][-1] = np.nan_to_num(counts[0][-1])
    data = territory([-1, 0, 0, 1, 1, 1, 2, 0], counts, step=step)
    last = data.dates[-1].year
    dates = [day(last + years) for years in (0, 1, 13, 200)]
    assert_sound(project(data, dates, control=control, prorate=prorate, **options_for(method)))


def test_uncontrolled_areas_are_independent_and_controlled_ones_fit_their_parent():
    region = siblings([1000, 2000], [1000, 1000])
    assert project(region, [day(2010)], method="exponential", control="none").population[:, 0].tolist() == [
        5000,
        4000,
        1000,
    ]
    assert project(region, [day(2010)], method="exponential").population[:, 0].tolist() == [4500, 3600, 900]


def test_share_methods_start_from_lin_exp_for_each_parent_when_uncontrolled():
    data = territory([-1, 0, 0, 1, 1, 2, 2], [[600, 900], [400, 300], [500, 400], [500, 400]])
    result = project(data, [day(2010)], method="constant-share", control="none")
    assert result.population[:, 0].tolist() == [2040, 1400, 640, 1050, 350, 320, 320]
    assert (result.flags & ProjectionFlag.USED_LIN_EXP > 0)[1:, 0].tolist() == [
        True,
        True,
        False,
        False,
        False,
        False,
    ]


def test_projections_are_on_the_latest_boundaries():
    data = siblings([1000, 968], [NAN, 242], events=[Event("segregation", 1, 2, "1995-01-01")])
    result = project(data, [day(2010)], method="exponential")
    assert result.base.population.tolist() == [[1000, 1210], [800, 968], [200, 242]]
    assert result.population[:, 0].tolist() == [1464, 1171, 293]
    assert ProjectionFlag.within(result.flags[2, 0]) == [ProjectionFlag.BASE_CARRIED_BACK]


def test_areas_that_come_or_go_unexplained_do_not_pass_for_growth():
    data = siblings([1000, 1100], [5000, NAN], [NAN, 220])
    result = project(data, [day(2010)], method="exponential")
    assert result.exists[:, 0].tolist() == [True, True, False, True]
    assert result.population[:, 0].tolist() == [1452, 1210, 0, 242]
    assert (result.flags & ProjectionFlag.USED_CONSTANT_SHARE > 0)[:, 0].tolist() == [
        False,
        False,
        False,
        True,
    ]
    assert result.flags[0, 0] & Flag.UNEXPLAINED_WITHIN
    assert result.flags[3, 0] & ProjectionFlag.SHORT_HISTORY


@pytest.mark.parametrize(
    ("counts", "method", "expected", "flag"),
    [
        ([0, 0, 300], "exponential", 600, ProjectionFlag.ZERO_IN_BASE),
        ([500, 300, 0], "murphy", 0, ProjectionFlag.ZERO_IN_BASE),
        ([NAN, 200, 300], "quadratic", 400, ProjectionFlag.SHORT_HISTORY),
        ([300, 300, 400], "gompertz", 500, ProjectionFlag.NO_USABLE_CURVE),
        ([1000, 1001, 1500], "gompertz", 1999, ProjectionFlag.NO_USABLE_CURVE),
        ([100, 200, 900], "logistic", 1600, ProjectionFlag.NO_USABLE_CURVE),
        ([900, 1e6, 2e6], "pearl-reed", 3e6, ProjectionFlag.OUTSIDE_BOUNDS),
        ([9000, 5000, 1000], "linear", 0, Flag.FLOORED_AT_ZERO),
        ([9000, 5000, 1000], "exponential", 200, Flag.IMPLAUSIBLE_GROWTH),
        ([3, 4, 5], "linear", 6, ProjectionFlag.TINY_AREA),
    ],
)
def test_an_odd_area_is_flagged_and_leaves_the_others_alone(counts, method, expected, flag):
    steady, options = [4000, 4400, 4700], {"control": "none", **options_for(method)}
    result = project(siblings(counts, steady), [day(2020)], **options)
    assert result.population[1, 0] == expected
    assert result.flags[1, 0] & flag
    assert (
        result.population[2, 0]
        == project(territory([-1], [steady]), [day(2020)], **options).population.item()
    )
    assert not result.flags[2, 0]


@pytest.mark.parametrize("method", ["aibi", "apportionment"])
def test_a_flat_parent_has_no_growth_to_share(method):
    result = project(siblings([1000, 1200], [1000, 801]), [day(2010)], method=method)
    assert result.population[1, 0] == round(2002 * 1400 / (1400 + 801**2 / 1000))
    assert (result.flags[1:] & ProjectionFlag.FLAT_PARENT).all()


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.needs_parent])
def test_an_only_child_is_its_parent(method):
    result = project(siblings([800, 1000, 1100]), [day(2020)], method=method)
    assert result.population[:, 0].tolist() == [1200, 1200]
    assert ProjectionFlag.within(result.flags[1, 0]) == [ProjectionFlag.ONLY_CHILD]


def test_a_share_stops_at_the_whole_parent():
    result = project(siblings([300, 700], [700, 300]), [day(2010)], method="share-exponential", prorate=False)
    assert result.population[1, 0] == 1000
    assert result.flags[1, 0] & ProjectionFlag.CAPPED_AT_PARENT


@pytest.mark.parametrize(
    ("data", "method", "bounds", "reason"),
    [
        (siblings([5], [6]), "auto", None, Reason.TOO_FEW_CENSUSES),
        (siblings([5], [6]), "constant-share", None, Reason.TOO_FEW_CENSUSES),
        (siblings([5, 6, 7]), "cubic", None, Reason.TOO_FEW_CENSUSES),
        (territory([-1], [[5, 6]]), "aibi", None, Reason.NO_PARENT),
        (siblings([5, 6]), "pearl-reed", None, Reason.NEEDS_POPULATION_BOUNDS),
        (siblings([5, 6]), "pearl-reed", (0.1, 0.5), Reason.NEEDS_POPULATION_BOUNDS),
        (siblings([5, 6]), "share-logistic", (0, 50), Reason.NEEDS_SHARE_BOUNDS),
    ],
)
def test_a_method_the_data_cannot_support_says_why(data, method, bounds, reason):
    with pytest.raises(MethodUnavailable) as refusal:
        project(data, [day(2030)], method=method, bounds=bounds)
    assert refusal.value.why == why_unavailable(method, data, bounds=bounds)
    assert refusal.value.why.reason is reason


def test_refusals():
    with pytest.raises(BeforeLastCensus):
        project(siblings([5, 6]), [day(1999)])
    with pytest.raises(EmptyCensus):
        project(siblings([5, 6, NAN]), [day(2020)])
    for name, value in (
        ("method", "guess"),
        ("control", "census"),
        ("bounds", (5, 2)),
        ("day_count", "lunar"),
    ):
        with pytest.raises(ValueError, match=f"^{name}: "):
            project(siblings([5, 6]), [day(2020)], **{name: value})


def test_prorating_leaves_a_stated_differential_as_stated():
    region = siblings([4000, 6000], [3000, 3000], [1000, 1000])
    result = project(region, [day(2010)], method="growth-differential", differentials={1: [1.0]})
    total, town, *others = result.unrounded[:, 0]
    assert np.log(town / (total - town)) - np.log(6000 / 4000) == pytest.approx(0.1)
    assert town + sum(others) == pytest.approx(12_000)
