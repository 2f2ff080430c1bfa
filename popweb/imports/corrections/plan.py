"""Reading a table of corrections, and saving what differs from those that are stored."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.growth.corrections import MAX_OMISSION
from popweb.imports.areas import Areas
from popweb.imports.by_area import by_key, read_areas, read_figures, stored_areas
from popweb.imports.corrections.plain import FIGURES, ROLES, no_source
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.table import Table
from popweb.imports.values import read_dates
from popweb.imports.writer import Writer
from popweb.lib.formats import number
from popweb.registry.models import Census, Correction, Dataset
from popweb.registry.models.corrections import areas_counted
from popweb.tabular.cells.dates import When
from popweb.tabular.cells.numbers import gap_in, readings
from popweb.tabular.grid import Percent, Ref, text_of

#: If no rate is above this, they may be fractions: 0.03 for 3%.
_SUSPICIOUSLY_SMALL = 0.3


class Figure(NamedTuple):
    rate: float | None
    population: int | None

    def __str__(self) -> str:
        return number(self.population) if self.rate is None else f"{number(self.rate, 4)} %"


def plan_corrections(reading: Reading, dataset: Dataset, source: str) -> Plan:
    report, areas = reading.report, stored_areas(reading, dataset, ("date",), FIGURES)
    censuses = list(Census.objects.filter(source__dataset=dataset, source__name=source))
    if not censuses:
        raise report.stop(no_source(), source=source)
    read = (row for table in reading.tables for row in _rows(reading, table, areas, censuses))
    new = by_key(read, _("%(cell)s has another correction for this area and census. Keep one."), report)
    if 0 < max((abs(figure.rate or 0) for figure, _ref in new.values()), default=0) < _SUSPICIOUSLY_SMALL:
        report.warn(
            _("The omission rates are very small. They are read as per cent: write 3 for three in a hundred.")
        )

    rows = Correction.objects.filter(census__in=censuses).values_list("census", "area__code", "id", *FIGURES)
    stored = {(census, code): (pk, Figure(rate, people)) for census, code, pk, rate, people in rows}
    added, updated, differences = [], [], []
    for (census, code), (figure, ref) in new.items():
        pk, old = stored.get((census.pk, code), (None, None))
        if old is None:
            added.append((census.pk, areas.stored[code].id, *figure))
        elif old != figure:
            updated.append((pk, *figure))
            differences.append(Difference(f"{areas.label(code)}, {census.date}", str(old), str(figure), ref))

    def save(writer: Writer) -> None:
        writer.update(Correction, FIGURES, updated)
        writer.insert(Correction, ["census_id", "area_id", *FIGURES], added)

    sample = [[areas.label(code), census.date, *figure] for (census, code), (figure, _ref) in new.items()]
    header = [_("Area"), *(str(ROLES[role]) for role in ("date", *FIGURES))]
    return Plan(
        save=save,
        tallies=[Tally(_("Corrections"), len(added), len(updated), 0, len(new) - len(added) - len(updated))],
        differences=differences,
        exhibits=[Exhibit(_("Some rows, as they were read"), header, sample[:SAMPLE_ROWS])] if sample else [],
    )


def _rows(
    reading: Reading, table: Table, areas: Areas, censuses: list[Census]
) -> Iterator[tuple[tuple[Census, str], Figure, Ref]]:
    report, column, counted = reading.report, reading.having("date")[0], cache(areas_counted)
    codes, dates = read_areas(reading, table, areas), read_dates(table, column, reading.layout, report)
    people = read_figures(reading, table, ("corrected_population",)).get("corrected_population")
    for position, (code, when) in timed(enumerate(zip(codes, dates, strict=True))):
        ref, errors = table.ref(position, column), len(report.errors)
        figure = Figure(_rate(reading, table, position), people[position] if people else None)
        found = [census for census in censuses if when and str(census.date).startswith(str(when))]
        if not code or when == When() or len(report.errors) > errors:
            continue
        if len(found) != 1:
            wording = _("Give the date of one of the source's censuses: %(dates)s.")
            report.error(wording, ref, dates=", ".join(str(census.date) for census in censuses))
        elif figure == (None, None):
            report.warn(_("This row has no figures, and is left out."), ref)
        elif None not in figure:
            report.error(_("Give either an omission rate or a corrected population."), ref)
        elif areas.stored[code].id not in counted(found[0]):
            report.error(_("This area has no count in that census, so there is nothing to correct."), ref)
        else:
            yield (found[0], code), figure, ref


def _rate(reading: Reading, table: Table, position: int) -> float | None:
    """No rate reaches a thousand, so a mark within one is its decimal mark."""
    column = reading.first("omission_rate")
    if column is None or gap_in(cell := table.cells(column)[position]):
        return None
    if isinstance(cell, Percent):
        cell = round(100 * cell, 10)
    text = text_of(cell).removesuffix("%").strip()
    found = [cell] if isinstance(cell, int | float) else readings(text).values()
    rate = min(map(float, found), key=abs, default=None)
    if rate is None or not abs(rate) <= MAX_OMISSION:
        wording = _("“%(text)s” is not an omission rate. Write a percentage from -%(most)s to %(most)s.")
        reading.report.error(wording, table.ref(position, column), text=text_of(cell), most=MAX_OMISSION)
    return rate
