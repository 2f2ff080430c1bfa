"""The sheet of counts that every formula leads back to."""

import math
from collections import defaultdict

from django.utils.translation import gettext as _

from methods.boundaries.restorations import Restoration
from methods.core.dates import ordinals
from popweb.inputs.corrections import figures_name
from popweb.inputs.tables import counted_areas, counts_table
from popweb.results.expression import Formula, rounded, total, whole
from popweb.results.tables import Kind, Mark, Marked
from popweb.series.formulas.basis import FormulaBasis
from popweb.series.formulas.outline import FIRST_DATE, Outline
from popweb.series.formulas.sheet import checked, fixed


class Counts:
    def __init__(self, basis: FormulaBasis) -> None:
        self.basis, history = basis, basis.working.original
        geography, totals = basis.inputs.geography, history.totals
        plain = counts_table(basis.inputs, history, basis.used)
        note = _(
            "The formulas start here. Change a count, and the figures follow, within the limits in the notes."
        )
        if basis.inputs.corrections:
            note = f"{figures_name(basis.inputs)} {note}"
        self.sheet = sheet = Outline(
            plain.name,
            plain.title,
            f"{note} {plain.note}",
            history.territory.dates,
            Kind.PEOPLE,
            geography.tree,
        )
        areas = counted_areas(history, basis.used)
        for area in areas:
            sheet.add_area(area, geography.codes[area], geography.names[area])
        for area in reversed(areas):
            for census, count in enumerate(totals.given[area].tolist()):
                column = FIRST_DATE + census
                if not math.isnan(count):
                    sheet.set(area, column, fixed(count) if totals.filled[area, census] else count)
                elif children := sheet.children(area, column):
                    sheet.set(area, column, Marked(sheet.sum_of(children, column), Mark.STRONG))
        #: By row and census: the estimates of restored areas that its count gains, or with -1 loses.
        self._restored: dict[tuple[int, int], list[tuple[int, Formula]]] = defaultdict(list)
        for restoration in basis.working.view.undone:
            if restoration.within and basis.used[restoration.merger.event.origin]:
                self._add_restored(restoration)

    def _add_restored(self, restoration: Restoration) -> None:
        """A line for its people at the censuses that counted it inside another area."""
        ended, sheet, tree = restoration.merger.event.origin, self.sheet, self.basis.inputs.geography.tree
        name = _("%(area)s, estimated while merged") % {"area": self.basis.name(ended)}
        line, days = (
            sheet.add(self.basis.code(ended), name),
            ordinals(self.basis.inputs.territory.dates).tolist(),
        )
        lowest = self.basis.working.original.totals.lowest

        def linked(census: int) -> Formula:
            areas = [area for area in restoration.linked if lowest[area, census]]
            return total([sheet.at(area, FIRST_DATE + census) for area in areas])

        shares = [
            (days[census], self._adjusted([area], census, self._given([area], census)) / linked(census))
            for census, area in restoration.known
        ]
        (since, first), (until, last) = shares[0], shares[-1]
        for census, host in restoration.within.items():
            share = first
            if until > since:
                share += (last - first) * whole(days[census] - since) / whole(until - since)
            people = checked(rounded(share * linked(census)), restoration.people[census].item())
            cell = sheet.put(line, FIRST_DATE + census, people)
            for area in tree.borders_between(ended, host):
                self._restored[area, census].append((1 if area in tree.lineage(ended) else -1, cell))

    def of(self, rows: list[int], census: int, expected: float, as_given: bool = False) -> Formula | Marked:
        """The count of some rows of the working: that of the lowest areas in them, or else `as_given`."""
        if not as_given and (lowest := self.summed(rows, census)).value == expected:
            return lowest
        return checked(self._adjusted(rows, census, self._given(rows, census)), expected)

    def summed(self, rows: list[int], census: int) -> Formula:
        """The counts of the lowest areas in these rows."""
        counts = [self._lowest(area, FIRST_DATE + census) for area in self._counted(rows, census)]
        return self._adjusted(rows, census, total(counts))

    def _given(self, rows: list[int], census: int) -> Formula:
        return total([self.sheet.at(area, FIRST_DATE + census) for area in self._counted(rows, census)])

    def _counted(self, rows: list[int], census: int) -> list[int]:
        areas = (area for row in rows for area in self.basis.areas[row])
        return [area for area in areas if self.sheet.has(area, FIRST_DATE + census)]

    def _adjusted(self, rows: list[int], census: int, count: Formula) -> Formula:
        for sign, estimate in (each for row in rows for each in self._restored.get((row, census), ())):
            count = count + estimate if sign > 0 else count - estimate
        return count

    def _lowest(self, area: int, column: int) -> Formula:
        children = self.sheet.children(area, column)
        if not children:
            return self.sheet.at(area, column)
        if any(self.sheet.children(child, column) for child in children):
            return total([self._lowest(child, column) for child in children])
        return self.sheet.sum_of(children, column)
