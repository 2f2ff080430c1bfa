"""An earlier series Q, revised to pass through the counts N (Das Gupta's method):

    N(t) = Q(t) * (N(0) / Q(0)) ** (1 - t/T) * (N(T) / Q(T)) ** (t/T)

That is the exponential from N(0) to N(T), times Q(t) over the exponential from Q(0) to Q(T). Between its own
dates Q grows exponentially.
"""

from functools import partial

import numpy as np
from scipy import sparse

from methods.core.arrays import Booleans, Floats
from methods.core.dates import ordinals
from methods.core.declarations import gettext_noop as _
from methods.core.errors import FollowedTooShort, NothingToFollow
from methods.core.flag_bits import Flags
from methods.core.flags import Flag
from methods.core.tree import marks, with_linked
from methods.interpolation.build import build_history
from methods.interpolation.curve import Curve
from methods.interpolation.history import History
from methods.interpolation.ratios import Basis, Ratio, RatioInInterval, Ratios, ratio_of

#: Q is continued at its nearest rate for up to this many years, to reach a census just outside it.
REACH = 1.0
#: Below this part of the count, Q says too little about the area to be followed.
LEAST_PART = 0.5


class _Revised(Ratios):
    def flags(self, parents: Booleans | None) -> Flags:
        """Top-down, the areas below the lowest level that Q counts follow it through their parent."""
        if parents is None:
            return super().flags(parents)
        tree, lacking = self.history.territory.tree, self.curve_flags & Flag.NOT_FOLLOWED > 0
        follows = parents & (self.curve_flags & (Flag.NOT_FOLLOWED | Flag.FOLLOWED_TOO_LOW) == 0)
        through_parent = tree.below(follows & ~tree.above(~lacking))
        flags = np.where(through_parent, self.curve_flags & ~Flag.NOT_FOLLOWED, self.curve_flags)
        return Ratios(self.history, self.intervals, flags).flags(parents)


def _ratios(basis: Basis) -> Ratios:
    history, original, members = basis.history, basis.original, basis.members
    if basis.follow is None:
        raise NothingToFollow
    if not np.array_equal(basis.follow.tree.parent, original.territory.tree.parent):
        raise ValueError("follow: it must have the same tree as the territory")
    followed = build_history(basis.follow, basis.day_count)
    times, known = history.times, followed.times
    covered = (
        (times[:-1] >= known[0] - REACH)
        & (times[1:] <= known[-1] + REACH)
        & (np.minimum(times[1:], known[-1]) > np.maximum(times[:-1], known[0]))
    )
    if not covered.any():
        raise FollowedTooShort(followed.territory.dates[0], followed.territory.dates[-1])
    cells = np.array([(row, area) for row, areas in enumerate(members) for area in areas]).T
    inside = marks(cells[0], cells[1], (len(members), len(original.territory.tree)))
    flags = np.full((len(members), len(covered)), Flag.NOT_FOLLOWED, dtype=Flag.dtype())
    intervals: list[RatioInInterval] = [partial(_exponential, len(members))] * len(covered)
    earlier = followed.totals
    doubtful_sums = followed.territory.tree.above(followed.unexplained) & np.isnan(earlier.given[:, 1:])
    for k in np.flatnonzero(covered).tolist():
        # The dates of Q that the interval needs: those within it, and the nearest on each side.
        first = max(int(np.searchsorted(known, times[k], "right")) - 1, 0)
        last = min(int(np.searchsorted(known, times[k + 1])), len(known) - 1)
        linked = _linked(inside, basis, k, followed, range(first, last))
        intervals[k], flags[:, k] = _revise(
            linked @ np.nan_to_num(original.totals.ends(k)),
            linked @ np.nan_to_num(earlier.reported[:, first : last + 1]),
            np.logical_and.reduce(linked @ earlier.present[:, first : last + 1], axis=1),
            (known[first : last + 1] - times[k]) / (times[k + 1] - times[k]),
        )
        flags[np.count_nonzero(linked @ doubtful_sums[:, first:last], axis=1) > 0, k] |= (
            Flag.UNEXPLAINED_WITHIN
        )
    return _Revised(history, intervals, flags)


def _linked(
    inside: sparse.csr_array, basis: Basis, interval: int, followed: History, steps: range
) -> sparse.csr_array:
    """Rows x areas: a row's own areas, and all that either series links to them during the interval."""
    events = [p.event for p in basis.original.applied if p.interval == interval]
    events += basis.merged_during(*ordinals(basis.history.territory.dates)[interval : interval + 2])
    events += [p.event for p in followed.applied if p.interval in steps]
    return with_linked(inside, [event.origin for event in events], [event.target for event in events])


def _revise(
    counts: Floats, earlier: Floats, complete: Booleans, knots: Floats
) -> tuple[RatioInInterval, Flags]:
    """From rows x 2 `counts` and rows x `knots` of Q, the knots as fractions of the interval."""
    logs = np.log(np.where(earlier > 0, earlier, 1.0))
    start, end = _broken_line(knots, logs, np.array([0.0, 1.0]))[0].T
    at_censuses = np.exp([start, end]).T.round(6)
    low = (earlier == 0).any(axis=1) | (at_censuses < LEAST_PART * counts).any(axis=1)
    # Next to a zero count the path is a line already.
    usable = complete & (counts > 0).all(axis=1)
    logs -= start[:, None] + np.multiply.outer(end - start, knots)
    logs[low | ~usable] = 0.0
    lines = np.flatnonzero(low & usable)

    def ratio(fractions: Floats) -> Ratio:
        height, growth = _broken_line(knots, logs, fractions)
        factor = np.exp(height)
        factor[lines], growth[lines] = ratio_of(counts[lines, 0], counts[lines, 1], fractions)
        return factor, growth

    return ratio, np.select([~complete, low], [Flag.NOT_FOLLOWED, Flag.FOLLOWED_TOO_LOW]).astype(Flag.dtype())


def _broken_line(knots: Floats, values: Floats, at: Floats) -> tuple[Floats, Floats]:
    """Heights and slopes, rows x `at`. A knot takes the slope before it, and the end slopes continue."""
    step = (np.searchsorted(knots, at) - 1).clip(0, len(knots) - 2)
    slope = (np.diff(values) / np.diff(knots))[:, step]
    return values[:, step] + slope * (at - knots[step]), slope


def _exponential(rows: int, fractions: Floats) -> Ratio:
    return np.ones((rows, len(fractions))), np.zeros((rows, len(fractions)))


DAS_GUPTA = Curve(
    "das-gupta",
    "Das Gupta",
    _("Keeps the shape of an earlier series, and spreads its error so that it meets the counts."),
    position=7,
    ratios=_ratios,
    needs=("follow",),
)
