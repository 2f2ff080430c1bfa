"""Age groups split into single years. Each group keeps its people, and no age has fewer than none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from methods.ages.groups import AgeGroups
from methods.core.arrays import Floats, Integers
from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _

#: The years in a group that multipliers split, and the groups that they read.
_FIVE = 5


@dataclass(frozen=True, kw_only=True)
class Graduation(Choice):
    #: The weights of five groups in each year of the first, the second and the middle one, a row for each
    #: year. Those of the last two groups are their mirror image.
    multipliers: tuple[tuple[float, ...], ...] = ()


GRADUATIONS = by_id(
    Graduation(
        "sprague", _("Sprague's multipliers"),
        _("Five-year groups are split along a smooth curve through their neighbours."),
        multipliers=(
            (+0.3616, -0.2768, +0.1488, -0.0336, +0.0000),
            (+0.2640, -0.0960, +0.0400, -0.0080, +0.0000),
            (+0.1840, +0.0400, -0.0320, +0.0080, +0.0000),
            (+0.1200, +0.1360, -0.0720, +0.0160, +0.0000),
            (+0.0704, +0.1968, -0.0848, +0.0176, +0.0000),

            (+0.0336, +0.2272, -0.0752, +0.0144, +0.0000),
            (+0.0080, +0.2320, -0.0480, +0.0080, +0.0000),
            (-0.0080, +0.2160, -0.0080, +0.0000, +0.0000),
            (-0.0160, +0.1840, +0.0400, -0.0080, +0.0000),
            (-0.0176, +0.1408, +0.0912, -0.0144, +0.0000),

            (-0.0128, +0.0848, +0.1504, -0.0240, +0.0016),
            (-0.0016, +0.0144, +0.2224, -0.0416, +0.0064),
            (+0.0064, -0.0336, +0.2544, -0.0336, +0.0064),
            (+0.0064, -0.0416, +0.2224, +0.0144, -0.0016),
            (+0.0016, -0.0240, +0.1504, +0.0848, -0.0128),
        ),
    ),
    Graduation(
        "beers", _("Beers's ordinary multipliers"),
        _("As Sprague's, with the curve whose fifth differences are least."),
        multipliers=(
            (+0.3333, -0.1636, -0.0210, +0.0796, -0.0283),
            (+0.2595, -0.0780, +0.0130, +0.0100, -0.0045),
            (+0.1924, +0.0064, +0.0184, -0.0256, +0.0084),
            (+0.1329, +0.0844, +0.0054, -0.0356, +0.0129),
            (+0.0819, +0.1508, -0.0158, -0.0284, +0.0115),

            (+0.0404, +0.2000, -0.0344, -0.0128, +0.0068),
            (+0.0093, +0.2268, -0.0402, +0.0028, +0.0013),
            (-0.0108, +0.2272, -0.0248, +0.0112, -0.0028),
            (-0.0198, +0.1992, +0.0172, +0.0072, -0.0038),
            (-0.0191, +0.1468, +0.0822, -0.0084, -0.0015),

            (-0.0117, +0.0804, +0.1570, -0.0284, +0.0027),
            (-0.0020, +0.0160, +0.2200, -0.0400, +0.0060),
            (+0.0050, -0.0280, +0.2460, -0.0280, +0.0050),
            (+0.0060, -0.0400, +0.2200, +0.0160, -0.0020),
            (+0.0027, -0.0284, +0.1570, +0.0804, -0.0117),
        ),
    ),
    Graduation(
        "monotone", _("Monotone curve"),
        _("Groups of any width are split along a rising cubic through the people below each age."),
    ),
)  # fmt: skip


def single_years(people: Floats, groups: AgeGroups, method: str) -> Floats:
    """From tables x `groups` to tables x `groups.single`. An open group stays whole.

    The monotone curve splits a group that multipliers cannot: one that is not in a run of five five-year
    groups, or in which they would give an age fewer people than none.
    """
    edges = groups.closed_edges - groups.starts[0]
    closed, widths = people[:, : len(edges) - 1], np.diff(edges)
    if (widths == 1).all():
        return people
    years = np.full((len(people), edges[-1]), np.nan)
    if multipliers := GRADUATIONS[method].multipliers:
        for run in _five_year_runs(groups.closed_edges):
            fives = np.add.reduceat(closed[:, : run[-1]], run[:-1], axis=1)
            years[:, edges[run[0]] : edges[run[-1]]] = fives @ _matrix(multipliers, len(run) - 1).T
    fails = ~(np.minimum.reduceat(years, edges[:-1], axis=1) >= 0)
    fails |= (np.add.reduceat(years, edges[:-1], axis=1) == 0) & (closed > 0)
    if (rows := fails.any(axis=1)).any():
        years[rows] = np.where(fails[rows].repeat(widths, 1), _monotone(closed[rows], edges), years[rows])
    # 0 and 1-4 were split as 0-4, and each now takes back its own count.
    sums = np.add.reduceat(years, edges[:-1], axis=1)
    years *= np.divide(closed, sums, out=np.zeros(sums.shape), where=sums > 0).repeat(widths, 1)
    return np.hstack([years, people[:, len(widths) :]])


def _five_year_runs(edges: Integers) -> Iterator[Integers]:
    """The places among `edges` of each run of ages 0, 5, 10 and so on that is long enough for multipliers."""
    fives = np.flatnonzero(edges % _FIVE == 0)
    runs = np.split(fives, np.flatnonzero(np.diff(edges[fives]) != _FIVE) + 1)
    return (run for run in runs if len(run) > _FIVE)


def _matrix(multipliers: tuple[tuple[float, ...], ...], groups: int) -> Floats:
    """Single years x five-year groups."""
    ends, middle = np.split(np.array(multipliers), [2 * _FIVE])
    matrix = np.zeros((_FIVE * groups, groups))
    matrix[: len(ends), :_FIVE], matrix[-len(ends) :, -_FIVE:] = ends, ends[::-1, ::-1]
    for group in range(2, groups - 2):
        matrix[_FIVE * group : _FIVE * (group + 1), group - 2 : group + 3] = middle
    return matrix


def _monotone(people: Floats, edges: Integers) -> Floats:
    """The yearly steps of a piecewise cubic that never falls, through the people below each edge."""
    from scipy.interpolate import PchipInterpolator

    below = np.pad(people.cumsum(axis=1), ((0, 0), (1, 0)))
    return np.diff(PchipInterpolator(edges, below, axis=1)(np.arange(edges[-1] + 1))).clip(0)
