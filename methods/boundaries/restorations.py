"""Areas that were merged into another and later restored. Their earlier counts are of the same territory."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from methods.boundaries.placement import Outcome, Placement
from methods.boundaries.territory import ENDING_KINDS, Event, Territory
from methods.boundaries.totals import Totals
from methods.core.arrays import Floats
from methods.core.dates import ordinals
from methods.core.tree import components

#: An estimate that leaves less than this part of its host's count is no restoration.
_LEAST_LEFT = 0.001


class Restoration(NamedTuple):
    merger: Placement
    segregation: Placement
    #: The areas that held it in turn.
    hosts: list[int]
    #: Its people at every census, as a share of all the areas linked to it.
    people: Floats
    #: For each census that counted it inside another area: that area.
    within: dict[int, int]
    #: The areas that it is a share of, and the census and row of each count that gives that share.
    linked: list[int]
    known: list[tuple[int, int]]

    def spans(self, day: int) -> bool:
        return self.merger.day <= day < self.segregation.day


def restorations(territory: Territory, totals: Totals, placed: list[Placement]) -> list[Restoration]:
    """In order of merger. Each one's estimates allow for the earlier ones."""
    if not territory.restored:
        return []
    placements = [p for p in placed if p.outcome in (Outcome.APPLIED, Outcome.LATER)]
    leaving: dict[int, list[Placement]] = {}
    arriving: dict[int, list[Placement]] = {}
    for placement in sorted(placements, key=lambda p: (p.day, p.event.date)):
        leaving.setdefault(placement.event.origin, []).append(placement)
        arriving.setdefault(placement.event.target, []).append(placement)
    counts = np.where(totals.lowest, totals.given, np.nan)
    label = components(
        len(counts), [p.event.origin for p in placements], [p.event.target for p in placements]
    )
    pairs = [pair for pair in territory.restored if pair[0] in leaving and pair[1] in arriving]
    found = []
    for ended, restored in sorted(pairs, key=lambda pair: leaving[pair[0]][-1].day):
        merger, segregation = leaving[ended][-1], arriving[restored][0]
        hosts = _hosts(merger, segregation, leaving)
        is_whole = _is_alone(merger, leaving[ended]) and _is_alone(segregation, arriving[restored])
        if not (hosts and is_whole) or np.isnan(counts[ended]).all():
            continue
        if _is_counted_recoded(merger, hosts, leaving, counts):
            continue
        is_all = np.isnan(counts[hosts[0]]).all() and all(len(arriving[host]) == 1 for host in hosts)
        is_last = segregation.event.kind in ENDING_KINDS and _is_alone(segregation, leaving[hosts[-1]])
        others = [p for area in (ended, restored) for p in (*leaving.get(area, ()), *arriving.get(area, ()))]
        others = [p for p in others if p not in (merger, segregation)]
        linked = np.flatnonzero(label == label[ended]).tolist()
        whole = np.nansum(counts[linked], axis=0)
        known = _own_counts(territory, counts, whole, (merger, segregation), others)
        people = _estimates(territory, counts, whole, known)
        within = _within(territory, counts, people, (merger, segregation), hosts)
        if within is None or is_all or is_last:
            continue
        for census, host in within.items():
            counts[host, census] -= people[census]
            counts[ended, census] = people[census]
        leaving[hosts[-1]].remove(segregation)
        arriving[hosts[0]].remove(merger)
        found.append(Restoration(merger, segregation, hosts, people, within, linked, known))
    return found


def _is_counted_recoded(
    merger: Placement, hosts: list[int], leaving: dict[int, list[Placement]], counts: Floats
) -> bool:
    """Whether a census counts the area by itself under a later code. It is that code which was merged."""
    for host in hosts:
        if merger.event.kind != "recode":
            break
        if not np.isnan(counts[host]).all():
            return True
        merger = leaving[host][-1]
    return False


def _is_alone(placement: Placement, others: list[Placement]) -> bool:
    return not any(other.event.date == placement.event.date for other in others if other is not placement)


def _hosts(merger: Placement, segregation: Placement, leaving: dict[int, list[Placement]]) -> list[int]:
    """The areas that held it in turn, each passing whole into the next. Empty if they do not lead there."""
    hosts = [merger.event.target]
    while hosts[-1] != segregation.event.origin:
        onward = [p.event.target for p in leaving.get(hosts[-1], ()) if p.event.kind in ENDING_KINDS]
        if len(onward) != 1 or onward[0] in hosts:
            return []
        hosts.append(onward[0])
    return hosts


def _own_counts(
    territory: Territory,
    counts: Floats,
    whole: Floats,
    ends: tuple[Placement, Placement],
    others: list[Placement],
) -> list[tuple[int, int]]:
    """The census and the row of its last count before the merger, and of its first once restored."""
    merger, segregation = ends
    ended, restored, days = merger.event.origin, segregation.event.target, ordinals(territory.dates)
    last = int(np.flatnonzero(~np.isnan(counts[ended]))[-1])
    later = np.flatnonzero(~np.isnan(counts[restored])).tolist()
    # A count says nothing of the merged territory if another event came between.
    known = [(last, ended)] * (not any(days[last] < p.day <= merger.day for p in others))
    known += [
        (k, restored) for k in later[:1] if not any(segregation.day <= p.day <= days[k] for p in others)
    ]
    return [(census, area) for census, area in known if whole[census]]


def _estimates(territory: Territory, counts: Floats, whole: Floats, known: list[tuple[int, int]]) -> Floats:
    """Its share of `whole`, all the areas linked to it, is interpolated between its own counts."""
    days = ordinals(territory.dates)
    if not known:
        return np.full(len(days), np.nan)
    shares = [counts[area, census] / whole[census] for census, area in known]
    return (np.interp(days, [days[census] for census, _area in known], shares) * whole).round()


def _within(
    territory: Territory, counts: Floats, people: Floats, ends: tuple[Placement, Placement], hosts: list[int]
) -> dict[int, int] | None:
    """None if a census between the two events has no host that could hold it."""
    days, within = ordinals(territory.dates), {}
    for census in np.flatnonzero((ends[0].day <= days) & (days < ends[1].day)).tolist():
        large = [host for host in hosts if people[census] < (1 - _LEAST_LEFT) * counts[host, census]]
        if not large:
            return None
        within[census] = large[0]
    return within


def as_never_merged(
    territory: Territory,
    totals: Totals,
    placed: list[Placement],
    moved: Mapping[Placement, float],
    undone: list[Restoration],
) -> Territory:
    """The territory in which those areas go on by themselves, with estimates at the censuses between."""
    counts = totals.given.copy()
    events = {placement: placement.event for placement in placed}
    for merger, segregation, hosts, people, within, *_working in undone:
        ended = merger.event.origin
        del events[merger]
        events[segregation] = Event(
            "recode", ended, segregation.event.target, segregation.event.date, is_move=True
        )
        for census, host in within.items():
            counts[territory.tree.lineage(host), census] -= people[census]
            counts[territory.tree.lineage(ended), census] += people[census]
            counts[ended, census] = people[census]
        # A stated share of the host was a share of this area's people too.
        for placement, event in events.items():
            if event.origin in hosts and event.share and merger.day < placement.day < segregation.day:
                whole = moved.get(placement, 0.0) / event.share
                rest = whole - _people_on(territory, people, placement.day)
                events[placement] = event._replace(
                    share=min(event.share * whole / rest, 1) if rest > 0 else None
                )
    return replace(territory, counts=counts, events=list(events.values()), restored=())


def _people_on(territory: Territory, counts: Floats, day: int) -> float:
    """At the constant rate of the nearest interval."""
    known = counts > 0
    days, logs = ordinals(territory.dates)[known], np.log(counts[known])
    if len(days) < 2:
        return float(counts[known].sum())
    step = int(np.clip(np.searchsorted(days, day) - 1, 0, len(days) - 2))
    return float(np.exp(logs[step] + np.diff(logs)[step] * (day - days[step]) / np.diff(days)[step]))
