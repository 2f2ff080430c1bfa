"""Reading a register whose rows are versions of areas, which numbered changes end and begin."""

from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.pairs import (
    Pair,
    Unit,
    day_after,
    read_days,
    read_labels,
    read_units,
    require,
)
from popweb.imports.kind import Reading
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.lib.lists import lists_by_key
from popweb.tabular.grid import Ref


class Version(NamedTuple):
    unit: Unit
    first_day: str
    last_day: str
    opened_by: str
    closed_by: str
    ref: Ref


def read_versions(reading: Reading, table: Table, counted: Counted) -> list[Version]:
    require(reading, "code", "first_day", "opened_by", "closed_by")
    column = reading.having("code")[0]
    rows = zip(
        read_units(reading, table, counted),
        read_days(reading, table, "first_day"),
        read_days(reading, table, "last_day"),
        read_labels(reading, table, "opened_by"),
        read_labels(reading, table, "closed_by"),
        (table.ref(position, column) for position in range(len(table.body))),
        strict=True,
    )
    return [Version(*row) for row in rows]


def pair_versions(versions: list[Version], counted: Counted, report: Report) -> list[Pair]:
    """A pair from each version to those that follow it, passing over any that end on the day they begin."""
    opened = lists_by_key((version.opened_by, version) for version in versions)
    closed = lists_by_key((version.closed_by, version) for version in versions if version.closed_by)
    dates = _dates(opened, closed)
    for version in versions:
        if version.unit.code in counted and (version.last_day or version.closed_by):
            _check_end(version, opened, dates, counted, report)
    following: dict[Version, list[Version]] = {}
    for number, olds in closed.items():
        news = opened.get(number, [])
        following |= _follow(olds, news)
        if dates[number] > counted.dates[0].isoformat():
            _warn_of_doubts(dates[number], olds, news, counted, report)

    pairs = []
    for old in timed(following):
        date = dates[old.closed_by]
        if dates.get(old.opened_by) == date:
            continue
        pending, seen = list(following[old]), {old}
        while pending:
            if (new := pending.pop()) in seen:
                continue
            seen.add(new)
            if dates.get(new.closed_by) == date:
                pending += following[new]
            else:
                pairs.append(Pair(date, old.unit, new.unit, old.ref))
    return pairs


def _check_end(
    version: Version, opened: Container[str], dates: dict[str, str], counted: Counted, report: Report
) -> None:
    area = counted.areas.label(version.unit.code)
    if not version.closed_by or version.closed_by not in opened:
        wording = _("This version of %(area)s ends, but no version follows it, so the change is left out.")
        report.warn(wording, version.ref, area=area)
    elif not dates[version.closed_by]:
        report.error(
            _("This version of %(area)s ends, but has no last day. Give it one."), version.ref, area=area
        )


def _dates(opened: dict[str, list[Version]], closed: dict[str, list[Version]]) -> dict[str, str]:
    """The day from which each change holds. Most lists give a version's last day, and some the day after."""
    ends = {number: max(old.last_day for old in olds) for number, olds in closed.items()}
    starts = {number: max((new.first_day for new in opened.get(number, [])), default="") for number in closed}
    gaps = Counter(ends[number] < starts[number] for number in closed)
    after = day_after if gaps[True] >= gaps[False] else str
    return {number: max(starts[number], after(ends[number])) for number in closed}


def _follow(olds: list[Version], news: list[Version]) -> dict[Version, list[Version]]:
    """Between two areas that both go on, a list does not say which way anything passed."""
    kept = {old.unit.code for old in olds} & {new.unit.code for new in news}
    by_name = {new.unit.name: new for new in news if new.unit.name}
    if len(olds) == len(news) == len(by_name) and {old.unit.name for old in olds} == by_name.keys():
        # One change may renumber many areas.
        return {old: [by_name[old.unit.name]] for old in olds}
    return {
        old: [new for new in news if old.unit.code == new.unit.code or {old.unit.code, new.unit.code} - kept]
        for old in timed(olds)
    }


def _warn_of_doubts(
    date: str, olds: list[Version], news: list[Version], counted: Counted, report: Report
) -> None:
    after = {new.unit.code: new.unit for new in news}
    kept = [old for old in olds if old.unit.code in after]
    # Nor does one that renames or moves many areas pass anything between them.
    unexplained = [old.unit.code for old in kept if old.unit == after[old.unit.code]]
    if len(kept) > 1 and any(code in counted for code in unexplained):
        report.warn(
            _(
                "On %(date)s land passed between %(areas)s, but the list does not say which way or with how "
                "many people, so that is left out. If people moved, record a transfer."
            ),
            kept[0].ref,
            date=date,
            areas=", ".join(counted.areas.label(old.unit.code) for old in kept),
        )
