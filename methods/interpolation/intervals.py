"""80% intervals for a series' areas and for any sums of them, from the widths of `uncertainty.py`.

With s the half-width of each lowest area in people, and c the correlation between any two, a sum has

    V = (1 - c) Σs² + c (Σs)²

as its squared half-width. Where the total F of a family is known, the part S of it that is in the sum has
V(S) - Cov(S, F)² / V(F) instead. That is nothing for the whole family.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from methods.core.arrays import NO_BOUND, Booleans, Floats, Integers
from methods.core.dates import ordinals
from methods.core.rounding import round_half_up
from methods.core.segments import census_in, segments_of
from methods.core.tree import Tree, marks
from methods.interpolation.uncertainty import Carried, Uncertainty
from methods.interpolation.view import View

CORRELATION = 0.25
#: In logarithms.
_WIDEST = 3
#: The ends are worked out this many at a time, which the processor's cache holds.
_BLOCK = 15_000


@dataclass(frozen=True)
class Errors:
    """Half-widths are in people, and by the areas that the figures were worked out for."""

    tree: Tree
    #: The series' rows x areas: those that each contains, itself included.
    within: sparse.csr_array
    #: Areas x dates.
    own: Floats
    #: For some runs of the dates.
    carried: Sequence[tuple[slice, Carried]]
    #: For some dates: the areas whose totals are known.
    known: Sequence[tuple[Integers, Booleans]]
    #: The dates that are outside the counts, and have no intervals.
    outside: Booleans

    def summed(self, terms: sparse.csr_array) -> "Errors":
        """Of other rows. `terms` has the sign of each of the present rows in each of them."""
        within = sparse.csr_array(terms.astype(np.float64) @ self.within)
        within.eliminate_zeros()
        return replace(self, within=within)

    def given(self, totals: Booleans) -> "Errors":
        """Once the figures have been fitted to the totals of these areas x dates."""
        patterns, pattern = np.unique(totals, axis=1, return_inverse=True)
        more = [
            (np.flatnonzero(pattern.ravel() == k), rows) for k, rows in enumerate(patterns.T) if rows.any()
        ]
        return replace(self, known=[*self.known, *more])

    def _variances(self) -> Floats:
        variance, sums = self.within @ self.own**2, np.flatnonzero(np.diff(self.within.indptr) > 1)
        variance[sums] = _variance(self.within[sums] @ self.own, variance[sums], CORRELATION)
        for columns, rows in self.known:
            given = _given_totals(self.within, self.own[:, columns], self.tree.nearest(rows), CORRELATION)
            variance[:, columns] = np.minimum(variance[:, columns], given)
        for run, (areas, family, width) in self.carried:
            variance[:, run] += _given_totals(self.within[:, areas], width, family, 0.0)
        return variance

    def widths(self, population: Integers) -> Floats:
        """Rows x dates: the half-widths in logarithms."""
        return _width(self._variances(), population)

    def around(self, population: Integers) -> tuple[Integers, Integers]:
        """The low and high ends."""
        variance, step = self._variances(), max(_BLOCK // population.shape[1], 1)
        low, high = np.empty((2, *population.shape), dtype=np.int64)
        for rows in (slice(start, start + step) for start in range(0, len(population), step)):
            people = population[rows].astype(np.float64)
            factor = np.exp(_width(variance[rows], people))
            low[rows], high[rows] = round_half_up(people / factor), round_half_up(people * factor)
        low[:, self.outside] = high[:, self.outside] = NO_BOUND
        return low, high


def errors_of(view: View, days: Integers, times: Floats, people: Floats) -> Errors:
    """`people` is areas x days."""
    territory, uncertainty = view.history.territory, Uncertainty(view)
    censuses = ordinals(territory.dates)
    own, segments = np.zeros(people.shape), segments_of(days, censuses.tolist())
    carried, known = [], []
    for segment in np.unique(segments).tolist():
        run = slice(*np.searchsorted(segments, [segment, segment + 1]))
        if (width := uncertainty.own(segment, times[run])) is not None:
            np.multiply(width, people[:, run], out=own[:, run])
            if (census := census_in(segment)) is not None:
                known.append((np.array([run.start]), ~np.isnan(territory.counts[:, census])))
        if found := uncertainty.carried(segment, days[run], times[run]):
            carried.append((run, found._replace(width=found.width * people[found.rows, run])))
    outside = (days < censuses[0]) | (days > censuses[-1])
    return Errors(territory.tree, _within(territory.tree), own, carried, known, outside)


def _within(tree: Tree) -> sparse.csr_array:
    above = inside = np.arange(len(tree))
    pairs = []
    while len(above):
        pairs.append((above, inside))
        above, inside = (each[tree.parent[above] >= 0] for each in (tree.parent[above], inside))
    above, inside = np.hstack(pairs)
    return marks(above, inside, (len(tree), len(tree))).astype(np.float64)


def _width(variance: Floats, people: Floats | Integers) -> Floats:
    return np.minimum(np.sqrt(variance) / np.maximum(people, 1), _WIDEST)


def _variance(sums: Floats, squares: Floats, correlation: float) -> Floats:
    return (1 - correlation) * squares + correlation * sums**2


def _given_totals(within: sparse.csr_array, width: Floats, family: Integers, correlation: float) -> Floats:
    """V of each row of `within`, from the half-widths of its columns. The family -1 has no known total."""
    (labels, family), entries = np.unique(family, return_inverse=True), within.tocoo()
    parts, part = np.unique(
        entries.row.astype(np.int64) * len(labels) + family[entries.col], return_inverse=True
    )
    row, of_part = np.divmod(parts, max(len(labels), 1))
    in_part = marks(part, entries.col.astype(np.int64), (len(parts), len(family)))
    in_family = marks(family, np.arange(len(family)), (len(labels), len(family)))
    if not correlation:
        # A whole family has no error then, and most parts are whole.
        cut = (np.diff(in_part.indptr) < np.bincount(family)[of_part]) | (labels[of_part] < 0)
        in_part, row, of_part = in_part[cut], row[cut], of_part[cut]
    squared = width**2
    variance = covariance = in_part @ squared
    whole = in_family @ squared
    if correlation:
        sums, totals = in_part @ width, in_family @ width
        covariance = (1 - correlation) * variance + correlation * sums * totals[of_part]
        variance, whole = _variance(sums, variance, correlation), _variance(totals, whole, correlation)
    whole[(labels < 0)[:, None] | (whole == 0)] = np.inf
    left = variance - covariance**2 / whole[of_part]
    # What is left of a whole family is only the noise of the subtraction.
    left[left < 1e-9 * variance] = 0.0
    return marks(row, np.arange(len(row)), (within.shape[0], len(row))) @ left
