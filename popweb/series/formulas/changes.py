"""The working of boundary changes, a line for each step."""

import datetime as dt
from collections import defaultdict
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.boundaries.placement import Placement
from methods.boundaries.transfers import peel
from methods.interpolation.groups import Group, Stage
from popweb.results.expression import ONE, Formula, exp, total, whole
from popweb.results.tables import Column, Kind, Marked
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.budget import CELL, Budget
from popweb.series.formulas.counts import Counts
from popweb.series.formulas.sheet import Sheet, checked, fixed, in_years

_DATE, _VALUE = 3, 4


class StageEnds(NamedTuple):
    """What a stage's curve runs between."""

    start: Formula
    end: Formula
    since: Formula
    until: Formula
    #: The area's share of these people; None if they are all its own.
    share: Formula | None


class Solved(NamedTuple):
    moved: list[Formula]
    #: By area and period.
    stages: dict[tuple[int, int], StageEnds]
    #: Where stated shares divide the opening counts: each area's people in this group.
    parts: dict[int, Formula]


class ChangeWorking:
    def __init__(self, basis: FormulaBasis, counts: Counts) -> None:
        self.basis, self.counts, self.history = basis, counts, basis.working.history
        self.sheet = Sheet(
            _("Steps"),
            _("Dates in years, and the working of boundary changes"),
            _(
                "Areas linked by changes grow as one group, and each holds a share of it. "
                "Shaded numbers are solved by popweb and do not follow the counts."
            ),
            [
                Column(_("Step"), Kind.PROSE),
                Column(_("Area"), Kind.NAME),
                Column(_("To area"), Kind.NAME),
                Column(_("Date"), Kind.DATE),
                Column(_("Value"), Kind.PRECISE),
            ],
            frozen=0,
        )
        self._years: dict[dt.date, Formula] = {}
        self.budget = Budget()
        self.interval = {group: k for k, groups in enumerate(self.history.groups) for group in groups}
        self.interval |= {group.linked: k for group, k in self.interval.items() if group.linked}
        self._solved: dict[Group, Solved] = {}
        for date in self.history.territory.dates:
            self.years(date)

    def write(self, step: str, value: Formula | float | Marked, date: dt.date | None, *rows: int) -> Formula:
        self.budget.spend(CELL)
        labels = [*map(self.basis.label, rows), "", ""]
        return self.sheet.put(self.sheet.add(step, labels[0], labels[1], date), _VALUE, value)

    def years(self, date: dt.date) -> Formula:
        if date not in self._years:
            address = self.sheet.address(len(self.sheet.rows), _DATE)
            self._years[date] = self.write(
                _("Date in years"), in_years(date, address, self.basis.day_count), date
            )
        return self._years[date]

    def solve(self, group: Group) -> Solved:
        if group not in self._solved:
            self.sheet.add()
            self._solved[group] = (
                self._with_stated_people(group) if group.stated else self._with_shares(group)
            )
        return self._solved[group]

    def _with_shares(self, group: Group) -> Solved:
        """Sadinle's method, as in `methods.interpolation.groups`."""
        interval = self.interval[group]
        (start, opening), (end, closing) = (
            self._shares(dict(counts), interval + side)
            for side, counts in enumerate((group.start, group.end))
        )
        pairs = [(p.event.origin, p.event.target) for p in group.placements]
        unmet = {area: closing.get(area) or whole(0) for pair in pairs for area in pair}
        for area, share in opening.items():
            unmet[area] = unmet[area] - share if area in closing else -share
        found: dict[int, Formula] = {}
        # With a cycle there is no formula: the amounts are the least that fit.
        for index, area in peel(pairs) if len(pairs) < len(unmet) else enumerate([-1] * len(pairs)):
            origin, target = pairs[index]
            amount = None if area < 0 else unmet[area] if area == target else -unmet[area]
            found[index] = self.write(
                _("Share of the group that is moved"),
                checked(amount, group.moved[index]),
                dt.date.fromordinal(group.placements[index].day),
                *pairs[index],
            )
            unmet[origin], unmet[target] = unmet[origin] + found[index], unmet[target] - found[index]
        moved = [found[index] for index in range(len(pairs))]
        return Solved(moved, self.stages(group, (start, end), opening, closing, moved), {})

    def stages(
        self,
        group: Group,
        counts: tuple[Formula, Formula],
        opening: dict[int, Formula],
        closing: dict[int, Formula],
        moved: list[Formula],
    ) -> dict[tuple[int, int], StageEnds]:
        """From the group's counts, its areas' shares at each census and the shares that its events move."""
        interval, changes = self.interval[group], _changes(group, moved)
        since, until = map(self.years, self.history.territory.dates[interval : interval + 2])
        stages, held = {}, dict(opening)
        for stage in sorted(group.stages, key=lambda stage: stage.period):
            if stage.until == len(group.days) - 1:
                share = closing[stage.area]
            elif stage.period:
                reached = _after_events(held.get(stage.area), changes[stage.area, stage.period])
                share = self.write(
                    _("Share of the group from this day"),
                    checked(reached, stage.size),
                    _first_day(group, stage),
                    stage.area,
                )
            else:
                share = opening[stage.area]
            held[stage.area] = share
            stages[stage.area, stage.period] = StageEnds(*counts, since, until, share)
        return stages

    def _shares(self, counts: dict[int, float], census: int) -> tuple[Formula, dict[int, Formula]]:
        date, people = self.history.territory.dates[census], sum(counts.values())
        together = self.write(
            _("Count of the whole group"), self.counts.of(list(counts), census, people), date
        )
        shares = {}
        for area, count in counts.items():
            counted = self.counts.of([area], census, count)
            share = counted / together if isinstance(counted, Formula) else None
            shares[area] = self.write(
                _("Share of the group at the census"),
                checked(share, count / people if people else 1 / len(counts)),
                date,
                area,
            )
        return together, shares

    def _with_stated_people(self, group: Group) -> Solved:
        interval = self.interval[group]
        moved = list(map(self.stated_people, group.placements))
        changes = _changes(group, moved)
        stages: dict[tuple[int, int], StageEnds] = {}
        held: dict[int, Formula] = {}
        for stage in sorted(group.stages, key=lambda stage: stage.period):
            area, last = stage.area, dt.date.fromordinal(group.days[stage.until])
            first = _first_day(group, stage) if stage.period else self.history.territory.dates[interval]
            since, until = self.years(first), self.years(last)
            if stage.period:
                size = checked(_after_events(held.get(area), changes[area, stage.period]), stage.size)
            else:
                size = self.counts.of([area], interval, stage.size)
            start = self.write(_("People from this day"), size, first, area)
            end: Formula | Marked
            if stage.slope:
                end = fixed(stage.size + stage.slope * (until.value - since.value))
            else:
                rate = self.write(_("Own growth rate that fits the counts"), fixed(stage.rate), None, area)
                end = start * exp(rate * (until - since))
            held[area] = self.write(_("People just before this day"), end, last, area)
            stages[area, stage.period] = StageEnds(start, held[area], since, until, None)
        return Solved(moved, stages, {})

    def stated_people(self, placement: Placement) -> Formula:
        return self._of_event(_("People moved, as stated"), placement.event.people or 0, placement)

    def stated_share(self, placement: Placement) -> Formula:
        return self._of_event(_("Share moved, as stated"), placement.event.share or 0, placement)

    def share_moved(self, share: Formula, expected: float, placement: Placement) -> Formula:
        step = _("Share of the area that passes to the other")
        return self._of_event(step, checked(share, expected), placement)

    def _of_event(self, step: str, value: Formula | float | Marked, placement: Placement) -> Formula:
        event = placement.event
        return self.write(step, value, dt.date.fromordinal(placement.day), event.origin, event.target)

    def part(self, part: Formula | Marked, date: dt.date | None, area: int, other: int) -> Formula:
        if part is ONE:
            return ONE
        return self.write(_("Part of its people that is in the other area"), part, date, area, other)

    def between(self, ends: StageEnds, date: dt.date) -> Formula:
        """A whole group's people on a day."""
        elapsed = (self.years(date) - ends.since) / (ends.until - ends.since)
        if self.history.straight or not ends.start.value or not ends.end.value:
            return ends.start + (ends.end - ends.start) * elapsed
        return ends.start * (ends.end / ends.start) ** elapsed


def _first_day(group: Group, stage: Stage) -> dt.date:
    return dt.date.fromordinal(group.days[stage.period])


def _changes(group: Group, moved: list[Formula]) -> dict[tuple[int, int], list[tuple[int, Formula]]]:
    """By area and period: what the events that open it bring, and with -1 take."""
    changes = defaultdict(list)
    for period in range(1, len(group.days) - 1):
        for index in group.events_on(period):
            event = group.placements[index].event
            changes[event.target, period].append((1, moved[index]))
            changes[event.origin, period].append((-1, moved[index]))
    return changes


def _after_events(before: Formula | None, changes: list[tuple[int, Formula]]) -> Formula:
    """What an area holds once the events that open its stage have taken place."""
    held = total([*([before] if before else []), *(amount for sign, amount in changes if sign > 0)])
    for sign, amount in changes:
        if sign < 0:
            held -= amount
    return held
