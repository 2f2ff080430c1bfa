"""Areas that a census lists although they do not exist: with a zero, or with people that others hold too."""

import math
from collections.abc import Iterator

import numpy as np

from methods.boundaries.territory import ENDING_KINDS, Event, Territory
from methods.core.arrays import Booleans, Floats
from methods.core.dates import middle_of, ordinals
from methods.core.tree import components

#: Two sums that differ by less than this part are of the same people.
_SAME = 0.001


def zeros_for_absence(territory: Territory) -> Booleans:
    """Areas x censuses: the zeros of an inhabited area before the event that made it, or after it ended."""
    is_zero, inhabited = territory.counts == 0, territory.counts > 0
    found = np.zeros_like(is_zero)
    if not is_zero.any():
        return found
    so_far = np.logical_or.accumulate(inhabited, axis=1)
    from_then = np.logical_or.accumulate(inhabited[:, ::-1], axis=1)[:, ::-1]
    days = ordinals(territory.dates)
    for event in territory.events:
        if event.is_move or event.kind == "transfer":
            continue
        day = middle_of(event.date).toordinal() if event.date else None
        found[event.target] |= ~so_far[event.target] & (day is None or days < day)
        if event.kind in ENDING_KINDS:
            found[event.origin] |= ~from_then[event.origin] & (day is None or days >= day)
    return found & is_zero & so_far[:, -1:]


def repeated_counts(territory: Territory) -> Booleans:
    """Areas x censuses. An event alone is not enough, since a source may keep to the old boundaries."""
    counts, repeated = territory.counts, np.zeros(territory.counts.shape, dtype=bool)
    ending = [event for event in territory.events if event.kind in ENDING_KINDS and not event.is_move]
    if not ending:
        return repeated
    counted = ~np.isnan(counts)
    lowest = counted & ~territory.tree.above(counted)
    touched = np.isin(np.arange(len(counts)), [area for event in territory.events for area in event[1:3]])
    label = components(len(counts), [e.origin for e in ending], [e.target for e in ending])
    linked: dict[int, list[Event]] = {}
    for event in ending:
        linked.setdefault(label[event.origin], []).append(event)
    for census, date in enumerate(territory.dates):
        steady = lowest[:, census] & lowest[:, census - 1] & ~touched
        then, now = counts[steady][:, [census - 1, census]].sum(axis=0)
        for events in linked.values():
            # With no date, an area ends after its last count if a later census lacks it.
            past = [
                event
                for event in events
                if (
                    middle_of(event.date) <= date
                    if event.date
                    else counted[event.origin, -1] or not counted[event.origin, census:].any()
                )
            ]
            ended = {event.origin for event in past}
            listed = [area for area in ended if lowest[area, census]]
            heirs = [area for area in {event.target for event in past} - ended if counted[area, census]]
            if listed and heirs:
                before = [area for area in (*ended, *heirs) if census and counted[area, census - 1]]
                again = census and repeated[listed, census - 1].all()
                earlier = counts[before, census - 1].sum()
                growth = now / then if census and then else math.nan
                repeated[listed, census] = again or _is_repeated(
                    counts, census, listed, heirs, earlier, growth
                )
    for events in linked.values():
        for census, areas in _listed_with_heirs(territory, lowest, events):
            repeated[areas, census] = True
    return repeated


def _listed_with_heirs(
    territory: Territory, lowest: Booleans, events: list[Event]
) -> Iterator[tuple[int, list[int]]]:
    """The censuses that already list an area's successors beside it, before it ends.

    They have the same people, and the next census finds them with about as many, and not twice as many.
    """
    ended, heirs = list({event.origin for event in events}), list({event.target for event in events})
    counts = territory.counts
    together: Booleans = np.logical_and.reduce(lowest[ended + heirs])
    last = np.flatnonzero(together[:-1] & ~lowest[ended, 1:].any(axis=0))
    if not (len(last) and set(ended).isdisjoint(heirs)):
        return
    old, new, after = counts[ended].sum(axis=0), counts[heirs].sum(axis=0), last[0] + 1
    others = lowest[:, after - 1] & lowest[:, after]
    others[heirs] = False
    then, now = counts[others][:, after - 1 : after + 1].sum(axis=0)
    is_alike = new[after] * then < math.sqrt(2) * new[after - 1] * now
    censuses = np.flatnonzero(together[:after])
    is_same = (np.abs(old - new) <= _SAME * old)[censuses].all()
    # One area and one successor may well be of a size, but a whole and the sum of several parts hardly are.
    if is_same and is_alike and (len(ended) == 1 < len(heirs) or events[0].kind == "recode"):
        yield from ((census, ended) for census in censuses.tolist())


def _is_repeated(
    counts: Floats, census: int, listed: list[int], heirs: list[int], earlier: float, growth: float
) -> bool:
    """Whether the heirs alone hold as many people as the ended areas, or have grown as others have."""
    ended, inherited = counts[listed, census].sum(), counts[heirs, census].sum()
    are_new = not census or np.isnan(counts[heirs, census - 1]).all()
    if are_new and abs(ended - inherited) <= _SAME * ended:
        return True
    if not (census and earlier and ended and inherited):
        return False
    was = np.nansum(counts[listed, census - 1])
    rates = np.log([rate for rate in (growth, ended / was if was else 1.0) if rate > 0])
    alone, together = (
        np.abs(math.log(people / earlier) - rates).min() for people in (inherited, inherited + ended)
    )
    return bool(alone < together and alone < math.log1p(ended / inherited) / 3)
