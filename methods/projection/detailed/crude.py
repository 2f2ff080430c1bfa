"""Crude rates of birth, death and migration (Granados 1987, I.C.1)."""

import datetime as dt

import numpy as np

from methods.controls.sparse_cells import Cells, keyed, sums
from methods.core.arrays import Floats, ratio
from methods.core.declarations import gettext_noop as _
from methods.interpolation.registers import Periods
from methods.projection.base import interpolate
from methods.projection.detailed.evidence import COMPONENTS, Known, Path
from methods.projection.detailed.model import Lacking, Model, compounded
from methods.projection.errors import Reason
from methods.projection.method import GRANADOS, Family, Method, Outcome

#: The rates are those of the periods that reach into so many years before the last census.
YEARS = 5
STATED = ("crude_birth_rate", "crude_death_rate", "crude_migration_rate")
_DAYS = 365.25


def crude_rates(known: Known) -> Floats:
    """Areas x (births, deaths, net migration), per 1,000 and year. NaN where none is registered."""
    events = known.evidence.components
    assert events is not None
    return np.column_stack(
        [_rate(known, periods) for periods in (events.births, events.deaths, events.net_migration)]
    )


def _rate(known: Known, periods: Periods) -> Floats:
    """Over the person-years of the periods since the area's last change of territory, up to the census."""
    base, census, recasting = known.base, known.censuses.dates[-1].toordinal(), known.recasting
    history, links = known.censuses.working.original, recasting.links
    changed = np.zeros(recasting.size, dtype=np.int64)
    for placement in history.applied:
        rows = set(history.territory.tree.borders_between(*placement.event[1:3]))
        rows -= set(placement.event[1:3]) if placement.event.kind == "recode" else set()
        np.maximum.at(changed, recasting.same[list(rows)], placement.day)
    counted = recasting.rows_among(history.totals.present[:, -1])[periods.area]
    used = np.flatnonzero(
        (counted >= 0)
        & (changed[recasting.same[periods.area]] <= periods.start)
        & (periods.start < census)
        & (periods.stop > census - YEARS * _DAYS + 2)
    )
    # Each period counts towards the areas of the map in the shares in which they hold its area's people.
    larger = known.rows[~base.lowest]
    by_origin = Cells.summing(
        keyed(np.append(links.origin, larger), known.place[np.append(links.target, larger)]),
        np.append(links.share, np.ones(len(larger))),
    )
    period, link = by_origin.of_owners(counted[used])
    period, area, share = used[period], by_origin.label[link], by_origin.value[link]
    start, stop = periods.start[period], periods.stop[period]
    middles, middle = np.unique((start + stop) // 2, return_inverse=True)
    times = np.array([known.years_after(dt.date.fromordinal(day)) for day in middles.tolist()])
    people = base.people[area, -1]
    if len(base.times) > 1:
        people = interpolate(base.times, base.people, times)[area, middle].clip(0)
    part = ratio(share * history.totals.summed[counted[period], -1], base.people[area, -1])
    people = people * np.where(recasting.changed[known.rows[area]], np.nan_to_num(part), 1)
    lived = sums(area, people * (stop - start) / _DAYS, len(base.tree))
    return 1000 * ratio(sums(area, share * periods.people[period], len(base.tree)), lived)


def crude_components(known: Known) -> Model:
    """r = (b - d + m)/1000. Each is held, or goes straight to the values stated for the area or above it."""
    components = [
        _paths(known, name, rates) for name, rates in zip(STATED, crude_rates(known).T, strict=True)
    ]
    if not set(np.flatnonzero(known.base.lowest).tolist()).intersection(*components):
        raise Lacking(Reason.NO_AREA_HAS_INPUTS, COMPONENTS)

    def rates_at(years: Floats) -> Floats:
        births, deaths, migration = (
            known.table({area: path.held(years) for area, path in paths.items()}, len(years))
            for paths in components
        )
        return (births - deaths + migration) / 1000

    return Model(known.base, lambda ahead: Outcome(compounded(known.last, rates_at, ahead)))


def _paths(known: Known, name: str, registered: Floats) -> dict[int, Path]:
    stated, paths = known.paths(name), {}
    for area, rate in enumerate(registered.tolist()):
        lineage = known.base.tree.lineage(area)
        times, values = next(
            (stated[above] for above in lineage if above in stated), Path(np.empty(0), np.empty(0))
        )
        if not np.isnan(rate):
            times, values = np.append(0, times[times > 0]), np.append(rate, values[times > 0])
        if len(times):
            paths[area] = Path(times, values)
    return paths


CRUDE_COMPONENTS = Method(
    "crude-components", _("Crude components"),
    _("The last five years' rates of birth, death and migration continue, or move to values you state."),
    GRANADOS, family=Family.DEMOGRAPHIC, counts=1, model=crude_components,
    needs=(COMPONENTS,), optional=STATED,
)  # fmt: skip
