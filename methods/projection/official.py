"""The larger areas' figures, taken from an official source."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans, Floats
from methods.core.errors import CoincidentCensuses, OutsideSource, SourceHasNoLargerAreas
from methods.interpolation.control_totals import complete_figures
from methods.projection.base import Base, interpolate
from methods.projection.detailed.evidence import Known
from methods.projection.official_maps import on_the_map

#: A source that is further than this from the last census, on its date, disagrees with it.
TOLERANCE = 0.01
#: A source that starts later is allowed so much more for each year that it has to be carried back.
YEARLY_TOLERANCE = 0.01


class Official(NamedTuple):
    #: Areas x horizons; a row of NaN for an area that is to be projected.
    people: Floats
    #: For each area; one that is projected takes after its parent.
    disagrees: Booleans
    #: For each area: the source has it on other boundaries.
    recast: Booleans


def official_figures(
    known: Known, source: Territory, dates: Sequence[dt.date], ahead: Floats, from_census: bool
) -> Official:
    """Exponential from the last census to the source's next date, and between its dates from then on.

    `dates` must be covered, or with `from_census` not after its end. `ahead` are the years wanted.
    """
    base, rows, years_after = known.base, known.rows, known.years_after
    times = np.array([years_after(date) for date in source.dates])
    for index in np.flatnonzero(np.diff(times) <= 0).tolist():
        raise CoincidentCensuses(source.dates[index], source.dates[index + 1])
    figures, recast = on_the_map(
        complete_figures(
            source,
            np.isin(np.arange(len(source.tree)), rows),
            known.censuses.working.original.totals.present[:, -1],
        ),
        list(source.dates),
        known.censuses,
    )
    figures = figures[rows]
    has = ~np.isnan(figures)
    areas = np.flatnonzero(~base.lowest & has.any(axis=1))
    if not len(areas):
        raise SourceHasNoLargerAreas
    first = source.dates[np.argmax(has[areas], axis=1).max()]
    last = source.dates[-1 - np.argmax(has[areas, ::-1], axis=1).max()]
    for date in dates:
        if years_after(date) > 0 and (date > last or (date < first and not from_census)):
            raise OutsideSource(date, first, last)

    people, disagrees = np.full((len(rows), len(ahead)), np.nan), np.zeros(len(rows), dtype=bool)
    for area in np.intersect1d(areas, np.nonzero(has & (times > 0))[0]):
        stated, when, counted = figures[area, has[area]], times[has[area]], base.people[area, -1]
        knots = np.append(counted, stated[when > 0])[None]
        people[area] = interpolate(np.append(0, when[when > 0]), knots, ahead)[0]
        disagrees[area] = _disagrees(base, area, when, stated)
    summed = np.count_nonzero(~np.isnan(source.counts[rows]), axis=1) == 0
    for parents, children in reversed(base.tree.families):
        sums = children @ people
        people[parents] = np.where(summed[parents, None] & ~np.isnan(sums), sums, people[parents])
    for level in base.tree.levels[1:]:
        disagrees[level] |= disagrees[base.tree.parent[level]] & np.isnan(people[level, 0])
    return Official(people, disagrees, recast[rows])


def _disagrees(base: Base, area: int, when: Floats, stated: Floats) -> bool:
    """The source is moved to the last census at its own rate or, if it has one figure, at the censuses'."""
    counted, allowed = base.people[area, -1], TOLERANCE + YEARLY_TOLERANCE * max(when[0], 0)
    with np.errstate(over="ignore"):
        if len(stated) > 1:
            at_census = interpolate(when, stated[None], np.zeros(1))[0, 0]
        elif len(base.times) > 1 and counted and base.people[area, -2]:
            at_census = stated[0] * (counted / base.people[area, -2]) ** (when[0] / base.times[-2])
        else:
            return False
    return bool(abs(at_census - counted) > allowed * counted)
