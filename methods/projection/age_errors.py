"""A backtest's errors by sex and age group, beside those of holding each area's structure constant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from methods.core.arrays import Floats, ratio
from methods.projection.backtesting import Score
from methods.projection.detailed.evidence import five_year_groups
from methods.projection.detailed.splitting import age_categories

Labels = tuple[str, ...]


class AgeMeasures(NamedTuple):
    """Over the cells where the census found people. Errors are absolute percentages."""

    cells: int
    mape: float
    medape: float
    constant_mape: float
    constant_medape: float


@dataclass(frozen=True)
class AgeErrors:
    scores: Sequence[Score]
    by: Sequence[str]
    sexes: Sequence[str]

    def _cells(self, score: Score) -> tuple[list[Labels], Floats, Floats]:
        """The labels; `AgeScore`'s three tables x areas x labels; and the errors of the first two."""
        assert score.ages is not None
        labels, sums = age_categories(self.by, self.sexes, five_year_groups(score.ages.actual.shape[-1]))
        finest = [index for index, cell in enumerate(labels) if all(cell)]
        people = np.rint(np.reshape(score.ages, (3, len(score.projected), -1)) @ sums[:, finest])
        return [labels[index] for index in finest], people, 100 * ratio(people[:2] - people[2], people[2])

    @cached_property
    def measures(self) -> list[tuple[str, Labels, AgeMeasures]]:
        """For each method over all its cells, with empty labels; and then by category."""
        overall, each = [], []
        for score in self.scores:
            labels, _people, errors = self._cells(score)
            overall.append((score.method, ("",) * len(self.by), _measure(errors)))
            each += [(score.method, cell, _measure(errors[..., index])) for index, cell in enumerate(labels)]
        return overall + each

    def cells(self) -> Iterator[tuple[Score, int, Labels, list[int], float]]:
        """The method, the area's index, the category, `AgeScore`'s three figures and the method's error."""
        for score in self.scores:
            labels, people, errors = self._cells(score)
            for area, index in np.argwhere(~np.isnan(people[2])).tolist():
                figures = people[:, area, index].astype(np.int64).tolist()
                yield score, area, labels[index], figures, errors[0, area, index].item()


def _measure(errors: Floats) -> AgeMeasures:
    sizes = np.abs(errors[:, ~np.isnan(errors[0])])
    averages = [float(of(row)) if row.size else np.nan for row in sizes for of in (np.mean, np.median)]
    return AgeMeasures(sizes.shape[1], *averages)
