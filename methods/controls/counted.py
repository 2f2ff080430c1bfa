"""Which figures are counts: those that equal what the source has for their area, category and day."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from methods.ages.labels import NotAnAge, is_age_dimension, label_of, read_ages
from methods.boundaries.source import SourceCounts
from methods.controls.census_ages import CensusAges
from methods.controls.labelled import REST_LABEL, as_labelled
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.labels import Range
from methods.core.tree import Tree

_RECAST = Flag.CARRIED_BACK | Flag.EARLIER_BOUNDARIES


class Lines(NamedTuple):
    #: For each line, the `identity` of each place that it covers; none for people not yet assigned.
    places: Sequence[tuple[int, ...]]
    dimensions: Sequence[str]
    #: For each line, its label in each dimension.
    labels: Sequence[tuple[str, ...]]


def are_counts(
    source: SourceCounts,
    identity: Integers,
    lines: Lines,
    dates: Sequence[dt.date],
    people: Integers,
    flags: Flags,
) -> Booleans:
    """Lines x `dates`. `identity` numbers the place of each of the source's rows."""
    found, territory = np.zeros(people.shape, dtype=bool), source.territory
    columns = [column for column, date in enumerate(dates) if date in territory.dates]
    if not columns:
        return found
    censuses = [territory.dates.index(dates[column]) for column in columns]
    lines_with = defaultdict(list)
    for line in (line for line, places in enumerate(lines.places) if places):
        lines_with[lines.labels[line]].append(line)
    for labels, published in _own_counts(_in_groups_of(lines, source), lines.dimensions):
        if rows := lines_with.get(labels):
            cells, places = np.ix_(rows, columns), [lines.places[row] for row in rows]
            equal = _equal_counts(territory.tree, identity, published[:, censuses], places, people[cells])
            found[cells] = equal & (flags[cells] & _RECAST == 0)
    return found


def _in_groups_of(lines: Lines, source: SourceCounts) -> SourceCounts:
    """Each age group under the label of the lines' that holds it, since a sum of counts is a count."""
    places = [place for place, name in enumerate(lines.dimensions) if is_age_dimension(name)]
    if len(places) != 1:
        return source
    try:
        groups = read_ages({labels[places[0]] for labels in set(lines.labels)} - {"", REST_LABEL})
        ages = CensusAges(source, lines.dimensions[places[0]], finest=False)
    except NotAnAge:
        return source

    def holder(_census: int, span: Range) -> str:
        held = (label for label, ends in groups.items() if ends and ends[0] <= span[0] <= span[1] <= ends[1])
        return next(held, label_of(span))

    return ages.relabelled(holder)


def _own_counts(source: SourceCounts, dimensions: Sequence[str]) -> Iterator[tuple[tuple[str, ...], Floats]]:
    """Areas x censuses, for the total and then each category. A margin not given is the sum of its cells."""
    totals = source.territory.counts
    yield ("",) * len(dimensions), totals
    if not dimensions or not set(dimensions) <= set(source.dimensions):
        return
    labelled = as_labelled(source, dimensions)
    table = labelled.counts
    names = list(map(labelled.names, table.categories.tolist()))
    given: dict[tuple[str, ...], list[int]] = defaultdict(list)
    cells: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for index, labels in enumerate(names):
        if any(labels):
            given[labels].append(index)
        if len(labels) == 2 and all(labels):
            cells[labels[0], ""].append(index)
            cells["", labels[1]].append(index)
    for labels in given.keys() | cells.keys():
        published = np.full(totals.shape, np.nan)
        for entries in (cells.get(labels, []), given.get(labels, [])):
            entry, census = np.nonzero(~np.isnan(table.counts[entries]))
            at = table.area[entries][entry], census
            published[at] = 0
            np.add.at(published, at, table.counts[entries][entry, census])
        yield labels, published


def _equal_counts(
    tree: Tree, identity: Integers, published: Floats, places: list[tuple[int, ...]], people: np.ndarray
) -> Booleans:
    """A larger area's count is its own, or the sum of the smallest areas counted within it."""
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
