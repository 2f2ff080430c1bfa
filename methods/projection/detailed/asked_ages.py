"""A projection's five-year age groups, added up or split into the groups asked for."""

import datetime as dt
from collections.abc import Sequence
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


def in_asked_groups(
    known: Known, people: Integers, dates: Sequence[dt.date], options: AgeOptions
) -> InGroups:
    """From the base's areas x `dates` x sexes x five-year groups. Larger areas are sums of the lowest."""
    fives, tree = five_year_groups(people.shape[-1]), known.base.tree
    counted = known.evidence.counted_ages[known.censuses.dates[-1]].groups
    furthest = max((each.groups for _census, each in _censuses(known)), key=lambda groups: groups.open_age)
    usual = tuple(age for age in counted.starts if age <= fives.open_age)
    asked = options.groups(AgeGroups(usual) if wide_groups(counted) else fives, furthest)
    is_split = np.tile(~(asked.are_sums_of(fives) & asked.are_sums_of(counted)), (len(dates), 1))
    if asked.are_sums_of(fives).all():
        return InGroups(asked, asked.sums(people, fives), is_split)

    lowest, above = larger_areas(tree)
    levels = [(2 * areas[:, None] + np.arange(2)).ravel() for areas in above]
    at_census, years, is_everywhere = _single_years(known, lowest, options.age_split)
    closed, smooth = fives.open_age, single_years(fives.sums(at_census, years), fives, options.age_split)
    # Each cohort keeps this ratio of its count to its smooth figure as it ages.
    unevenness = np.nan_to_num(ratio(at_census[:, :closed], smooth[:, :closed]), nan=1)
    # The open group keeps the shares of its years.
    oldest = np.where(at_census[:, closed:].any(axis=1)[:, None], at_census, at_census.sum(axis=0))[
        :, closed:
    ]
    found = np.zeros((*people.shape[:-1], len(asked)), dtype=np.int64)
    for on, date in enumerate(dates):
        tables, ahead = people[lowest, on].reshape(-1, len(fives)), max(known.years_after(date), 0)
        smooth = single_years(tables.astype(np.float64), fives, options.age_split)[:, :closed]
        seeds = (np.hstack([each, oldest]) for each in (smooth * aged(unevenness, ahead, 1), smooth))
        shares = first_known(
            *(shares_within(each, years, fives) for each in seeds), even_shares(years, fives)
        )
        found[lowest, on] = regrouped(tables, fives, shares, years, asked, levels).reshape(len(lowest), 2, -1)
        if not ahead and is_everywhere:
            is_split[on] = ~asked.are_sums_of(counted)
    return InGroups(asked, added_up(tree, found), is_split)


def _single_years(known: Known, lowest: Integers, graduation: str) -> tuple[Floats, AgeGroups, bool]:
    """The last census for each of the `lowest` areas and sexes, its years, and whether it has every area.

    Its open group is split as in the nearest census that goes further.
    """
    people, years, is_everywhere = None, AgeGroups((0,)), False
    for census, (groups, table) in _censuses(known):
        if people is not None and groups.open_age <= years.open_age:
            continue
        table = known.recasting.tables(summed_up(known.censuses.tree, table), census)[0][known.rows[lowest]]
        own = single_years(np.nan_to_num(table).reshape(-1, len(groups)), groups, graduation)
        if people is None:
            people, is_everywhere = own, not np.isnan(table).any()
        else:
            people = split_like(people, years, own, groups.single)
        years = groups.single
    assert people is not None
    return people, years, is_everywhere


def _censuses(known: Known) -> list[tuple[int, CountedAges]]:
    """Those that count ages, from the last back."""
    counted = known.evidence.counted_ages
    return [(census, counted[date]) for census, date in enumerate(known.censuses.dates) if date in counted][
        ::-1
    ]
