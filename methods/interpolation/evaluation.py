"""From the pieces of a segment to the figures of areas, before they are added up."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats, Integers
from methods.interpolation.pieces import Pieces
from methods.interpolation.ratios import Ratio
from methods.interpolation.recast import Division
from methods.interpolation.two_counts import people_at


class AreaFigures(NamedTuple):
    """Areas x dates."""

    people: Floats
    #: People a year.
    change: Floats
    #: The people whose growth is known; None if that is all of them.
    rated: Floats | None
    exists: Booleans
    #: Where a line has passed zero; None if nowhere.
    floored: Booleans | None


@dataclass(frozen=True)
class DividedPieces:
    """Pieces, and how they are divided among `size` areas."""

    pieces: Pieces
    division: Division
    size: int

    def figures(self, days: Integers, times: Floats, ratio: Ratio | None) -> AreaFigures:
        pieces, shares = self.pieces, self._shares
        people, change, in_force = pieces.evaluate(days, times)
        if ratio:
            factor, growth = ratio
            change += people * growth * pieces.has_rate[:, None]
            change *= factor
            people *= factor
        floored = None
        if pieces.slope.any() and (people < 0).any():
            floored = self._links @ (people < -1e-6)
            change[people < 0] = people[people < 0] = 0
        rated = None if pieces.has_rate.all() else np.asarray(shares @ (people * pieces.has_rate[:, None]))
        exists = self._links @ in_force
        return AreaFigures(np.asarray(shares @ people), np.asarray(shares @ change), rated, exists, floored)

    def like_for_like(self, days: Integers, time: float) -> Floats:
        """Areas x days: the people at `time` within each area's boundaries of that day."""
        pieces, years = self.pieces, time - self.pieces.origin
        people = people_at(pieces.level, pieces.slope, pieces.rate, years)
        return np.asarray(self._shares @ (pieces.in_force(days) * people[:, None]))

    @cached_property
    def _shares(self) -> sparse.csr_array:
        cells = (self.division.area, self.division.piece)
        return sparse.csr_array((self.division.share, cells), (self.size, len(self.pieces.area)))

    @cached_property
    def _links(self) -> sparse.csr_array:
        """True even where the share is zero."""
        shares = self._shares
        return sparse.csr_array(
            (np.ones(shares.nnz, dtype=bool), shares.indices, shares.indptr), shares.shape
        )


def each_alone(pieces: Pieces) -> DividedPieces:
    """With a row of figures for each piece."""
    rows = np.arange(len(pieces.area))
    return DividedPieces(pieces, Division(rows, rows, np.ones(len(rows)), {}), len(rows))
