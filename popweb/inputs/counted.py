"""Which figures of a result are counts: those that equal what the source has for their area and day."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from methods.boundaries.places import UNASSIGNED_SUFFIX
from methods.controls.labelled import labelled_counts
from methods.core.arrays import Booleans, Floats
from methods.core.flags import Flag
from popweb.inputs.loading import Inputs
from popweb.lib.lists import lists_by_key
from popweb.results.result import CensusCounts, Result

R = TypeVar("R", bound=Result)
_RECAST = Flag.CARRIED_BACK | Flag.EARLIER_BOUNDARIES


def with_census_counts(result: R, inputs: Inputs, censuses: Sequence[dt.date] | None = None) -> R:
    """`inputs` are as counted, with no correction. Only its `censuses` are looked at, if they are given."""
    return replace(result, census_counts=partial(_find, result, inputs, censuses or inputs.territory.dates))


def _find(result: Result, inputs: Inputs, censuses: Sequence[dt.date]) -> CensusCounts:
    dates = sorted(set(censuses) & set(result.dates))
    if not dates:
        return {}
    columns = [result.dates.index(date) for date in dates]
    in_source = [inputs.territory.dates.index(date) for date in dates]
    people = result.population[:, columns]
    is_count = np.zeros(people.shape, dtype=bool)
    rows_with = lists_by_key(
        (row.categories, index)
        for index, row in enumerate(result.rows)
        if row.place and not row.code.endswith(UNASSIGNED_SUFFIX)
    )
    for labels, published in _own_counts(inputs, result.dimensions):
        if rows := rows_with.get(labels):
            places = [result.rows[row].place for row in rows]
            is_count[rows] = _equal_counts(inputs, published[:, in_source], places, people[rows])
    is_count &= result.exists[:, columns] & (result.flags[:, columns] & _RECAST == 0)
    return result.figures_where(dates, is_count)


def _own_counts(inputs: Inputs, dimensions: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Floats]]:
    """Areas x censuses, for the total and then each category. A margin not given is the sum of its cells."""
    totals = inputs.territory.counts
    yield ("",) * len(dimensions), totals
    if not dimensions or not set(dimensions) <= set(inputs.dimensions):
        return
    labelled = labelled_counts(inputs, dimensions)
    table = labelled.counts
    names = list(map(labelled.names, table.categories.tolist()))
    given = lists_by_key((labels, entry) for entry, labels in enumerate(names) if any(labels))
    cells: dict[tuple[str, ...], list[int]] = lists_by_key(
        (margin, entry)
        for entry, labels in enumerate(names)
        if len(labels) == 2 and all(labels)
        for margin in ((labels[0], ""), ("", labels[1]))
    )
    for labels in given.keys() | cells.keys():
        published = np.full(totals.shape, np.nan)
        for entries in (cells.get(labels, []), given.get(labels, [])):
            entry, census = np.nonzero(~np.isnan(table.counts[entries]))
            at = table.area[entries][entry], census
            published[at] = 0
            np.add.at(published, at, table.counts[entries][entry, census])
        yield labels, published


def _equal_counts(
    inputs: Inputs, published: Floats, places: list[tuple[int, ...]], people: np.ndarray
) -> Booleans:
    """A larger area's count is its own, or the sum of the smallest areas counted within it."""
    tree, identity = inputs.territory.tree, inputs.geography.identity
    counted = ~np.isnan(published)
    has_parts = tree.above(counted)
    summed = tree.add_up(np.where(counted & ~has_parts, published, 0.0))
    reported = np.nan_to_num(published)
    for parents, children in reversed(tree.families):
        reported[parents] = np.where(counted[parents], published[parents], children @ reported)
    members, starts = np.concatenate(places), np.cumsum([0, *map(len, places[:-1])])
    equal = np.zeros(people.shape, dtype=bool)
    for counts in (reported, summed):
        by_place = np.full((identity.max() + 1, published.shape[1]), np.nan)
        np.fmax.at(by_place, identity, np.where(counted | has_parts, counts, np.nan))
        parts = by_place[members]
        is_counted = np.logical_or.reduceat(~np.isnan(parts), starts)
        equal |= is_counted & (np.add.reduceat(np.nan_to_num(parts), starts) == people)
    return equal
