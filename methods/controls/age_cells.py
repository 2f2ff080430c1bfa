"""Cells that have a dimension of ages: what is known of it, the cells as tables, and growth along cohorts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from methods.ages.cohorts import along_cohorts, can_follow
from methods.ages.groups import AgeGroups
from methods.ages.options import AGE_METHODS, AgeOptions
from methods.controls.sparse_cells import (
    crossed,
    distinct,
    keyed,
    scaled,
    sums,
    uncrossed,
    unkeyed,
)
from methods.core.arrays import Floats, Integers


class OwnAges(NamedTuple):
    """One census in its own age groups, as entries."""

    groups: AgeGroups
    area: Integers
    #: The label in the other dimension, or `ALL`.
    other: Integers
    group: Integers
    people: Floats


@dataclass(frozen=True)
class AgeDimension:
    #: Its place among the dimensions. Its labels number the `shared` groups, and then those not stated.
    place: int
    shared: AgeGroups
    #: Some ages are in no group.
    is_incomplete: bool
    #: The groups of the result.
    asked: AgeGroups
    options: AgeOptions
    #: By census, if any has finer groups than the shared ones and these are to be split.
    own: dict[int, OwnAges]


class AgeTables:
    """Sparse cells as a table, with a row for each owner and other category, and a column for each age group.

    The ages are the `axis` of the cells' crossed labels; in a margin's labels that is 1.
    """

    def __init__(self, key: Integers, axis: int, groups: int) -> None:
        self._axis, self._groups = axis, groups
        owner, label = unkeyed(key)
        age, other = uncrossed(label)[axis], uncrossed(label)[1 - axis]
        #: For each cell: it is in the table, as those of no stated age are not.
        self.stated = age < groups
        #: The key of each row, which has its other category for a label; and the row of each stated cell.
        self.rows, self.row = distinct(keyed(owner, other)[self.stated])
        self._column = age[self.stated]
        self._unstated = keyed(owner, other)[~self.stated], age[~self.stated]

    def table(self, values: np.ndarray) -> np.ndarray:
        table = np.zeros((len(self.rows), self._groups), values.dtype)
        table[self.row, self._column] = values[self.stated]
        return table

    def cells(self, table: Floats) -> Floats:
        """The stated cells' values."""
        return table[self.row, self._column]

    def keys(self, groups: int) -> Integers:
        """With so many groups instead: the keys of a flat table's cells, and then of the cells outside it."""
        rows, age = self._unstated
        outside = _keyed(rows, np.where(age == self._groups, groups, age), self._axis)
        return np.append(table_keys(self.rows, groups, self._axis), outside)


def table_keys(rows: Integers, groups: int, axis: int = 1) -> Integers:
    """Of the cells of a flat table that has the `AgeTables.rows`."""
    return _keyed(rows[:, None], np.arange(groups), axis).ravel()


def _keyed(rows: Integers, age: Integers, axis: int) -> Integers:
    owner, other = unkeyed(rows)
    return keyed(owner, crossed(other, age) if axis else crossed(age, other))


class Cohorts(NamedTuple):
    """The ages of one table, which follow their cohorts as far as the options say."""

    ages: AgeDimension
    axis: int

    def followed(
        self, key: Integers, start: Floats, end: Floats, grown: Floats, interval: float, elapsed: float
    ) -> Floats:
        """The cells that were `grown` at their own rates, with each row's people shared out anew."""
        groups, options = self.ages.shared, self.ages.options
        weight = AGE_METHODS[options.age_method].cohorts
        if not (weight and len(key) and 0 < elapsed < interval and can_follow(groups, interval)):
            return grown
        tables = AgeTables(key, self.axis, len(groups))
        people = tables.cells(
            along_cohorts(
                tables.table(start), tables.table(end), groups, interval, elapsed, options.age_split
            )
        )
        by_period = grown[tables.stated]
        people = scaled(people, tables.row, sums(tables.row, by_period))
        people = np.where(sums(tables.row, people)[tables.row] > 0, people, by_period)
        blended = grown.copy()
        blended[tables.stated] = weight * people + (1 - weight) * by_period
        return blended
