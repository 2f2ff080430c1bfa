"""Single years for each census, from its own age groups, where these are finer than those that all share."""

from collections.abc import Sequence

import numpy as np

from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.ages.splitting import split_like
from methods.controls.age_cells import AgeDimension, AgeTables, OwnAges, table_keys
from methods.controls.census_tables import CensusTable
from methods.controls.sparse_cells import ALL, Cells, keyed
from methods.core.arrays import Floats, Integers


def single_year_tables(
    table: Sequence[CensusTable], axis: int, is_cross: bool, ages: AgeDimension, years: AgeGroups
) -> list[CensusTable]:
    """The table's censuses in `years`, under labels that have the ages second.

    An open group that starts below theirs is split as in the nearest census that goes further: as the same
    area was, or else as all were.
    """
    done: dict[int, Cells] = {}
    for counted in sorted(table, key=lambda each: -ages.own[each.census].groups.open_age):
        own, tables = ages.own[counted.census], AgeTables(counted.cells.key, axis, len(ages.shared))
        key = table_keys(tables.rows, len(years))
        groups = own.groups.single
        people = single_years(_on_rows(own, tables.rows, is_cross), own.groups, ages.options.age_split)
        further = [census for census in done if ages.own[census].groups.open_age > groups.open_age]
        like = np.ones((1, len(years)))
        if further:
            nearest = done[min(further, key=lambda census: abs(census - counted.census))]
            like = nearest.at(key).reshape(-1, len(years))
        done[counted.census] = Cells(key, split_like(people, groups, like, years).ravel())
    return [CensusTable(counted.census, done[counted.census]) for counted in table]


def _on_rows(own: OwnAges, rows: Integers, is_cross: bool) -> Floats:
    """Rows x the census's groups. A margin is as it was given, or else the sum of the cross."""

    def summed(entries: np.ndarray, other: Integers) -> Floats:
        key = keyed(own.area, other)[entries]
        row = np.searchsorted(rows, key)
        found = np.append(rows, -1)[row] == key
        people = np.zeros((len(rows), len(own.groups)))
        np.add.at(people, (row[found], own.group[entries][found]), own.people[entries][found])
        return people

    if is_cross:
        return summed(own.other != ALL, own.other)
    none = np.zeros_like(own.other)
    return np.maximum(summed(own.other == ALL, none), summed(own.other != ALL, none))
