"""Age groups that cover every age from the first, and those that several tables can all give."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from methods.ages.labels import label_of
from methods.core.arrays import Booleans, Integers
from methods.core.labels import Range


@dataclass(frozen=True)
class AgeGroups:
    #: The first age of each, increasing. A group ends where the next starts.
    starts: tuple[int, ...]
    #: The first age beyond the last group.
    end: float = math.inf

    @classmethod
    def shared_by(cls, ranges: Iterable[Range]) -> "AgeGroups":
        """The finest groups that cut none of the ranges. Ages that lie between them make a group too."""
        starts: list[int] = []
        end = 0.0
        for low, high in sorted(ranges):
            if not starts or low >= end:
                starts += [int(end), low] if starts and low > end else [low]
            end = max(end, high + 1)
        return cls(tuple(starts), end)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def ranges(self) -> list[Range]:
        return [(int(low), high - 1) for low, high in pairwise([*self.starts, self.end])]

    @property
    def labels(self) -> list[str]:
        return list(map(label_of, self.ranges))

    @property
    def open_age(self) -> int:
        """Where the open group starts or, if there is none, would start."""
        return self.starts[-1] if math.isinf(self.end) else int(self.end)

    @property
    def closed_edges(self) -> Integers:
        """The first age of each closed group, and then `open_age`."""
        return np.union1d(self.starts, [self.open_age])

    @property
    def widest(self) -> int:
        """The years in the widest closed group."""
        return int(np.diff(self.closed_edges).max(initial=0))

    @property
    def single(self) -> "AgeGroups":
        """The same ages, with each closed group in single years."""
        return AgeGroups(tuple(range(self.starts[0], self.open_age + math.isinf(self.end))), self.end)

    def holding(self, ages: Sequence[int] | Integers) -> Integers:
        """The group of each age."""
        return np.searchsorted(self.starts, ages, side="right") - 1

    def sums(self, people: np.ndarray, finer: "AgeGroups") -> np.ndarray:
        """From `people` whose last axis has `finer` groups, none of which straddles two of these."""
        return np.add.reduceat(people, finer.holding(self.starts), axis=-1)

    def are_within(self, others: "AgeGroups") -> Booleans:
        """For each group: none of the `others` starts inside it."""
        inside = np.setdiff1d(others.starts, self.starts)
        return ~np.isin(np.arange(len(self)), self.holding(inside[inside < self.end]))

    def are_sums_of(self, counted: "AgeGroups") -> Booleans:
        """For each group: it cuts none of the `counted` groups."""
        edges = np.array([*self.starts, self.end])
        is_counted = np.isin(edges, counted.starts) | (edges >= counted.end) | (edges < counted.starts[0])
        return is_counted[:-1] & is_counted[1:]
