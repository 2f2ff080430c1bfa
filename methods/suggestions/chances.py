"""The chance that each candidate is a true counterpart.

An area has one counterpart, or two. Each such explanation has the odds

    prior x exp(evidence)

where the prior comes from the map, sizes, names, codes and notes, and adds up to 1 over the candidates, and
the evidence is how much nearer to its trend the counterpart comes once the area's people are put back.
People that other areas probably took from it are put back first, so all the areas are settled together.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats, Integers
from methods.suggestions.candidates import Candidates, Likeness, Location
from methods.suggestions.interval import Interval, Trend

_ROUNDS = 8
#: Two counterparts are sought among this many of the likeliest.
_PAIRED = 5
SUREST = 0.99
#: The sizes of a vanished area and a new one can agree by chance, so this discounts a link with no
#: other support.
_BY_SIZE_ALONE = 0.8
#: The density of a count that has nothing to do with its trend.
_WILD = 0.004


class Evidence(NamedTuple):
    """What the counts say of a counterpart."""

    #: The log likelihood ratio of its count, with the area's people put back and without.
    fit: float
    #: The share of those people by which it is short of its trend, and of its other count.
    short: float
    fallen: float
    #: The logarithm of how many times over they fit in its shortfall, less what chance would explain.
    clearly_short: float
    #: The logarithm of how many times over they outnumber it.
    too_small: float
    #: For one that is unexplained too, these three stand in for those of the shortfall: that no steady area
    #: accounts for it, the share of the people that it has room for, and that they would complete it.
    unexplained: float
    has_room: float
    completed: float


class Weights(NamedTuple):
    location: Location
    likeness: Likeness
    evidence: Evidence
    #: The log odds of two counterparts, and of none of the candidates.
    two: float
    none: float


class Model(NamedTuple):
    """For an area that is on the map, and for one that is not."""

    mapped: Weights
    unmapped: Weights


class Chances(NamedTuple):
    #: For each line of the candidates.
    confidence: Floats
    #: For each of the territory's areas, the chance that it is nobody's counterpart.
    untouched: Floats


class Weighing:
    """What does not depend on the weights is worked out once, since fitting them calls `chances` often."""

    def __init__(self, interval: Interval, trend: Trend, candidates: Candidates, model: Model) -> None:
        self.candidates, self.scatter, self.areas = candidates, trend.scatter, len(interval.unexplained)
        area, row, side = candidates.area, candidates.row, interval.side[candidates.area]
        #: Of the flattened areas x 2: the count that each line's people would be put back in.
        self.cell = 2 * interval.pooled[row] + side
        self.counted, self.expected = interval.people.ravel(), trend.expected(interval).ravel()
        self.other_count = interval.people[:, ::-1].ravel()
        self.people = np.maximum(interval.own[interval.unexplained, interval.side], 1)[area]
        #: For each unexplained area, the count that it lacks.
        self.lacking = 2 * interval.unexplained + 1 - interval.side
        position = np.full(len(interval.pooled), -1)
        position[interval.unexplained] = np.arange(self.areas)
        #: The counterpart's position, if it is unexplained too; and then the line that has them reversed.
        self.partner = position[row]
        both = np.flatnonzero(self.partner >= 0)
        line_of = dict(
            zip(
                zip(area[both].tolist(), self.partner[both].tolist(), strict=True), both.tolist(), strict=True
            )
        )
        self.reverse = np.arange(len(row))
        self.reverse[both] = [line_of.get((other, one), line) for (one, other), line in line_of.items()]

        self.pairs = np.zeros((2, 0), dtype=np.int64)
        self.parts = np.zeros((2, 0))
        self._pair(self._settle(model, 1))

    def _pair(self, chance: Floats) -> None:
        """Two counterparts are taken to share the people in proportion to their shortfalls."""
        area = self.candidates.area
        order = np.lexsort((-chance, area))
        first, many = np.searchsorted(area, np.arange(self.areas)), np.bincount(area, minlength=self.areas)
        pairs = np.hstack(
            [
                order[first[many > other] + np.array([[one], [other]])]
                for one, other in combinations(range(_PAIRED), 2)
            ]
        )
        self.pairs = pairs[:, self.cell[pairs[0]] != self.cell[pairs[1]]]
        short = np.maximum(self.expected - self.counted, 1)[self.cell[self.pairs]]
        self.parts = (short / short.sum(axis=0)).clip(0.1, 0.9)

    def chances(self, model: Model) -> Chances:
        chance = self._settle(model, _ROUNDS)
        touched = np.bincount(self.candidates.row, np.log1p(-chance.clip(max=0.999)), len(self.counted) // 2)
        likeness = Likeness(*self.candidates.likeness.T)
        is_named = likeness.shares_a_word + likeness.namesake + likeness.noted > 0
        by_size_alone = (self.partner >= 0) & ~self.candidates.located & ~is_named
        confidence = np.maximum(chance, chance[self.reverse]).clip(max=SUREST)
        return Chances(confidence * np.where(by_size_alone, _BY_SIZE_ALONE, 1), np.exp(touched))

    def _settle(self, model: Model, rounds: int) -> Floats:
        area, pairs, parts, size = self.candidates.area, self.pairs, self.parts, len(self.candidates.area)
        mapped = self.candidates.mapped

        def each_area(name: str) -> Floats:
            values = [np.array(getattr(weights, name), dtype=float) for weights in model]
            return np.array(values)[np.where(mapped, 0, 1)]

        prior = self._prior(each_area("location")[area], each_area("likeness")[area])
        lines = np.concatenate([np.arange(size), *pairs])
        part = np.concatenate([np.ones(size), *parts])
        weights = each_area("evidence")[area[lines]].T
        owner = np.append(area, area[pairs[0]])
        log_prior = np.append(prior, prior[pairs].sum(axis=0) + each_area("two")[area[pairs[0]]])
        left_out = self.candidates.left_out / np.maximum(self.candidates.siblings, 1)
        none = np.exp(each_area("none")) + left_out
        is_steady = self.partner < 0

        chance, taken = np.zeros(size), np.zeros(size)
        for done in range(rounds):
            put_back = np.bincount(self.cell, taken, len(self.counted))
            # An unexplained area is accounted for either by steady areas or by other unexplained ones.
            by_steady = np.bincount(area, taken / self.people * is_steady, self.areas)
            elsewhere = np.where(is_steady, 0, by_steady[self.partner])
            by_others = (put_back[self.lacking] / np.maximum(self.expected[self.lacking], 1)).clip(0, 1)
            others = put_back[self.cell] - taken + elsewhere * self.expected[self.cell]
            free = np.where(is_steady, 0, 1 - elsewhere)
            evidence = (weights * self._evidence(lines, part, others[lines], free[lines])).sum(axis=0)
            evidence += part * (is_steady * np.log((1 - by_others) ** 2 + 0.01)[area])[lines]
            one, two = evidence[:size], evidence[size:].reshape(2, -1).sum(axis=0)
            odds = np.exp((log_prior + np.append(one, two)).clip(max=600))
            odds /= (np.bincount(owner, odds, self.areas) + none)[owner]
            odds = np.append(odds, odds[size:])
            # Half steps keep two areas from claiming and giving up one counterpart by turns.
            step = 0.5 if done else 1
            chance += step * (np.bincount(lines, odds, size) - chance)
            taken += step * (np.bincount(lines, odds * part, size) * self.people - taken)
        return chance

    def _prior(self, location: Floats, likeness: Floats) -> Floats:
        """In logarithms. A counterpart that is not on the map is as likely as the average sibling."""
        found = self.candidates
        placed = self._normalised(np.where(found.located, (location * found.location).sum(axis=1), -500))
        placed = np.where(found.located, placed, -np.log(np.maximum(found.siblings, 1))[found.area])
        return self._normalised(placed + (likeness * found.likeness).sum(axis=1))

    def _normalised(self, scores: Floats) -> Floats:
        area = self.candidates.area
        return scores - np.log(np.bincount(area, np.exp(scores), self.areas)[area])

    def _evidence(self, lines: Integers, part: Floats, others: Floats, free: Floats) -> Floats:
        """The fields of `Evidence` x lines, for that part of each line's people."""
        cell, people = self.cell[lines], self.people[lines] * part
        without, expected = self.counted[cell] + others, np.maximum(self.expected[cell], 1)
        with_them, is_steady = (without + people) / expected, self.partner[lines] < 0
        room, steady, unexplained = (
            ((expected - without) / people).clip(0, 1),
            part * is_steady,
            part * ~is_steady,
        )
        beyond_chance = (expected * np.exp(-self.scatter) - without) / people
        found = {
            "fit": np.log(self._density(with_them) / self._density(without / expected)),
            "short": steady * room,
            "fallen": steady * ((self.other_count[cell] - without) / people).clip(0, 1),
            "clearly_short": steady * np.log1p(beyond_chance.clip(0, 100)),
            "too_small": part * np.log(people / expected).clip(0, 5),
            "unexplained": part * free,
            "has_room": unexplained * room,
            "completed": unexplained / (1 + (np.log(with_them) / (2 * self.scatter)) ** 2),
        }
        return np.array([found[name] for name in Evidence._fields])

    def _density(self, against_trend: Floats) -> Floats:
        """Student's t with 3 degrees of freedom, in logarithms of the count."""
        errors = np.log(np.maximum(against_trend, 1e-6)) / self.scatter
        return 0.3676 / self.scatter / (1 + errors**2 / 3) ** 2 + _WILD
