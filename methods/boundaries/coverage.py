"""Which areas a census left out. An area that was not counted has not ended.

An area is not counted if its figure is blank, or if the census did not count its neighbours either. Only one
with no row, in a census that counted its neighbours, has vanished.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, Territory
from methods.core.arrays import Booleans, Floats
from methods.core.dates import middle_of
from methods.core.tree import Tree

#: A first census covers part of the territory if it has under this share of the next one's people, or if
#: reaching the next would take this yearly rate. Settlers have multiplied some territories by four in a
#: decade.
_LEAST_SHARE, _FASTEST_RATE = 0.1, 0.2
#: The yearly rates that the areas counted may have grown at without holding other areas' people.
_USUAL_RATES = (-0.02, 0.02)
#: A smaller part of a parent's people cannot be told from its growth.
_NOTICEABLE = 0.05


class Coverage(NamedTuple):
    #: Areas x censuses: the lowest areas that were in being and have no count.
    uncounted: Booleans
    #: For each census: it left out so much of the territory that it says nothing of the rest.
    partial: Booleans


def uncounted(territory: Territory) -> Coverage:
    tree, counts = territory.tree, territory.counts
    counted = ~np.isnan(counts)
    lowest = counted & ~tree.above(counted)
    covered = tree.add_up(counted.copy()) | tree.below(lowest)
    found = Coverage(np.zeros_like(counted), np.zeros(len(territory.dates), dtype=bool))
    ending = {event.origin: event.date for event in territory.events if event.kind in ENDING_KINDS}
    ends, made = np.full(len(tree), np.inf), np.zeros(len(tree), dtype=bool)
    ends[list(ending)] = [middle_of(date).toordinal() if date else 0 for date in ending.values()]
    made[[event.target for event in territory.events]] = True
    made &= ~counted[:, 0]
    people = np.where(lowest, counts, 0.0)

    first = int(people.sum(axis=0).argmax())
    complete = first
    for census in reversed(range(first)):
        years = (territory.dates[complete] - territory.dates[census]).days / 365.25
        missing = lowest[:, complete] & ~covered[:, census] & ~made
        least = people[:, complete].sum() * max(_LEAST_SHARE, np.exp(-_FASTEST_RATE * years))
        if missing.sum() > lowest[:, census].sum() > 0 and people[:, census].sum() < least:
            found.partial[census] = True
        else:
            complete = census

    found.partial[complete:] = False
    in_being, known = lowest[:, complete], people[:, complete]
    for census in range(complete + 1, len(territory.dates)):
        absent = in_being & ~covered[:, census]
        missing = absent & ~_has_heir(territory, covered[:, census])
        left_out = np.zeros_like(absent)
        if absent.any() and lowest[:, census].any():
            new = lowest[:, census] & ~made & ~tree.add_up(in_being.copy()) & ~tree.below(in_being)
            steady = lowest[:, census] & in_being & (known > 0)
            years = (territory.dates[census] - territory.dates[complete]).days / 365.25
            growth = np.median(people[steady, census] / known[steady]) if steady.any() else 1.0
            expected = _inherited(
                territory, known * (missing | ~absent), known * (absent & ~missing), lowest[:, census]
            ) * np.clip(growth, *np.exp(np.multiply(_USUAL_RATES, min(years, 100))))
            parents = _left_out(tree, missing, expected, lowest[:, census], people[:, census], new)
            found.partial[census] = parents[tree.levels[0][0]]
            left_out = tree.below(parents)
            if territory.blank is not None:
                left_out |= territory.blank[:, census] | tree.below(
                    territory.blank[:, census] & ~covered[:, census]
                )
            has_ended = ends <= territory.dates[census].toordinal()
            left_out &= absent & ~has_ended
            if territory.blank is not None:
                # A blank under a new code stands for the people of the areas that ended in it.
                heirs = [e.target for e in territory.events if missing[e.origin] and has_ended[e.origin]]
                left_out[heirs] |= (territory.blank[:, census] & ~covered[:, census] & ~has_ended)[heirs]
        if territory.blank is not None:
            left_out[_never_counted(territory, territory.blank[:, census] & ~covered.any(axis=1), census)] = (
                True
            )
        found.uncounted[:, census] = left_out
        if not found.partial[census]:
            complete = census
            in_being, known = lowest[:, census] | left_out, np.where(left_out, known, people[:, census])
    if np.count_nonzero(~found.partial) == 1:
        # One census gives no growth, so the areas of a large partial one are the better guide to the others.
        found.partial[complete + 1 :] &= people[:, complete + 1 :].sum(axis=0) < _LEAST_SHARE * known.sum()
    return found


def _never_counted(territory: Territory, blank: Booleans, census: int) -> list[int]:
    """Those `blank` that were cut, since the census before, from an area that both count."""
    before, date = territory.dates[census - 1 : census + 1]
    return [
        event.target
        for event in territory.events
        if event.kind == "segregation" and blank[event.target] and event.date
        if before < middle_of(event.date) <= date
        and not np.isnan(territory.counts[event.origin, census - 1 : census + 1]).any()
    ]


def _has_heir(territory: Territory, covered: Booleans) -> Booleans:
    """The areas that are `covered`, or whose people pass to one that is when they end, on whatever date."""
    found = covered.copy()
    for event in reversed(territory.events):
        if event.kind in ENDING_KINDS and found[event.target]:
            found[event.origin] = True
    return found


def _inherited(territory: Territory, known: Floats, ended: Floats, counted: Booleans) -> Floats:
    """The `known` people, with those of the areas that have `ended` in their `counted` successors."""
    heirs = defaultdict(list)
    for event in (event for event in territory.events if event.kind in ENDING_KINDS):
        heirs[event.origin].append(event.target)
    passed = ended.copy()
    for origin, targets in heirs.items():
        if not counted[origin]:
            np.add.at(passed, targets, passed[origin] / len(targets))
    return known + passed * counted


def without_partial(territory: Territory) -> Territory:
    """With only the censuses that cover most of the territory."""
    return territory.during(np.flatnonzero(~uncounted(territory).partial).tolist(), territory.events)


def _left_out(
    tree: Tree, missing: Booleans, known: Floats, counted: Booleans, people: Floats, new: Booleans
) -> Booleans:
    """The parents with half or more of their areas missing, whose people are not found either."""
    absent, listed = (tree.add_up(marked.astype(np.float64)) for marked in (missing, counted))
    expected, lost, found, appeared = (
        tree.add_up(each) for each in (known.copy(), known * missing, people.copy(), people * new)
    )
    are_short = found < expected - lost / 2
    # Where the people turn up in a larger area, the missing areas have changed their codes or been absorbed.
    are_found = (
        (listed > 0) & (lost > 0) & np.where(lost > _NOTICEABLE * expected, ~are_short, appeared >= lost / 2)
    )
    left_out = np.where(listed == 0, absent > 0, (absent >= np.maximum(listed, 2)) & are_short) & ~missing
    for rows in tree.levels[1:]:
        are_found[rows] |= left_out[rows] & are_found[tree.parent[rows]]
    return left_out & ~are_found
