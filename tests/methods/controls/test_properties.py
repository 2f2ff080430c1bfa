"""Fictional countries with uneven trees, events of every kind, empty cells and gaps."""

import datetime as dt
import itertools
from collections import Counter

import numpy as np
import pytest

from methods.boundaries.territory import Event, Territory
from methods.controls.sparse_cells import ALL, REST
from methods.core.tree import Tree
from methods.interpolation.options import RECONCILIATIONS
from tests.methods.controls.support import by_cell, day, source_of, split
from tests.methods.small import BOUNDARIES

CENSUSES = [day(1990), day(2000), day(2010)]
DATES = sorted([*CENSUSES, day(1987), dt.date(1996, 3, 15), dt.date(2007, 8, 15), day(2013)])
FORMS = ["one", "cross", "margins", "city", "states"]


def invent(random):
    """A tree, its events, and areas x censuses x 3 sizes x 3 places, where the last place is no city."""
    parents = [-1, 0, 0, 0, 1, 2, 3, *random.integers(0, 4, 7).tolist()]
    people = np.full((30, 3, 3, 3), np.nan)
    sizes = random.lognormal(6, 1.5, (10, 3, 3)) * (random.random((10, 3, 3)) < 0.7)
    sizes[:, 2, 2] += 50
    now, events = dict(enumerate(sizes.round(), 4)), []
    for census in range(3):
        for year in sorted(random.integers(1, 10, 3)) if census else ():
            kind = str(random.choice(["segregation", "merger", "transfer", "recode"]))
            origin, target = random.choice(list(now), 2, replace=False).tolist()
            if kind in ("segregation", "recode"):
                target = len(parents)
                parents.append(parents[origin] if random.random() < 0.7 else int(random.integers(1, 4)))
            moved = (
                now.pop(origin)
                if kind in ("merger", "recode")
                else np.floor(now[origin] * random.random((3, 3)) / 2)
            )
            now |= {target: now.get(target, 0) + moved} | (
                {origin: now[origin] - moved} if origin in now else {}
            )
            events.append(Event(kind, origin, target, f"{1980 + 10 * census + year}-06-01"))
        for area in now:
            now[area] = np.round(now[area] * random.lognormal(0.1, 0.2, (3, 3)))
            people[area, census] = now[area]
    return Tree(parents), events, people[: len(parents)]


def entries_of(tree, people, form):
    entries = {}
    if form == "states":
        states = np.isin(np.arange(len(tree)), [1, 2, 3])
        summed = tree.add_up(np.nan_to_num(people).reshape(len(tree), -1)).reshape(people.shape)
        entries = {(area, ALL, ALL): people[area].sum(axis=(1, 2)) for area in range(len(tree))}
        people = np.where(states[:, None, None, None], summed, np.nan)
        people[tree.parent == 0] = summed[tree.parent == 0]
        people[people.sum(axis=(2, 3)) == 0] = np.nan
    for area, j, k in itertools.product(range(len(tree)), range(3), range(3)):
        if form == "one":
            entries[area, j] = people[area, :, j].sum(axis=1)
        if form in ("margins", "city"):
            entries[area, j, ALL] = people[area, :, j].sum(axis=1)
        if form == "margins":
            entries[area, ALL, k] = people[area, :, :, k].sum(axis=1)
        if form in ("cross", "states") or (form == "city" and k < 2):
            entries[area, j, k] = people[area, :, j, k]
    return entries


def tables_of(controls):
    return [*controls.margins, *filter(None, [controls.cross])]


@pytest.mark.parametrize(("case", "boundaries"), [(case, list(BOUNDARIES)[case // 5]) for case in range(15)])
def test_a_sources_own_counts_are_kept_whatever_the_other_dates(case, boundaries):
    tree, events, people = invent(np.random.default_rng(case))
    territory, form = Territory(tree, CENSUSES, people.sum(axis=(2, 3)), events), FORMS[case % 5]
    source = source_of(CENSUSES, entries_of(tree, people, form))
    options = (["exponential", "linear", "spline"][case % 3], boundaries, list(RECONCILIATIONS)[case % 2])
    series, controls = split(territory, source, DATES, *options)

    figures = {cell: own for table in tables_of(controls) for cell, own in by_cell(table).items()}
    counted = tree.add_up(np.nan_to_num(people).reshape(len(tree), -1)).reshape(people.shape)
    changed = {area for e in events for area in tree.borders_between(e.origin, e.target)}
    checked = 0
    for (row, members), (census, date) in itertools.product(enumerate(series.members), enumerate(CENSUSES)):
        if (boundaries == "latest" and row in changed and census < 2) or (
            form == "states" and series.tree.depth[row] > 1
        ):
            continue
        expected = Counter()
        for (j, k), count in np.ndenumerate(counted[list(members), census].sum(axis=0)):
            k = REST if form == "city" and k == 2 else k
            cells = [(j,)] if form == "one" else [(j, ALL), (ALL, k), *[(j, k)] * (form != "margins")]
            expected.update(dict.fromkeys(cells, count))
        for cell, count in expected.items():
            assert figures.get((row, *cell), [0] * len(DATES))[DATES.index(date)] == count
            checked += 1
    assert checked

    column = case % len(DATES)
    alone = split(territory, source, [DATES[column]], *options)[1]
    for one, other in zip(tables_of(alone), tables_of(controls), strict=True):
        for field in ("population", "unrounded", "growth_rate", "flags", "moved"):
            grown_sums = by_cell(other, field)
            np.testing.assert_array_equal(
                getattr(one, field)[:, 0], [grown_sums[cell][column] for cell in by_cell(one)]
            )


@pytest.mark.parametrize("case", range(15))
def test_everything_adds_up_with_shares_from_other_censuses(case):
    random = np.random.default_rng(100 + case)
    tree, events, people = invent(random)
    ours, theirs = [[0, 1], [1, 2], [0, 2]][case % 3], [[0], [2], [0, 1], [1, 2]][case % 4]
    totals = np.round(people.sum(axis=(2, 3)) * random.lognormal(0, 0.05, (len(tree), 3)))[:, ours]
    territory = Territory(tree, [CENSUSES[census] for census in ours], totals, events)
    entries = {cell: counts[theirs] for cell, counts in entries_of(tree, people, FORMS[case % 5]).items()}
    source = source_of([CENSUSES[census] for census in theirs], entries)
    series, controls = split(territory, source, DATES, boundaries=list(BOUNDARIES)[case // 5 % 3])
    for table in tables_of(controls):
        assert table.population[series.tree.depth[table.row] == 0].sum(axis=0).tolist() == (
            series.population[series.tree.depth == 0][0].tolist()
        )
