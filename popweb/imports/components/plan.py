"""The file's components against those that are stored, and saving the difference."""

import datetime as dt
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.areas import Areas
from popweb.imports.by_area import stored_areas
from popweb.imports.components.plain import ROLES
from popweb.imports.components.rows import Period, read_periods
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.report import Report
from popweb.imports.writer import Writer
from popweb.lib.formats import number
from popweb.lib.lists import lists_by_key
from popweb.registry.models import Component, Dataset
from popweb.registry.models.components import components_in, migration_problem
from popweb.tabular.grid import cell_name

Key = tuple[str, dt.date, dt.date]
_DAY = dt.timedelta(days=1)
#: The figures of each component. A file that gives one of them replaces them all.
_FIGURES = {
    "births": ["births"],
    "deaths": ["deaths"],
    "migration": ["immigrants", "emigrants", "net_migration"],
}


def plan_components(reading: Reading, dataset: Dataset, source: str) -> Plan:
    report = reading.report
    areas = stored_areas(reading, dataset, ("start", "period"), ("end", "period"), Component.FIGURES)
    new = _checked(
        [period for table in reading.tables for period in read_periods(reading, table, areas)], report
    )
    ids, stored = {}, {}
    rows = Component.objects.filter(area__dataset=dataset)
    for pk, code, start, end, *figures in rows.values_list(
        "id", "area__code", "start", "end", *Component.FIGURES
    ):
        ids[code, start, end] = pk
        stored[code, start, end] = Period(
            code, start, end, dict(zip(Component.FIGURES, figures, strict=True))
        )
    merged = _laid_over(new, stored)
    _warn_of_holes(merged.values(), {code for code, _start, _end in new}, areas, report)

    added = sorted(merged.keys() - stored.keys())
    changed = sorted(key for key, old in stored.items() if old.figures != merged[key].figures)
    removed = {key for key in changed if not components_in(merged[key].figures)}
    differences = [
        Difference(
            f"{areas.label(key[0])}, {key[1]} – {key[2]}",
            _describe(stored[key]),
            _describe(merged[key]) or _("removed, as the file has other periods"),
            merged[key].ref,
        )
        for key in changed
        if any(old not in (None, merged[key].figures[name]) for name, old in stored[key].figures.items())
    ]

    def save(writer: Writer) -> None:
        writer.delete(Component, sorted(ids[key] for key in removed))
        updated = [(ids[key], *merged[key].figures.values()) for key in changed if key not in removed]
        writer.update(Component, Component.FIGURES, updated)
        inserted = ((areas.stored[k[0]].id, str(k[1]), str(k[2]), *merged[k].figures.values()) for k in added)
        writer.insert(Component, ["area_id", "start", "end", *Component.FIGURES], inserted)

    shown = [name for name in Component.FIGURES if reading.having(name)]
    sample = [
        [areas.label(period.code), period.start, period.end, *(period.figures[name] for name in shown)]
        for period in list(new.values())[:SAMPLE_ROWS]
    ]
    header = [_("Area"), *(str(ROLES[role]) for role in ("start", "end", *shown))]
    unchanged = len(new.keys() - {*added, *changed})
    return Plan(
        save=save,
        tallies=[Tally(_("Periods"), len(added), len(changed) - len(removed), len(removed), unchanged)],
        differences=differences,
        exhibits=[Exhibit(_("Some rows, as they were read"), header, sample)] if sample else [],
    )


def _describe(period: Period) -> str:
    given = ((name, figure) for name, figure in period.figures.items() if figure is not None)
    return "; ".join(f"{ROLES[name]} {number(figure)}" for name, figure in given)


def _neighbours(periods: Iterable[Period]) -> Iterator[tuple[str, Period, Period]]:
    """A component, the period of an area that has reached furthest with it, and the next that gives it."""
    furthest: dict[tuple[str, str], Period] = {}
    for period in sorted(periods, key=lambda period: period[:3]):
        for component in sorted(components_in(period.figures)):
            before = furthest.setdefault((period.code, component), period)
            if before is not period:
                yield component, before, period
            if period.end > before.end:
                furthest[period.code, component] = period


def _checked(periods: list[Period], report: Report) -> dict[Key, Period]:
    """Rows of one period that give different components are joined."""
    for period in periods:
        if problem := migration_problem(period.figures):
            report.error("%(text)s", period.ref, text=problem)
    overlaps = {
        after.ref: before
        for _component, before, after in _neighbours(periods)
        if after.start <= before.end and before[:4] != after[:4]
    }
    for ref, before in overlaps.items():
        report.error(
            _(
                "This period overlaps the one in %(cell)s, from %(first)s to %(last)s, so some people would "
                "be counted twice. A period includes its last day."
            ),
            ref,
            cell=cell_name(before.ref) if before.ref else "",
            first=before.start,
            last=before.end,
        )
    joined: dict[Key, Period] = {}
    for period in periods:
        joined[period[:3]] = _with(joined.get(period[:3], period), period)
    return joined


def _replaced_by(period: Period) -> list[str]:
    return [name for component in components_in(period.figures) for name in _FIGURES[component]]


def _with(old: Period, new: Period) -> Period:
    given = {name: new.figures[name] for name in _replaced_by(new)}
    return new._replace(figures=old.figures | given)


def _laid_over(new: dict[Key, Period], stored: dict[Key, Period]) -> dict[Key, Period]:
    """A stored period keeps the components that the file does not give for any of its days."""
    by_area = lists_by_key((period.code, period) for period in new.values())
    merged = dict(new)
    for key, old in timed(stored.items()):
        rivals = [p for p in by_area.get(old.code, ()) if p.start <= old.end and old.start <= p.end]
        lost = [name for rival in rivals for name in _replaced_by(rival)]
        kept = old._replace(figures=old.figures | dict.fromkeys(lost), ref=rivals[0].ref if rivals else None)
        merged[key] = _with(kept, new[key]) if key in new else kept
    return merged


def _warn_of_holes(periods: Iterable[Period], codes: set[str], areas: Areas, report: Report) -> None:
    for _component, before, after in _neighbours(period for period in periods if period.code in codes):
        if after.start - before.end > _DAY:
            report.warn(
                _("The periods of %(area)s leave a hole from %(first)s to %(last)s."),
                after.ref or before.ref,
                area=areas.label(after.code),
                first=before.end + _DAY,
                last=after.start - _DAY,
            )
