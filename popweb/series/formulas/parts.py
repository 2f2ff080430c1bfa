"""The part of an area's people in each area of another day, as in `methods.interpolation.division`."""

import datetime as dt

from django.utils.translation import gettext as _

from methods.interpolation.division import Destination, Passage, Term
from methods.interpolation.groups import Group, Stage
from popweb.results.expression import ONE, Formula, absolute, product, total
from popweb.series.formulas.curves import Curves
from popweb.series.formulas.outside import OutsideShares
from popweb.series.formulas.sheet import checked, fixed


class Parts:
    def __init__(self, curves: Curves) -> None:
        self.curves, self.changes, history = curves, curves.changes, curves.history
        self._outside = [OutsideShares(curves, outside) for outside in (history.before, history.after)]
        self._parts: dict[tuple[Destination, int], Formula] = {}
        self._weights: dict[Destination, tuple[list[Formula], Formula]] = {}
        self._shares: dict[Destination, dict[int, float]] = {}

    def shares(self, destination: Destination) -> dict[int, float]:
        if destination not in self._shares:
            self._shares[destination] = destination.shares
            self.changes.budget.spend(len(self._shares[destination]))
        return self._shares[destination]

    def of(self, destination: Destination, area: int) -> Formula:
        """Without recursion, since a chain of changes may be long."""
        pending = [destination]
        while pending:
            last = pending[-1]
            if self._known(last, area):
                pending.pop()
                continue
            self.changes.budget.spend(len(last.terms))
            onward = [term.destination for term in last.terms if area in self.shares(term.destination)]
            if unknown := [each for each in onward if not self._known(each, area)]:
                pending += unknown
            else:
                self._parts[last, area] = self._part(last, area)
        return self._known(destination, area) or ONE

    def _known(self, destination: Destination, area: int) -> Formula | None:
        return ONE if len(self.shares(destination)) == 1 else self._parts.get((destination, area))

    def _part(self, destination: Destination, area: int) -> Formula:
        if len(destination.terms) == 1:
            return self.of(destination.terms[0].destination, area)
        if destination not in self._weights:
            weights = [self._weight(destination, term) for term in destination.terms]
            self._weights[destination] = weights, total(weights)
        weights, together = self._weights[destination]
        reaching = [
            product(weight, self.of(term.destination, area))
            for weight, term in zip(weights, destination.terms, strict=True)
            if area in self.shares(term.destination)
        ]
        part = checked(total(reaching) / together, self.shares(destination)[area])
        return self.changes.part(part, _day_of(destination), destination.area, area)

    def _weight(self, destination: Destination, term: Term) -> Formula:
        basis, group, found = term.basis, destination.group, None
        if group and isinstance(basis, Stage):
            ends = self.curves.solve(group).stages[basis.area, basis.period]
            found = ends.share or ends.start
        elif group and isinstance(basis, int):
            moved = self.curves.solve(group).moved[basis]
            found = absolute(moved) if moved.value < 0 else moved
        elif isinstance(basis, Group):
            found = self.curves.solve(basis).parts.get(destination.area)
        elif isinstance(basis, Passage):
            is_after = destination.day > self.curves.censuses[0].toordinal()
            found = self._outside[is_after].of(destination.day, destination.area).get(basis.area)
        return found or self.changes.write(
            _("Weight of the people passed on"),
            fixed(term.weight),
            _day_of(destination),
            destination.area,
            term.destination.area,
        )


def _day_of(destination: Destination) -> dt.date | None:
    """None where an area is divided at a census, and not by an event."""
    return dt.date.fromordinal(destination.day) if destination.day else None
