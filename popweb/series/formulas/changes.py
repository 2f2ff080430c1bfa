"""The working of boundary changes, a line for each step."""

import datetime as dt
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.boundaries.transfers import peel
from methods.interpolation.division import Destination, Term
from methods.interpolation.groups import Group, Stage
from popweb.results.expression import Formula, absolute, exp, total, whole
from popweb.results.tables import Column, Kind, Marked
from popweb.series.formulas.basis import FormulaBasis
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
        self._interval = {group: k for k, groups in enumerate(self.history.groups) for group in groups}
        self._solved: dict[Group, Solved] = {}
        self._parts: dict[tuple[Destination, int], Formula] = {}
        for date in self.history.territory.dates:
            self.years(date)

    def write(self, step: str, value: Formula | float | Marked, date: dt.date | None, *rows: int) -> Formula:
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
        interval = self._interval[group]
        dates = self.history.territory.dates[interval : interval + 2]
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

        stages, held = {}, dict(opening)
        for stage in sorted(group.stages, key=lambda stage: stage.period):
            if stage.until == len(group.days) - 1:
                share = closing[stage.area]
            elif stage.period:
                reached = _after_events(group, stage, held.get(stage.area), moved)
                share = self.write(
                    _("Share of the group from this day"),
                    checked(reached, stage.size),
                    _first_day(group, stage),
                    stage.area,
                )
            else:
                share = opening[stage.area]
            held[stage.area] = share
            stages[stage.area, stage.period] = StageEnds(
                start, end, self.years(dates[0]), self.years(dates[1]), share
            )
        return Solved(moved, stages)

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
        interval = self._interval[group]
        moved = [
            self.write(
                _("People moved, as stated"),
                people,
                dt.date.fromordinal(p.day),
                p.event.origin,
                p.event.target,
            )
            for p, people in zip(group.placements, group.moved, strict=True)
        ]
        stages: dict[tuple[int, int], StageEnds] = {}
        held: dict[int, Formula] = {}
        for stage in sorted(group.stages, key=lambda stage: stage.period):
            area, last = stage.area, dt.date.fromordinal(group.days[stage.until])
            first = _first_day(group, stage) if stage.period else self.history.territory.dates[interval]
            since, until = self.years(first), self.years(last)
            if stage.period:
                size = checked(_after_events(group, stage, held.get(area), moved), stage.size)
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
        return Solved(moved, stages)

    def part(self, destination: Destination, today: int) -> Formula | None:
        """The part of an area's people that ends in one of today's areas. None stands for all of them."""
        if not destination.terms or len(destination.shares) == 1:
            return None
        if (destination, today) not in self._parts:
            weights = [self._weight(destination, term) for term in destination.terms]
            reaching = []
            for weight, term in zip(weights, destination.terms, strict=True):
                if today in term.destination.shares:
                    onward = self.part(term.destination, today)
                    reaching.append(weight * onward if onward else weight)
            self._parts[destination, today] = self.write(
                _("Part of its people, before this day, that ends in the latest area"),
                checked(total(reaching) / total(weights), destination.shares[today]),
                _day_of(destination),
                destination.area,
                today,
            )
        return self._parts[destination, today]

    def _weight(self, destination: Destination, term: Term) -> Formula:
        if destination.group and isinstance(term.basis, Stage):
            ends = self.solve(destination.group).stages[term.basis.area, term.basis.period]
            return ends.share or ends.start
        if destination.group and isinstance(term.basis, int):
            moved = self.solve(destination.group).moved[term.basis]
            return absolute(moved) if moved.value < 0 else moved
        return self.write(
            _("Weight of the people passed on"),
            fixed(term.weight),
            _day_of(destination),
            destination.area,
            term.destination.area,
        )


def _day_of(destination: Destination) -> dt.date | None:
    """None where an area is divided because a census counts it by parts, and not by an event."""
    return dt.date.fromordinal(destination.day) if destination.day else None


def _first_day(group: Group, stage: Stage) -> dt.date:
    return dt.date.fromordinal(group.days[stage.period])


def _after_events(group: Group, stage: Stage, before: Formula | None, moved: list[Formula]) -> Formula:
    """What an area holds once the events that open its stage have taken place."""
    events = [(group.placements[index].event, moved[index]) for index in group.events_on(stage.period)]
    held = total([*([before] if before else []), *(amount for e, amount in events if e.target == stage.area)])
    for event, amount in events:
        if event.origin == stage.area:
            held -= amount
    return held
