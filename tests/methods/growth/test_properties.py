"""Over random webs of events."""

import datetime as dt
import itertools

import numpy as np
import pytest

from methods.core.flags import Flag
from methods.growth.balance import balance
from methods.growth.corrections import Correction, correct
from methods.growth.intervals import interval_ends
from methods.interpolation.build import build_history
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.registers import Components, Registered
from methods.interpolation.series import estimate_series
from tests.methods.small import BOUNDARIES
from tests.methods.webs import Country

SEEDS = range(12)
OPTIONS = list(itertools.product(BOUNDARIES, RECONCILIATIONS))


def true_components(country):
    """All natural growth as births, from each census or event to the next."""
    rows = []
    for (since, before), (until, after) in itertools.pairwise(country.truth.items()):
        natural = dict(after)
        for event in (event for event in country.events if event.date == until.isoformat()):
            natural[event.origin] = natural.get(event.origin, 0) + event.people
            natural[event.target] = natural.get(event.target, 0) - event.people
        for area, people in before.items():
            rows.append(
                Registered(area, since, until - dt.timedelta(1), natural[area] - people, 0, None, None, 0)
            )
    return Components.of(rows)


@pytest.mark.parametrize("seed", SEEDS)
def test_true_components_leave_no_gap_but_rounding(seed):
    country = Country(seed)
    territory, components = country.exact(), true_components(country)
    for first, last in [*itertools.pairwise(country.censuses), (country.censuses[0], country.censuses[-1])]:
        found = balance(territory, components, first, last, reconcile="bottom-up")
        assert np.abs(found.gap[found.exists]).max() <= len(territory.tree)


@pytest.mark.parametrize("seed", SEEDS)
def test_true_components_give_the_true_total_between_censuses(seed):
    country = Country(seed)
    series = estimate_series(
        country.exact(), list(country.truth), method="components", components=true_components(country)
    )
    assert series.unrounded[0] == pytest.approx(
        [sum(people.values()) for people in country.truth.values()], rel=1e-3
    )
    assert not (series.flags & Flag.NO_COMPONENTS).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_messy_data_give_sound_figures(seed):
    territory, random = Country(seed).messy(), np.random.default_rng(seed)
    components = Components.of(
        Registered(area, dt.date(year, 1, 1), dt.date(year + 1, 12, 31), *random.integers(0, 60, 4))
        for area in range(len(territory.tree))
        for year in range(1978, 2020, 2)
        if random.random() < 0.9
    )
    dates = sorted(
        {*territory.dates, *(dt.date(year, 9, 30) for year in range(1978, territory.dates[-1].year + 3))}
    )
    options = dict(zip(("boundaries", "reconcile"), OPTIONS[seed % 6], strict=True), extrapolate=True)
    series = estimate_series(territory, dates, method="components", components=components, **options)
    plain, at_censuses = estimate_series(territory, dates, **options), np.isin(dates, territory.dates)
    assert series.unrounded.min() >= 0
    assert (series.population[:, at_censuses] == plain.population[:, at_censuses]).all()
    assert not series.flags[~series.exists].any()
    parts = series.tree.sum_children(series.population)
    assert (series.population == parts)[series.tree.above(series.exists)].all()
    assert not (balance(territory, components, dates[3], dates[-5]).expected < 0).any()
    history = build_history(territory)
    for interval in range(len(territory.dates) - 1):
        assert not (interval_ends(history, interval).start < 0).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_like_for_like_and_corrected_figures_add_up(seed):
    territory = Country(seed).tidy()
    history = build_history(correct(territory, [Correction(0, 1, omission_rate=7)])[0])
    assert history.totals.summed[0, 1] == round(np.nansum(territory.counts[:, 1]) / 0.93)
    for interval in range(len(territory.dates) - 1):
        start = np.nan_to_num(interval_ends(history, interval).rounded_start)
        assert start[0] == history.totals.summed[0, interval]
        parents = [area for area, children in enumerate(territory.tree.children) if children]
        assert (territory.tree.sum_children(start) == start)[parents].all()
