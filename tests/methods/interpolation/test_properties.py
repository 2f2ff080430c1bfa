"""What must hold for any web of events, on every curve, view and reconciliation."""

import datetime as dt
import itertools
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from methods.boundaries.territory import Territory
from methods.core.dates import DAY_COUNTS
from methods.core.flags import Flag
from methods.core.tree import Tree
from methods.interpolation.catalogue import CURVES
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.series import estimate_series
from tests.methods.small import BOUNDARIES
from tests.methods.webs import Country

DAY = dt.timedelta(days=1)
OPTIONS = list(
    itertools.product(
        [key for key, curve in CURVES.items() if "components" not in curve.needs], BOUNDARIES, RECONCILIATIONS
    )
)


def cases(each, kind, scale=1):
    """Different webs for every combination of options."""

    def decorate(check):
        @pytest.mark.parametrize(("method", "boundaries", "reconcile"), OPTIONS)
        def test(method, boundaries, reconcile):
            first = 1000 * OPTIONS.index((method, boundaries, reconcile))
            for seed in range(first, first + each):
                try:
                    check(*case(seed, kind, scale, method, boundaries, reconcile))
                except Exception as error:
                    error.add_note(f"seed {seed}")
                    raise

        test.check = check
        return test

    return decorate


@cache
def case(seed, kind, scale, method, boundaries, reconcile):
    country = Country(seed, scale)
    territory = kind(country)
    follow = country.earlier_series(territory) if "follow" in CURVES[method].needs else None
    return territory, {"method": method, "boundaries": boundaries, "reconcile": reconcile, "follow": follow}


def some_dates(territory):
    years = range(territory.dates[0].year - 3, territory.dates[-1].year + 9)
    around = [date + step for date in territory.dates for step in (-DAY, 0 * DAY, DAY)]
    return sorted({*around, *(dt.date(year, 9, 30) for year in years)})


_wholes = {}


def whole_series(territory, options):
    """On `some_dates`. Three properties read it, and `case` gives each of them the same territory."""
    if id(territory) not in _wholes:
        _wholes[id(territory)] = estimate_series(
            territory, some_dates(territory), extrapolate=True, **options
        )
    return _wholes[id(territory)]


@cases(4, Country.messy)
def test_figures_are_sound_and_every_level_adds_up(territory, options):
    series = whole_series(territory, options)
    assert np.isfinite(series.unrounded).all()
    assert series.unrounded.min() >= 0
    assert series.population.min() >= 0
    assert not np.isinf(series.growth_rate).any()
    absent = ~series.exists
    assert not series.population[absent].any()
    assert not series.flags[absent].any()
    assert np.isnan(series.growth_rate[absent]).all()
    for parent, children in enumerate(series.tree.children):
        divided = series.exists[children].any(axis=0)
        assert (series.population[children].sum(axis=0) == series.population[parent])[divided].all()
        assert series.exists[parent, divided].all()
    lowest = ~series.tree.above(series.exists)
    assert (np.abs(series.population - series.unrounded)[lowest] < 1).all()


@cases(4, Country.messy)
def test_every_count_is_reproduced(territory, options):
    series = estimate_series(territory, territory.dates, **options)
    counted = ~np.isnan(territory.counts)
    totals = series.working.original.totals
    if totals.mismatch.any():
        if options["reconcile"] == "top-down":
            assert (series.population[0] == territory.counts[0])[counted[0]].all()
            return
        counted &= totals.lowest
    if options["boundaries"] == "latest":
        assert (series.population[0] == np.nan_to_num(totals.summed[0])).all()
        counted[:, :-1] = False
        counted[[area for step in series.working.original.after.steps for area in step.shares]] = False
        counted[list(series.working.original.after.crossed)] = False
        counted[[p.event.target for p in series.working.original.after.applied]] = False
    if options["boundaries"] != "comparable":
        assert series.exists[counted].all()
    for row, members in enumerate(series.members):
        members = list(members)
        known = (
            series.exists[row]
            & counted[members].any(axis=0)
            & (counted | ~totals.present)[members].all(axis=0)
        )
        assert (series.population[row] == np.nansum(territory.counts[members], axis=0))[known].all()


def jumps(territory, options):
    """The series, and each row's change overnight on every day of an event or beside a census."""
    placed = estimate_series(territory, territory.dates[:1]).working.original.applied
    days = {dt.date.fromordinal(p.day) for p in placed} | {*territory.dates[1:]}
    days = sorted(day for day in days | {date + DAY for date in territory.dates[:-1]} if day.day > 1)
    dates = sorted({*days, *(day - DAY for day in days)})
    # Under `months` no time passes overnight, so any change is a jump.
    series = estimate_series(territory, dates, day_count="months", **options)
    after = np.array([dates.index(day) for day in days])
    return series, days, series.unrounded[:, after] - series.unrounded[:, after - 1]


@cases(4, Country.tidy)
def test_nothing_jumps_but_the_areas_of_an_event(territory, options):
    series, days, jump = jumps(territory, options)
    if options["boundaries"] == "historical":
        for column, day in enumerate(days):
            for group in itertools.chain(*series.working.history.groups):
                areas = list({stage.area for stage in group.stages})
                if day.toordinal() in group.days[1:-1] and group.events_on(group.days.index(day.toordinal())):
                    if options["reconcile"] == "top-down":
                        jump[1:, column] = 0
                    for area in areas:
                        jump[territory.tree.lineage(area)[:-1], column] = 0
    # Top-down, each level is prorated to a whole number.
    assert np.abs(jump).max() < (3 if options["reconcile"] == "top-down" else 1e-5)


@cases(4, Country.messy)
def test_no_groups_total_jumps_whatever_the_events_say(territory, options):
    series, days, jump = jumps(territory, options | {"reconcile": "bottom-up"})
    history = series.working.history
    for column, day in enumerate(days):
        if day not in territory.dates and day - DAY not in territory.dates:
            assert abs(jump[0, column]) < 1e-5
            if options["boundaries"] != "historical":
                assert np.abs(jump[:, column]).max() < 1e-5
            for group in itertools.chain(*history.groups):
                if group.days[0] < day.toordinal() < group.days[-1] and options["boundaries"] == "historical":
                    assert abs(jump[list({stage.area for stage in group.stages}), column].sum()) < 1e-5
        elif not history.unexplained.any() and not history.totals.mismatch.any():
            assert abs(jump[0, column]) < 1e-5
            if options["boundaries"] != "historical":
                lasting = series.exists.all(axis=1)
                assert np.abs(jump[lasting, column]).max() < 1e-5


@cases(2, Country.messy)
def test_the_order_of_events_and_the_other_dates_asked_change_nothing(territory, options):
    dates, rng = some_dates(territory), random.Random(0)
    whole = whole_series(territory, options)
    events = rng.sample(territory.events, len(territory.events))
    columns = sorted(rng.sample(range(len(dates)), 9))
    follow = options["follow"] and replace(options["follow"], events=events)
    part = estimate_series(
        replace(territory, events=events),
        [dates[column] for column in columns],
        extrapolate=True,
        **options | {"follow": follow},
    )
    assert part.members == whole.members
    for name in ("exists", "population", "flags"):
        np.testing.assert_array_equal(getattr(part, name), getattr(whole, name)[:, columns])
    np.testing.assert_allclose(part.growth_rate, whole.growth_rate[:, columns], atol=1e-9)


def renumbered(territory, row):
    """The same territory with area `a` in row `row[a]`."""
    order = np.argsort(row)
    tree = Tree([row[parent] if parent >= 0 else -1 for parent in territory.tree.parent[order]])
    events = [e._replace(origin=row[e.origin], target=row[e.target]) for e in territory.events]
    return Territory(tree, territory.dates, territory.counts[order], events)


@cases(2, Country.messy)
def test_the_order_of_areas_decides_only_rounding_ties(territory, options):
    dates, size = some_dates(territory), len(territory.tree)
    row = random.Random(0).sample(range(size), size)
    follow = options["follow"] and renumbered(options["follow"], row)
    one = whole_series(territory, options)
    other = estimate_series(
        renumbered(territory, row), dates, extrapolate=True, **options | {"follow": follow}
    )
    rows = [other.members.index(tuple(sorted(row[area] for area in areas))) for areas in one.members]
    np.testing.assert_allclose(other.unrounded[rows], one.unrounded, atol=3, rtol=1e-3)
    np.testing.assert_array_equal(other.flags[rows], one.flags)


@pytest.mark.parametrize("seed", [537, 621])
def test_float_noise_does_not_decide_where_an_empty_area_is_carried_back(seed):
    web = case(seed, Country.messy, 1, "karup-king", "latest", "top-down")
    test_the_order_of_areas_decides_only_rounding_ties.check(*web)


@cases(3, Country.tidy, scale=1e6)
def test_growth_rates_are_the_derivative_of_the_figures(territory, options):
    """Each against the three days ending on its date, which on a census day is the interval ending there."""
    changes = {dt.date.fromisoformat(event.date) for event in territory.events}
    ends = [date for date in some_dates(territory) if date.month == 9 or date in territory.dates[1:]]
    ends = [date for date in ends if not {date, date - DAY} & changes]
    dates = [date - back * DAY for date in ends for back in (2, 1, 0)]
    series = estimate_series(territory, dates, extrapolate=True, **options)
    people = series.unrounded.reshape(len(series.tree), -1, 3)
    step = np.diff([DAY_COUNTS["actual"].years(date) for date in dates])[::3]
    alive = people.min(axis=2) > 1e7
    rate = np.log(np.maximum(people, 1)) @ [1, -4, 3] / (2 * step)
    stated = series.growth_rate[:, 2::3] / 100
    stated = np.log1p(stated) if CURVES[options["method"]].compounded_yearly else stated
    np.testing.assert_allclose(stated[alive], rate[alive], atol=2e-4, rtol=1e-3)


@pytest.mark.parametrize("seed", range(30))
def test_stated_people_recover_the_true_history(seed):
    country = Country(seed)
    series = estimate_series(country.exact(), sorted(country.truth), day_count="months")
    assert not (series.flags & Flag.STATED_NOT_USED).any()
    for column, date in enumerate(series.dates):
        for area in country.rate:
            assert series.unrounded[area, column] == pytest.approx(country.truth[date].get(area, 0))


@pytest.mark.parametrize("seed", range(30))
def test_the_three_views_agree(seed):
    territory = Country(seed).tidy()
    dates = [date for date in some_dates(territory) if territory.dates[0] <= date <= territory.dates[-1]]
    then, today, unions = (estimate_series(territory, dates, boundaries=view) for view in BOUNDARIES)
    for members in map(list, unions.members):
        np.testing.assert_allclose(today.unrounded[members].sum(axis=0), then.unrounded[members].sum(axis=0))
    leaves = [area for area, children in enumerate(territory.tree.children) if not children]
    assert (today.exists[leaves] == ~np.isnan(territory.counts[leaves, -1:])).all()
    settled = today.exists & (today.flags & (Flag.CARRIED_BACK | Flag.SHARE_ADJUSTED) == 0)
    np.testing.assert_allclose(today.unrounded[settled], then.unrounded[settled])
    assert unions.exists.all()
