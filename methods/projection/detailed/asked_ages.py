"""A projection's five-year age groups, added up or split into the groups asked for."""

import datetime as dt
from collections.abc import Callable, Sequence
from itertools import starmap
from typing import NamedTuple

import numpy as np

from methods.ages.cohorts import aged
from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.ages.options import AgeOptions
from methods.ages.splitting import even_shares, first_known, shares_within, split_like
from methods.controls.regrouping import regrouped
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.projection.detailed.ages import added_up, larger_areas, summed_up
from methods.projection.detailed.evidence import CountedAges, Known, five_year_groups, wide_groups


class InGroups(NamedTuple):
    groups: AgeGroups
    #: The base's areas x dates x sexes x groups.
    population: Integers
    #: Dates x groups: the figure rests on the split of a wider group.
    is_split: Booleans


class _LastCensus(NamedTuple):
    years: AgeGroups
    #: The lowest areas and their sexes x `years`.
    people: Floats
    #: It has a table for every one of them.
    is_complete: bool


def in_asked_groups(
    known: Known, people: Integers, dates: Sequence[dt.date], options: AgeOptions
) -> InGroups:
    """From the base's areas x `dates` x sexes x five-year groups. Larger areas are sums of the lowest."""
    fives, tree, censuses = five_year_groups(people.shape[-1]), known.base.tree, _going_further(known)
    counted, furthest = censuses[0][1].groups, censuses[-1][1].groups
    own = AgeGroups(tuple(age for age in counted.starts if age <= fives.open_age))
    asked = options.groups(own if wide_groups(counted) else fives, furthest)
    is_split: Booleans = np.tile(~(asked.are_sums_of(fives) & asked.are_sums_of(counted)), (len(dates), 1))
    if asked.are_sums_of(fives).all():
        return InGroups(asked, asked.sums(people, fives), is_split)

    lowest, above = larger_areas(tree)
    levels = [(2 * areas[:, None] + np.arange(2)).ravel() for areas in above]
    last = _last_census(known, lowest, options.age_split)
    shares_of = _splitting(last, fives, options.age_split)
    found = np.zeros((*people.shape[:-1], len(asked)), dtype=np.int64)
    for on, date in enumerate(dates):
        tables, ahead = people[lowest, on].reshape(-1, len(fives)), max(known.years_after(date), 0)
        whole = regrouped(tables, fives, shares_of(tables, ahead), last.years, asked, levels)
        found[lowest, on] = whole.reshape(len(lowest), 2, -1)
        if not ahead and last.is_complete:
            is_split[on] = ~asked.are_sums_of(counted)
    return InGroups(asked, added_up(tree, found), is_split)


def _splitting(last: _LastCensus, fives: AgeGroups, graduation: str) -> Callable[[Integers, float], Floats]:
    """From tables x `fives`, and their years after the census, to each age's share of its group.

    A cohort keeps the ratio of its count to its smooth figure as it ages. The open group keeps its shares.
    """
    years = last.years

    def smooth(people: Floats | Integers) -> Floats:
        return single_years(people.astype(np.float64), fives, graduation)[:, : fives.open_age]

    closed, oldest = np.hsplit(last.people, [fives.open_age])
    unevenness = np.nan_to_num(ratio(closed, smooth(fives.sums(last.people, years))), nan=1)
    oldest = np.where(oldest.any(axis=1, keepdims=True), oldest, oldest.sum(axis=0))

    def shares(people: Integers, ahead: float) -> Floats:
        even = smooth(people)
        seeds = (np.hstack([each, oldest]) for each in (even * aged(unevenness, ahead, 1), even))
        return first_known(*(shares_within(each, years, fives) for each in seeds), even_shares(years, fives))

    return shares


def _going_further(known: Known) -> list[tuple[int, CountedAges]]:
    """The last census, and then each earlier one whose open group is older than all before it in the list."""
    found: list[tuple[int, CountedAges]] = []
    for census, date in reversed(list(enumerate(known.censuses.dates))):
        counted = known.evidence.counted_ages.get(date)
        if counted and (not found or counted.groups.open_age > found[-1][1].groups.open_age):
            found.append((census, counted))
    return found


def _last_census(known: Known, lowest: Integers, graduation: str) -> _LastCensus:
    """In single years. Its open group is split as in the nearest census that goes further."""

    def in_years(census: int, counted: CountedAges) -> _LastCensus:
        on_map = known.recasting.tables(summed_up(known.censuses.tree, counted.people), census)[0]
        table = on_map[known.rows[lowest]].reshape(-1, len(counted.groups))
        people = single_years(np.nan_to_num(table), counted.groups, graduation)
        return _LastCensus(counted.groups.single, people, not np.isnan(table).any())

    last, *earlier = starmap(in_years, _going_further(known))
    for model in earlier:
        people = split_like(last.people, last.years, model.people, model.years)
        last = last._replace(years=model.years, people=people)
    return last
