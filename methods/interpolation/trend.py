"""Carrying areas back by their own trend, where events do not say how many people they moved.

At the group's rate, each area of the closing census had at the opening one the share that it has later.
But one that grows g a year faster than its group in the next interval was probably growing faster already:

    prior = N(T) e^(-0.6 T g),    with g levelled off at 3% and the priors scaled to the group's count

The people who passed from each opening area to each closing one are then scaled in turn to those priors and
to the opening counts. The counts are met exactly, and the priors as far as the counts allow. What comes out
is followed as stated shares are, in `shares.py`.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from methods.boundaries.transfers import NOISE
from methods.core.arrays import Floats, ratio
from methods.core.flags import Flag
from methods.interpolation.groups import Group
from methods.interpolation.shares import Held, event_shares, group_of_parts, moves_of, traced

#: The part of a difference in growth that held an interval earlier, and the most that is believed, a year.
PERSISTENCE, LARGEST_DIFFERENCE = 0.6, 0.03
#: Below 1, a prior gives way where the counts contradict it, and the scaling always settles.
TRUST, ROUNDS = 0.9, 100
#: The scaling starts from the shares at the group's rate. An event that moves nobody there starts with this.
_LEAST_SHARE = 0.01
_KEPT_FLAGS = Flag.ASSUMED_DISSOLVED | Flag.NEGATIVE_TRANSFER | Flag.SPLIT_ASSUMED


def by_trend(groups: list[Group], later_rates: Floats) -> list[Group]:
    """`later_rates` has each area's yearly rate as the next interval begins, or NaN."""
    first: dict[Group, tuple[dict[int, float], Held]] = {}
    for group in filter(_is_open, groups):
        if moves := moves_of(group, _first_shares):
            shares = {
                index: share
                for _period, together in moves
                for _kept, leaving in together.values()
                for index, (share, _people) in leaving.items()
            }
            first[group] = shares, traced(group, moves)[0]
    if not first:
        return groups
    factors = _scaled({group: starts for group, (_shares, starts) in first.items()}, later_rates)
    found = []
    for group in groups:
        found += _parts(group, first[group][0], *factors[group]) if group in first else [group]
    return found


def _is_open(group: Group) -> bool:
    """Whether there is anything to estimate, and nothing stated about it. Nobody has no trend."""
    stated = any(p.event.people is not None or p.event.share is not None for p in group.placements)
    return not stated and len(group.end) > 1 and any(group.start.values()) and all(group.end.values())


def _first_shares(
    common: Group, indexes: list[int], people: float, total: float, ends: bool
) -> dict[int, float]:
    shares = event_shares(common, indexes, people, total, ends)
    shares = {index: share if share > NOISE else _LEAST_SHARE for index, share in shares.items()}
    leaving = sum(shares.values())
    scale = 1 / leaving if ends else 1.0 if leaving < 1 - NOISE else 0.5 / leaving
    return {index: share * scale for index, share in shares.items()}


def _scaled(
    starts: dict[Group, Held], later_rates: Floats
) -> dict[Group, tuple[dict[int, float], dict[int, float]]]:
    """For each group, the factors of its opening areas and of its closing ones. All are scaled at once."""
    size, years = len(later_rates), next(iter(starts)).interval.years
    links = [
        (old, new, people) for held in starts.values() for new in held for old, people in held[new].items()
    ]
    closing = [
        (area, label, count) for label, group in enumerate(starts) for area, count in group.end.items()
    ]
    old, new, people = map(np.array, zip(*links, strict=True))
    area, label, count = map(np.array, zip(*closing, strict=True))

    known = count * ~np.isnan(later_rates[area])
    of_group = ratio(_sums(label, known * np.nan_to_num(later_rates[area])), _sums(label, known))
    faster = np.nan_to_num(later_rates[area] - of_group[label])
    guess = count * np.exp(-PERSISTENCE * years * LARGEST_DIFFERENCE * np.tanh(faster / LARGEST_DIFFERENCE))
    totals = np.array([sum(group.start.values()) for group in starts])
    prior = guess * (totals / _sums(label, guess))[label]

    opening, of_new = _sums(old, people, size), np.ones(size)
    for _ in range(ROUNDS):
        of_old = np.nan_to_num(ratio(opening, _sums(old, people * of_new[new], size)))
        unscaled = _sums(new, people * of_old[old], size)[area]
        of_new[area] = np.nan_to_num(ratio(prior, unscaled), nan=1.0) ** TRUST
    of_old = np.nan_to_num(ratio(opening, _sums(old, people * of_new[new], size)))
    olds, news = of_old.tolist(), of_new.tolist()
    return {group: ({a: olds[a] for a in group.start}, {a: news[a] for a in group.end}) for group in starts}


def _sums(labels: np.ndarray, values: Floats, size: int = 0) -> Floats:
    return np.bincount(labels, values, size).astype(np.float64, copy=False)


def _parts(
    common: Group, shares: dict[int, float], of_old: dict[int, float], of_new: dict[int, float]
) -> list[Group]:
    scaled = replace(common, start={area: count * of_old[area] for area, count in common.start.items()})
    moves = moves_of(scaled, partial(_given, shares))
    assert moves is not None
    starts, moved = traced(scaled, moves)
    return [
        group_of_parts(
            common,
            end,
            {area: people * factor for area, people in starts[end].items()},
            {index: people * factor for index, people in moved[end].items()},
            common.flags & _KEPT_FLAGS,
        )
        for end, factor in of_new.items()
    ]


def _given(
    shares: dict[int, float], _common: Group, indexes: list[int], *_unused: object
) -> dict[int, float]:
    return {index: shares[index] for index in indexes}
