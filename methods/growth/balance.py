"""The balancing equation, N(T) = N(0) + B - D + I - E, with births, deaths, immigrants and emigrants."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.boundaries.comparable import comparable_unions
from methods.boundaries.territory import Event, Territory, places_through_moves
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.flag_bits import Flags
from methods.core.flags import EVENT_DATE_FLAGS, Flag
from methods.core.segments import census_in, segments_of
from methods.core.tree import Tree
from methods.growth.flags import BalanceFlag
from methods.growth.measures import mean_person_years
from methods.interpolation.history import History
from methods.interpolation.registers import YEAR, ComponentFlows, Components, areas_within
from methods.interpolation.series import estimate_series

#: Flags about how people were divided among areas, which do not apply to those areas together.
_WITHIN_A_UNION = (
    EVENT_DATE_FLAGS
    | Flag.NEGATIVE_TRANSFER
    | Flag.SPLIT_ASSUMED
    | Flag.SHARE_ADJUSTED
    | Flag.STATED_NOT_USED
)
#: Flags that a row's own figures decide.
OF_THE_SUMS = (
    BalanceFlag.BIRTHS_OR_DEATHS_MISSING | BalanceFlag.MIGRATION_MISSING | BalanceFlag.EXPECTED_NEGATIVE
)


class MissingPeriod(NamedTuple):
    """Days, both included, for which an area and all within it lack a component."""

    component: str
    first: dt.date
    last: dt.date
    area: int


@dataclass(frozen=True)
class Balance:
    """One entry for each row. A component is NaN unless it is registered for every day."""

    tree: Tree
    #: The territory's areas in each row: several, where people passed between them.
    members: Sequence[tuple[int, ...]]
    #: On both dates.
    exists: Booleans
    years: float
    start: Floats
    counted: Floats
    births: Floats
    deaths: Floats
    #: Only of an area that has its own: those of its parts include the moves between them.
    immigrants: Floats
    emigrants: Floats
    net_migration: Floats
    flags: Flags
    missing_periods: list[MissingPeriod]
    history: History

    @property
    def natural_increase(self) -> Floats:
        return self.births - self.deaths

    @property
    def gap(self) -> Floats:
        """N(T) - (N(0) + B - D + I - E). Where migration is not given, it is net migration plus error."""
        return self.counted - (self.start + self.natural_increase + np.nan_to_num(self.net_migration))

    @property
    def expected(self) -> Floats:
        return np.where(self.gap <= self.counted, self.counted - self.gap, np.nan)

    @property
    def person_years(self) -> Floats:
        return mean_person_years(self.start, self.counted, self.years)

    def flag_sums(self) -> None:
        """Add, in place, the flags `OF_THE_SUMS`."""
        self.flags[np.isnan(self.natural_increase)] |= BalanceFlag.BIRTHS_OR_DEATHS_MISSING
        self.flags[np.isnan(self.net_migration)] |= BalanceFlag.MIGRATION_MISSING
        self.flags[self.gap > self.counted] |= BalanceFlag.EXPECTED_NEGATIVE

    def crude_rate(self, people: Floats) -> Floats:
        """Per thousand person-years: B / PY is the crude birth rate, D / PY the crude death rate."""
        return 1000 * ratio(people, self.person_years)

    @property
    def measures(self) -> dict[str, Floats]:
        """By the names of their columns."""
        return {
            "start_population": self.start,
            "births": self.births,
            "deaths": self.deaths,
            "natural_increase": self.natural_increase,
            "immigrants": self.immigrants,
            "emigrants": self.emigrants,
            "net_migration": self.net_migration,
            "expected": self.expected,
            "counted": self.counted,
            "gap": self.gap,
            "gap_percent": 100 * ratio(self.gap, self.expected),
            "person_years": self.person_years.round(),
            "birth_rate": self.crude_rate(self.births),
            "death_rate": self.crude_rate(self.deaths),
            "natural_increase_rate": self.crude_rate(self.natural_increase),
            "immigration_rate": self.crude_rate(self.immigrants),
            "emigration_rate": self.crude_rate(self.emigrants),
            "net_migration_rate": self.crude_rate(self.net_migration),
            "crude_growth_rate": self.crude_rate(self.counted - self.start),
        }


def usual_dates(censuses: Integers, edges: Integers) -> list[dt.date]:
    """The outermost counts that the components reach, each moved to the nearest end of a period."""
    reached = censuses[(edges[0] - YEAR <= censuses) & (censuses <= edges[-1] + YEAR)]
    days = []
    for wanted in (reached if len(reached) > 1 else edges)[[0, -1]].tolist():
        edge = int(edges[np.abs(edges - wanted).argmin()])
        days.append(wanted if abs(edge - wanted) > YEAR else edge if edge in censuses else max(edge - 1, 1))
    return list(map(dt.date.fromordinal, days))


def intervals_touched(censuses: Sequence[dt.date], first: dt.date, last: dt.date) -> list[int]:
    return [k for k in range(len(censuses) - 1) if censuses[k] < last and first < censuses[k + 1]]


def far_from_counts(censuses: Sequence[dt.date], *dates: dt.date) -> list[dt.date]:
    """The dates whose population is an estimate rather than a count moved a little."""
    return [date for date in dates if min(abs((date - census).days) for census in censuses) > YEAR]


def balance(
    territory: Territory,
    components: Components,
    first: dt.date,
    last: dt.date,
    *,
    reconcile: str = "top-down",
    day_count: str = "actual",
) -> Balance:
    """Move the counts to both dates at their exponential rates, and apply the components between them."""
    series = estimate_series(
        territory, [first, last], reconcile=reconcile, day_count=day_count, extrapolate=True
    )
    history, days = series.working.history, ordinals([first, last])
    unions = comparable_unions(history, _events_between(history, days))
    rows = areas_within(history, unions.members)
    place = places_through_moves(territory)
    joined = np.array([len(areas) > 1 and len(set(place[list(areas)])) > 1 for areas in unions.members])
    # What is left over in a parent has no births or deaths of its own.
    is_spare = np.isin(
        [areas[0] for areas in unions.members],
        territory.unassigned if territory.unassigned is not None else [],
    )
    since, until = segments_of(days, ordinals(territory.dates).tolist())
    at_ends = series.flags.copy()
    for end, segment in enumerate((since, until)):
        # A count is used as it is, whatever the doubts about the growth next to it.
        if (census := census_in(segment)) is not None:
            at_ends[:, end] &= ~series.working.of_rate[:, census]
    of_areas = np.bitwise_or.reduce(np.hstack([at_ends, history.flags[:, since : until + 1]]), axis=1)
    flags = np.array(
        [np.bitwise_or.reduce(of_areas[list(areas)]) for areas in unions.members], BalanceFlag.dtype()
    )
    flags[joined] = flags[joined] & ~_WITHIN_A_UNION | BalanceFlag.AREAS_JOINED

    alone = ~joined & (rows.sum(axis=1) == list(map(len, unions.members)))
    cuts = components.cuts(*components.snap(days).tolist())
    sums, missing_periods = {}, []
    for name in ("births", "deaths", "net_migration", "immigrants", "emigrants"):
        periods = getattr(components, name)
        flows = ComponentFlows(periods, components.needed(periods, history), history, cuts)
        people = _in_whole_people(flows)
        if name in ("immigrants", "emigrants"):
            sums[name] = np.where(alone, _own(rows, people), np.nan)
            continue
        sums[name] = flows.over(rows, people).sum(axis=1)
        cut = flows.each((periods.start < cuts[0]) | (periods.stop > cuts[-1]))
        flags[flows.over(rows, cut).sum(axis=1) > 0] |= BalanceFlag.PERIOD_PRORATED
        flags[rows @ _differs_from_parts(flows)] |= BalanceFlag.COMPONENTS_MISMATCH
        missing_periods += _missing_periods(name, flows)

    start, counted = (rows @ series.population.astype(np.float64)).T
    result = Balance(
        tree=unions.territory.tree,
        members=unions.members,
        exists=np.logical_and.reduce(rows @ series.exists, axis=1) & ~is_spare,
        years=DAY_COUNTS[day_count].years(last) - DAY_COUNTS[day_count].years(first),
        start=start,
        counted=counted,
        flags=flags,
        missing_periods=missing_periods,
        history=history,
        **sums,
    )
    result.flag_sums()
    return result


def _events_between(history: History, days: Integers) -> list[Event]:
    """Those between the days, or between either and the census nearest to it."""
    censuses = ordinals(history.territory.dates)
    span = [*days, *censuses[np.abs(censuses - days[:, None]).argmin(axis=1)]]
    placed = {p: p.day for p in history.applied} | history.before.days | history.after.days
    return [p.event for p, day in placed.items() if min(span) < day <= max(span)]


def _own(rows: sparse.csr_array, people: Floats) -> Floats:
    """For each row, over all the spans. NaN unless one of its areas has a figure for each."""
    return np.where(rows @ ~np.isnan(people), rows @ np.nan_to_num(people), np.nan).sum(axis=1)


def _in_whole_people(flows: ComponentFlows) -> Floats:
    running = np.nancumsum(flows.given, axis=1).round()
    return np.where(flows.registered, np.diff(running, prepend=0), np.nan)


def _differs_from_parts(flows: ComponentFlows) -> Booleans:
    parts = flows.tree.sum_children(flows.add_up(flows.given))
    both = flows.registered & flows.tree.above(flows.registered)
    return np.abs(np.where(both, flows.given - parts, 0).sum(axis=1)) >= 0.5


def _missing_periods(name: str, flows: ComponentFlows) -> list[MissingPeriod]:
    """Of the largest areas within which nothing is registered on those days."""
    empty = flows.needed & ~flows.known
    missing = empty & ~flows.tree.below(empty)
    edges = np.diff(np.pad(missing, ((0, 0), (1, 1))).astype(np.int8))
    (areas, starts), stops = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
    return [
        MissingPeriod(name, dt.date.fromordinal(start), dt.date.fromordinal(stop - 1), area)
        for area, start, stop in zip(
            areas.tolist(), flows.cuts[starts].tolist(), flows.cuts[stops].tolist(), strict=True
        )
    ]
