import numpy as np
import pytest

from methods.ages.graduation import GRADUATIONS, single_years
from methods.ages.groups import AgeGroups
from methods.ages.options import BadAges, first_ages

FIVES = AgeGroups(tuple(range(0, 90, 5)))


def weights(method):
    """Years x closed groups, from the response to one more person in a level population."""
    level = np.full((len(FIVES), len(FIVES)), 100.0)
    more = single_years(level + np.eye(len(FIVES)), FIVES, method) - single_years(level, FIVES, method)
    return more[:-1, :-1].T


@pytest.mark.parametrize(
    ("method", "age", "group", "published"),
    [
        ("sprague", 0, 0, [0.3616, -0.2768, 0.1488, -0.0336, 0]),
        ("sprague", 9, 0, [-0.0176, 0.1408, 0.0912, -0.0144, 0]),
        ("sprague", 40, 6, [-0.0128, 0.0848, 0.1504, -0.0240, 0.0016]),
        ("sprague", 75, 12, [0, -0.0144, 0.0912, 0.1408, -0.0176]),
        ("sprague", 84, 12, [0, -0.0336, 0.1488, -0.2768, 0.3616]),
        ("beers", 0, 0, [0.3333, -0.1636, -0.0210, 0.0796, -0.0283]),
        ("beers", 7, 0, [-0.0108, 0.2272, -0.0248, 0.0112, -0.0028]),
        ("beers", 42, 6, [0.0050, -0.0280, 0.2460, -0.0280, 0.0050]),
    ],
)
def test_each_panel_falls_on_its_ages(method, age, group, published):
    assert weights(method)[age, group : group + 5] == pytest.approx(published, abs=1e-9)


@pytest.mark.parametrize(("method", "degree"), [("sprague", 2), ("beers", 3)])
def test_multipliers_reproduce_a_polynomial(method, degree):
    """With the sums of each panel, this would show a slip in any one multiplier."""
    years = 1000 + 900 * (np.arange(86.0)[None] / 85) ** degree
    assert single_years(FIVES.sums(years, FIVES.single), FIVES, method) == pytest.approx(years, abs=1e-6)
    panels = np.reshape(GRADUATIONS[method].multipliers, (3, 5, 5))
    assert panels.sum(axis=1) == pytest.approx(np.eye(5)[:3], abs=1e-12)


@pytest.mark.parametrize("method", GRADUATIONS)
@pytest.mark.parametrize(
    "starts",
    [FIVES.starts, (0, 1, *range(5, 70, 5)), (0, 15, 65), (0, 10), (*range(0, 40, 5), 40, 50, 62, 70)],
)
def test_every_group_keeps_its_people_and_no_age_is_negative(method, starts):
    groups, random = AgeGroups(starts), np.random.default_rng(1)
    people = random.choice([0.0, 1, 7, 5000], (200, len(groups)))
    years = single_years(people, groups, method)
    assert years.min() >= 0
    assert groups.sums(years, groups.single) == pytest.approx(people)


def test_the_shared_groups_cut_no_range():
    ranges = [
        (0, 0),
        (1, 4),
        (0, 4),
        (5, 14),
        (5, 9),
        (10, 19),
        (15, 19),
        (25, 64),
        (65, np.inf),
        (80, np.inf),
    ]
    assert AgeGroups.shared_by(ranges).labels == ["0-4", "5-19", "20-24", "25-64", "65+"]


def test_dots_continue_a_step():
    assert first_ages("0, 1,5,10,...,25,65+") == (0, 1, 5, 10, 15, 20, 25, 65)


@pytest.mark.parametrize(
    "text", ["", "15,65", "0,15,15", "0,65,15", "0,1.5", "0,-5", "0,...,9", "0,5,...", "0,999"]
)
def test_first_ages_rise_from_zero(text):
    with pytest.raises(BadAges):
        first_ages(text)
