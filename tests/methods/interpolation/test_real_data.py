"""Whole countries, with their events as they are."""

import csv
import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import linprog

from benchmarks import common
from methods.core.dates import DAY_COUNTS, regular_dates
from methods.core.flags import Flag
from methods.interpolation.options import RECONCILIATIONS
from methods.interpolation.series import estimate_series
from tests.methods.interpolation.mera import mera_spline
from tests.methods.small import BOUNDARIES

pytestmark = pytest.mark.usefixtures("real_data")
read_territory = cache(common.read_territory)


def municipalities(country):
    return read_territory(f"{country}_municipalities.csv", f"{country}_events.csv")


def years(dates):
    return np.array([DAY_COUNTS["actual"].years(date) for date in dates])


def assert_adds_up(series):
    assert series.population.min() >= 0
    for parent, children in enumerate(series.tree.children):
        if children:
            assert (series.population[children].sum(axis=0) == series.population[parent]).all()


@pytest.mark.parametrize("reconcile", RECONCILIATIONS)
@pytest.mark.parametrize("boundaries", BOUNDARIES)
@pytest.mark.parametrize(
    ("country", "method"), [("colombia", "exponential"), ("colombia", "spline"), ("brazil", "exponential")]
)
def test_counts_are_kept_and_every_month_adds_up(country, method, boundaries, reconcile):
    territory, _ = municipalities(country)
    dates = sorted({*territory.dates, *regular_dates(territory.dates[0], territory.dates[-1], "month")})
    series = estimate_series(territory, dates, method=method, boundaries=boundaries, reconcile=reconcile)
    assert_adds_up(series)
    at_censuses = series.population[:, [dates.index(date) for date in territory.dates]]
    counts = territory.tree.add_up(np.nan_to_num(territory.counts))
    if boundaries == "latest":
        assert (at_censuses[:, -1] == counts[:, -1]).all()
        assert (at_censuses[series.tree.depth == 0] == counts[territory.tree.depth == 0]).all()
    else:
        assert (at_censuses == [counts[list(members)].sum(axis=0) for members in series.members]).all()


def test_brazils_quirks_come_out_as_flags():
    territory, codes = municipalities("brazil")
    dates = sorted([*territory.dates, *(dt.date(year, 1, 1) for year in (1975, 1990, 2015))])
    series = estimate_series(territory, dates)

    def having(flag, year):
        column = [date.year for date in dates].index(year)
        return {codes[row] for row in np.flatnonzero(series.flags[:, column] & flag)}

    assert having(Flag.UNEXPLAINED_AREA, 2022) == {"1504752", "5006275"}
    assert having(Flag.UNEXPLAINED_WITHIN, 2015) == {"15", "50", "TOTAL"}
    assert having(Flag.UNEXPLAINED_AREA, 1970) == {"2310298"}
    assert having(Flag.UNEXPLAINED_WITHIN, 1975) == {"23", "TOTAL"}
    assert "4107157" in having(Flag.EVENT_DATE_UNKNOWN | Flag.EVENT_DATE_MOVED, 1990)
    placements = series.working.history.applied
    assert len(placements) == len(territory.events)
    assert sum(p.flags == Flag.EVENT_DATE_UNKNOWN for p in placements) == 13
    assert all(p.flags & Flag.EVENT_YEAR_ONLY for p in placements if p.event.date)
    for placement in placements:
        assert np.isnan(territory.counts[placement.event.target]).sum() == placement.interval + 1


def test_colombias_vague_and_misplaced_dates_come_out_as_flags():
    territory, _ = municipalities("colombia")
    history = estimate_series(territory, territory.dates).working.history
    assert len({p.event.target for p in history.applied}) == 89
    assert not history.unexplained.any()
    vague = {4: Flag.EVENT_YEAR_ONLY, 7: Flag.EVENT_MONTH_ONLY, 10: 0}
    for placement in history.placements:
        event = placement.event
        first_count = np.isnan(territory.counts[event.target]).sum()
        opening, closing = map(str, territory.dates[first_count - 1 : first_count + 1])
        outside = len(event.date) == 10 and not opening < event.date <= closing
        assert placement.flags == vague[len(event.date)] | Flag.EVENT_DATE_MOVED * outside
    assert any(p.flags & Flag.EVENT_DATE_MOVED for p in history.placements)


def test_us_counties_with_no_events_are_unexplained():
    territory, codes = read_territory("us_counties.csv")
    flags = estimate_series(territory, [dt.date(2000, 4, 1)]).flags[:, 0]
    alaska = [row for row in territory.tree.children[codes.index("02")] if territory.counts[row, 5] > 0]
    assert len(alaska) > 20
    assert (flags[alaska] & Flag.UNEXPLAINED_AREA).all()


def test_brazils_negative_transfers_of_1991_to_2000():
    """The amounts are those of least squares, unless a linear programme shows that none need be negative."""
    territory, _ = municipalities("brazil")
    groups = estimate_series(territory, territory.dates).working.history.groups[2]
    negative = []
    for group in groups:
        areas = sorted({*group.start, *group.end})
        start, end = np.nan_to_num(territory.counts[areas, 2:4]).T
        balance = [[(p.event.target == a) - (p.event.origin == a) for p in group.placements] for a in areas]
        gains = end / end.sum() - start / start.sum()
        assert np.dot(balance, group.moved) == pytest.approx(gains, abs=1e-12)
        least = np.linalg.pinv(balance) @ gains
        avoidable = least.min() < -1e-12 and linprog(0 * least, A_eq=balance, b_eq=1e6 * gains).success
        if avoidable:
            assert min(group.moved) > -1e-12
        else:
            assert group.moved == pytest.approx(least, abs=1e-12)
        assert bool(group.flags & Flag.NEGATIVE_TRANSFER) == (least.min() < -1e-12 and not avoidable)
        negative += (least < -1e-12).tolist()
    # The events whose new area is first counted in 2000.
    pairs = sum(np.isnan(territory.counts[event.target]).sum() == 3 for event in territory.events)
    assert len(negative) == pairs == 1196
    assert sum(negative) == 60


def test_brazil_carried_back_misses_the_atlas_by_15_per_cent():
    territory, codes = municipalities("brazil")
    series = estimate_series(territory, [territory.dates[2]], boundaries="latest")
    with common.data_file("brazil_on_2010_boundaries.csv").open(encoding="utf-8") as file:
        atlas = {r["code"]: int(r["population"]) for r in csv.DictReader(file) if r["date"] == "1991-09-01"}
    changed = list({stage.area for group in series.working.history.groups[2] for stage in group.stages})
    misses = np.abs(series.population[changed, 0] / [atlas[codes[area]] for area in changed] - 1)
    # Where nothing changed later, a group's count of 1991 is shared as its areas were in 2000.
    history = series.working.history
    groups = [sorted({*group.start, *group.end}) for group in history.groups[2]]
    settled = [areas for areas in groups if not history.last_change[areas, 3:].any()]
    assert settled
    for areas in settled:
        start, end = np.nan_to_num(territory.counts[areas, 2:4]).T
        assert series.unrounded[areas, 0] == pytest.approx(start.sum() * end / end.sum())
    assert misses.mean() == pytest.approx(0.15, abs=0.005)
    assert (series.flags[changed, 0] & Flag.CARRIED_BACK).all()


def test_mexicos_states_at_every_mid_month_by_spline():
    territory, _ = read_territory("mexico_states_annual.csv")
    dates = regular_dates(dt.date(2000, 1, 1), dt.date(2030, 12, 31), "month", "mid")
    series = estimate_series(territory, dates, method="spline")
    states = np.setdiff1d(territory.tree.levels[-1], territory.unassigned)
    assert series.population[states].shape == (32, 372)
    expected = mera_spline(years(territory.dates), territory.counts[states], years(dates))
    assert (series.population[states] == expected.round()).all()
    assert_adds_up(series)
    assert not (series.flags & ~Flag.OVERSHOOT).any()
    before, after = (
        mera_spline(years(territory.dates), territory.counts[states], years(dates) + step)
        for step in (-1e-4, 1e-4)
    )
    assert series.growth_rate[states] == pytest.approx(100 * np.log(after / before) / 2e-4, abs=1e-5)
    nation = 100 * np.log(after.sum(axis=0) / before.sum(axis=0)) / 2e-4
    assert series.growth_rate[territory.tree.depth == 0][0] == pytest.approx(nation, abs=1e-5)


def das_gupta(earlier, start, end, dates):
    """The formula, for areas x `dates` of the earlier series."""
    part = (years(dates) - years(dates)[0]) / np.ptp(years(dates))
    return earlier * (start / earlier[:, 0])[:, None] ** (1 - part) * (end / earlier[:, -1])[:, None] ** part


@pytest.mark.parametrize("boundaries", BOUNDARIES)
def test_colombias_municipalities_revised_to_2018(boundaries):
    census, codes = municipalities("colombia")
    earlier, same_codes = read_territory("colombia_municipalities_annual.csv", "colombia_events.csv")
    assert codes == same_codes
    dates = earlier.dates[20:34]
    series = estimate_series(census, dates, method="das-gupta", follow=earlier, boundaries=boundaries)
    assert_adds_up(series)
    rows = [
        row
        for row, members in enumerate(series.members)
        if not series.tree.children[row]
        and (boundaries == "comparable" or not np.isnan(census.counts[members[0], 2:]).any())
        and not series.working.history.last_change[row, 2]
    ]
    q, n = (
        np.array([np.nansum(counts[list(series.members[row])], axis=0) for row in rows])
        for counts in (earlier.counts[:, 20:34], census.counts[:, 2:])
    )
    low = q[:, -1] < n[:, 1] / 2
    assert len(rows) > 900
    assert 0 < low.sum() < 20
    assert (series.flags[rows, 1] & Flag.FOLLOWED_TOO_LOW > 0).tolist() == low.tolist()
    expected = das_gupta(q, *n.T, dates)
    expected[low] = [np.interp(years(dates), years(census.dates[2:]), ends) for ends in n[low]]
    assert series.unrounded[rows] == pytest.approx(expected)


def test_colombias_departments_revised_to_2018():
    census, codes = municipalities("colombia")
    annual, annual_codes = read_territory("colombia_departments_annual.csv")
    departments = np.setdiff1d(census.tree.levels[1], census.unassigned)
    counts = np.full((len(codes), len(annual.dates)), np.nan)
    counts[departments] = annual.counts[[annual_codes.index(codes[row]) for row in departments]]
    earlier, dates = replace(census, dates=annual.dates, counts=counts), annual.dates[20:34]
    sums = census.tree.add_up(np.nan_to_num(census.counts))
    expected = das_gupta(counts[departments, 20:34], *sums[departments, 2:].T, dates)

    by_department = np.where(np.isin(np.arange(len(codes)), departments)[:, None], sums, np.nan)
    series = estimate_series(replace(census, counts=by_department), dates, method="das-gupta", follow=earlier)
    assert series.unrounded[departments] == pytest.approx(expected)

    # With the municipalities, which the earlier series lacks, top-down fits them to their departments.
    series = estimate_series(census, dates, method="das-gupta", follow=earlier, reconcile="top-down")
    assert_adds_up(series)
    assert series.unrounded[departments] == pytest.approx(expected, rel=0.002)
    assert not (series.flags[:, 1] & Flag.NOT_FOLLOWED).any()
