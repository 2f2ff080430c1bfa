"""A projection's five-year age groups, added up or split into the groups asked for."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from methods.ages.cohorts import aged
from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.ages.options import AgeOptions
from methods.ages.splitting import even_shares, first_known, shares_within
from methods.controls.regrouping import regrouped
from methods.core.arrays import Booleans, Floats, Integers, ratio
from methods.projection.detailed.ages import added_up, five_year_groups, larger_areas, summed_up
from methods.projection.detailed.evidence import Known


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
    fives = five_year_groups(people.shape[-1])
    asked, years, tree = options.groups(fives), fives.single, known.base.tree
    is_split = np.tile(~asked.are_sums_of(fives), (len(dates), 1))
    if not is_split.any():
        return InGroups(asked, asked.sums(people, fives), is_split)
    lowest, above = larger_areas(tree)
    levels = [(2 * areas[:, None] + np.arange(2)).ravel() for areas in above]
    relief, counted = _relief(known, lowest, fives, options.age_split)
    found = np.zeros((*people.shape[:-1], len(asked)), dtype=np.int64)
    for on, date in enumerate(dates):
        tables, ahead = people[lowest, on].reshape(-1, len(fives)), max(known.years_after(date), 0)
        smooth = single_years(tables.astype(np.float64), fives, options.age_split)
        uneven = smooth * np.pad(aged(relief, ahead, 1), ((0, 0), (0, 1)), constant_values=1)
        shares = first_known(
            *(shares_within(each, years, fives) for each in (uneven, smooth)), even_shares(years, fives)
        )
        found[lowest, on] = regrouped(tables, fives, shares, years, asked, levels).reshape(len(lowest), 2, -1)
        if not ahead:
            is_split[on] = ~asked.are_sums_of(counted)
    return InGroups(asked, added_up(tree, found), is_split)


def _relief(known: Known, lowest: Integers, fives: AgeGroups, graduation: str) -> tuple[Floats, AgeGroups]:
    """Each cohort's count at the last census over what splitting would give it, which it keeps as it ages.

    Also gives the finest groups that the census counted in all the `lowest` areas.
    """
    census, ages = len(known.censuses.dates) - 1, fives.open_age
    finer = known.evidence.finer_ages.get(known.censuses.dates[census])
    if finer is None or finer.groups.open_age < ages:
        return np.ones((2 * len(lowest), ages)), fives
    table = known.recasting.tables(summed_up(known.censuses.tree, finer.people), census)[0][
        known.rows[lowest]
    ]
    years = single_years(np.nan_to_num(table).reshape(-1, len(finer.groups)), finer.groups, graduation)
    smooth = single_years(fives.sums(years, finer.groups.single), fives, graduation)
    relief = np.nan_to_num(ratio(years[:, :ages], smooth[:, :ages]), nan=1)
    return relief, fives if np.isnan(table).any() else finer.groups
