"""A result as a workbook, plain or to publish: figures, a chart, growth rates, flags, inputs and notes."""

import datetime as dt
import io
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import NO_BOUND, Booleans, Integers
from methods.core.basis import BASES
from popweb.exports.book import Book, House, new_book, value_axis
from popweb.exports.labels import Figures, Labels, PublishedLabels
from popweb.exports.long_sheet import add_long_sheet, check_long_sheet
from popweb.exports.publication import Publication, cover_notes, write_cover
from popweb.exports.sheet_rows import EXCEL_EPOCH
from popweb.exports.titles import period_of, title_of
from popweb.lib import progress
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number
from popweb.office.models import Office
from popweb.results.charts import COLOURS
from popweb.results.joining import Succession, charted_places
from popweb.results.notes import caution_notes
from popweb.results.result import Note, Result
from popweb.results.tables import (
    HEADER_ROW,
    Cell,
    Column,
    Kind,
    Mark,
    Marked,
    Run,
    Table,
)

#: Rows x dates. Beyond this a workbook takes minutes to write and to open.
MOST_FIGURES = 5_000_000


def result_workbook(result: Result, formulas: bool = False) -> bytes:
    """Its sheets and columns stay as they are, since scripts read them."""
    _check_size(result)
    live = None
    if formulas:
        if isinstance(result.formulas, str):
            raise BadOption("formulas", result.formulas)
        live = result.formulas()
    content = io.BytesIO()
    with new_book(content, result.title) as book:
        _add_figures(book, result, Labels(result), live.figures if live else result.population)
        for table in (*result.reports, *(live.tables if live else result.tables())):
            book.add_table(table)
        book.add_notes(result.title, result_notes(result, formulas))
    return content.getvalue()


def published_workbook(result: Result, publication: Publication) -> tuple[bytes, str]:
    """The same figures for people to read. Also gives its title."""
    _check_size(result)
    if publication.long_sheet:
        check_long_sheet(result)
    about, office, period = result.about(), Office.current(), period_of(result.dates)
    title, labels = title_of(result, about), PublishedLabels(result, about)
    sentences = [period.note]
    if result.projected_after and result.is_projected(result.dates[-1]):
        sentences.append(_("Figures after %(date)s are projected.") % {"date": day(result.projected_after)})
    lead = " ".join(filter(None, sentences))
    content = io.BytesIO()
    footer = publication.citation or ". ".join(filter(None, [office.name.removesuffix("."), title]))
    house = House(office.name, footer, result.dates, period, result.projected_after)
    with new_book(content, title, house) as book:
        cover = book.workbook.add_worksheet(_("Cover"))
        titled = replace(result, title=title, subtitle=f"{lead} {publication.citation}".strip())
        _add_figures(book, titled, labels, result.population)
        if publication.long_sheet:
            add_long_sheet(book, result, labels)
        for table in (*result.reports, *result.tables()):
            book.add_table(table)
        book.add_notes(_("Sources, methods and warnings"), result_notes(result))
        described = {
            _("Figures"): _("The population of each area on each date"),
            _("Chart"): _("The population of the main areas over time"),
            _("Boundary changes"): _("Each change, with its date and the people who passed"),
            _("Flags"): _("The figures to be read with care, and why"),
        }
        book.contents |= {name: text for name, text in described.items() if name in book.contents}
        write_cover(book, cover, title, lead, office, cover_notes(title, about, office, publication))
    return content.getvalue(), title


def _check_size(result: Result) -> None:
    if result.population.size > MOST_FIGURES:
        message = _(
            "A workbook holds up to %(limit)s figures, and this is %(count)s. Narrow it, or take it as CSV."
        )
        raise Refusal(message % {"limit": number(MOST_FIGURES), "count": number(result.population.size)})


def _add_figures(book: Book, result: Result, labels: Labels, figures: Figures) -> None:
    """The sheets that have the result's own rows."""
    shaded = _("Shaded figures are flagged: see the sheet “%(sheet)s”.") % {"sheet": _("Flags")}
    note = f"{result.subtitle} {shaded}".strip() if result.legend else result.subtitle

    def add(name: str, title: str, kind: Kind, values: Figures) -> None:
        width = labels.width_of(values, kind)
        columns = [*labels.columns, *(Column(date, kind, width) for date in result.dates)]
        book.add_table(
            Table(name, title, note, columns, _grid(result, labels, values), labels.frozen), labels.depths
        )

    add(_("Figures"), result.title, Kind.PEOPLE, figures)
    _add_chart(book, result, labels)
    add(_("Growth"), _("Growth rate, per cent a year"), Kind.DECIMAL, result.growth_rate.round(6))
    if result.interval:
        for name, end in zip((_("Low"), _("High")), result.further_figures.values(), strict=False):
            add(name, _("%(end)s: an end of the 80 per cent interval") % {"end": name}, Kind.PEOPLE, end)
    if result.person_years is not None:
        add(_("Person-years"), _("Person-years"), Kind.DECIMAL, result.further_figures["person_years"])
    if result.basis is not None:
        book.add_table(_basis(result, labels, result.basis))
    if result.legend:
        book.add_table(_flags(result, labels))


def _grid(result: Result, labels: Labels, values: Figures) -> Iterator[list[Cell]]:
    for index, row in enumerate(progress.track(result.rows)):
        mark = Mark.STRONG if row.is_total else Mark.NONE
        names = labels.of(index, result.dates[0])
        cells: list[Cell] = [Marked(label, mark) for label in names] if mark else list(names)
        noted = result.flags[index] != 0
        if isinstance(values, np.ndarray):
            yield [*cells, Run(np.where(result.exists[index], values[index], np.nan), noted, mark)]
        else:
            of_row = zip(values[index], noted.tolist(), strict=True)
            yield cells + [Marked(value, mark | Mark.NOTED if bits else mark) for value, bits in of_row]


def _add_chart(book: Book, result: Result, labels: Labels) -> None:
    figures, first = _("Figures"), len(labels.columns)
    last = first + len(result.dates) - 1
    chart = book.workbook.add_chart({"type": "line" if len(result.dates) > 1 else "column"})
    serials = [(date - EXCEL_EPOCH.date()).days for date in result.dates]
    places, counted = charted_places(result), sum(not result.is_projected(date) for date in result.dates)
    is_split = 0 < counted < len(result.dates)
    # A line has one style, so the part up to the last census is drawn solid over a dashed whole.
    lines = [(len(result.dates), counted == len(result.dates)), *[(counted, True)] * is_split]
    for (length, is_solid), (colour, place) in itertools.product(lines, enumerate(places)):
        line, row = HEADER_ROW + 1 + place[-1], result.rows[place[-1]]
        labelled = [at for at, label in enumerate(row.categories, labels.first_category) if label]
        named = labelled[-1] if labelled else 1
        chart.add_series(
            {
                # A reference, since a name given as text would be run if it looked like a formula.
                "name": [figures, line, named],
                "categories": [figures, HEADER_ROW, first, HEADER_ROW, last],
                "values": _cells_of(result.exists[place, :length], place, figures, first),
                # For viewers that draw from the stored data alone.
                "name_data": [labels.of(place[-1], result.dates[0])[named]],
                "categories_data": serials,
                "values_data": _figures_of(result.exists, result.population, place)[:length],
                "line": {
                    "width": 2,
                    "color": COLOURS[colour % len(COLOURS)],
                    "dash_type": "solid" if is_solid else "dash",
                },
            }
        )
    hidden = list(range(len(places) * is_split))
    ends = zip((_("Low"), _("High")), result.interval or (), strict=False) if len(result.dates) > 1 else ()
    for (name, end), (colour, place) in itertools.product(ends, enumerate(places)):
        hidden.append(len(chart.series))
        chart.add_series(
            {
                "name": name,
                "categories": [figures, HEADER_ROW, first, HEADER_ROW, last],
                "values": _cells_of(result.exists[place], place, name, first),
                "categories_data": serials,
                "values_data": _figures_of(result.exists & (end != NO_BOUND), end, place),
                "line": {"width": 0.75, "color": COLOURS[colour % len(COLOURS)], "dash_type": "round_dot"},
            }
        )
    chart.set_title({"none": True})
    chart.set_x_axis(
        {
            "date_axis": True,
            "num_format": book.house.period.number_format if book.house else _axis_format(result.dates),
        }
    )
    chart.set_y_axis({"name": _("Population"), **value_axis("#,##0")})
    chart.set_legend({"position": "bottom", "delete_series": hidden})
    chart.set_size({"width": 960, "height": 520})
    dashed = [_("The projection is dashed.")] * (counted < len(result.dates) > 1)
    dashed += [_("The ends of the 80 per cent interval are dotted.")] * bool(result.interval and ends)
    sheet = book.add_sheet(_("Chart"), result.title, " ".join([result.subtitle, *dashed]))
    sheet.insert_chart(HEADER_ROW, 0, chart)
    sheet.fit_to_pages(1, 1)
    # Its title is printed from its cells.
    sheet.set_header("")


def _figures_of(exists: Booleans, people: Integers, place: Succession) -> list[int | None]:
    figures: list[int | None] = [None] * exists.shape[1]
    for row, column in np.argwhere(exists[place]).tolist():
        figures[column] = int(people[place[row], column])
    return figures


def _cells_of(exists: Booleans, place: Succession, sheet: str, first: int) -> str:
    """The figures of a place: on each date, in the row that it then has."""
    from xlsxwriter.utility import quote_sheetname, xl_range_abs

    rows = np.array(place)[exists.argmax(axis=0)].tolist()
    ranges, column = [], first
    for row, run in itertools.groupby(rows):
        line, width = HEADER_ROW + 1 + row, len(list(run))
        ranges.append(f"{quote_sheetname(sheet)}!{xl_range_abs(line, column, line, column + width - 1)}")
        column += width
    return f"=({','.join(ranges)})" if len(ranges) > 1 else f"={ranges[0]}"


def _axis_format(dates: Sequence[dt.date]) -> str:
    """A spreadsheet moves yearly dates to January and monthly ones to the 1st, which must not show."""
    if len(dates) > 1 and len({date.year for date in dates}) == len(dates):
        return "yyyy"
    is_monthly = len(dates) > 1 and len({(date.year, date.month) for date in dates}) == len(dates)
    return "yyyy-mm" if is_monthly else "yyyy-mm-dd"


def _basis(result: Result, labels: Labels, basis: Integers) -> Table:
    """A line for each run of dates on which a row's figures have one basis."""
    names = [_(each.name) for each in BASES]

    def lines() -> Iterator[list[Cell]]:
        for index, of_row in enumerate(np.where(result.exists, basis, -1)):
            starts = np.flatnonzero(np.diff(of_row, prepend=-2, append=-2)).tolist()
            for start, end in itertools.pairwise(starts):
                if of_row[start] >= 0:
                    days = result.dates[start], result.dates[end - 1]
                    yield [*labels.of(index, days[0]), *days, names[of_row[start]]]

    columns = [Column(_("From"), Kind.DATE), Column(_("Until"), Kind.DATE), Column(_("Basis"), Kind.NAME)]
    return Table(_("Basis"), _("What each figure rests on"), "", [*labels.columns, *columns], lines())


def _flags(result: Result, labels: Labels) -> Table:
    """A line for each run of dates on which a row has a flag."""
    runs, of_row = [], np.bitwise_or.reduce(result.flags, axis=1)
    for order, flag in enumerate(result.legend):
        flagged = np.flatnonzero(of_row & flag.bit)
        edges = np.diff(np.pad(result.flags[flagged] & flag.bit != 0, ((0, 0), (1, 1))).astype(np.int8))
        (rows, starts), ends = np.nonzero(edges > 0), np.nonzero(edges < 0)[1]
        runs += [
            (r, s, order, e)
            for r, s, e in zip(flagged[rows].tolist(), starts.tolist(), ends.tolist(), strict=True)
        ]
    names = [str(flag.label) for flag in result.legend]

    def lines() -> Iterator[list[Cell]]:
        for index, start, order, end in sorted(runs):
            days = result.dates[start], result.dates[end - 1]
            yield [*labels.of(index, days[0]), *days, names[order]]

    columns = [Column(_("From"), Kind.DATE), Column(_("Until"), Kind.DATE), Column(_("Flag"), Kind.NAME)]
    note = _("The sheet “%(sheet)s” explains each flag.") % {"sheet": _("Notes")}
    return Table(_("Flags"), _("Flags"), note, [*labels.columns, *columns], lines())


def result_notes(result: Result, formulas: bool = False) -> list[Note]:
    notes = list(result.notes)
    if formulas:
        text = _(
            "Every figure is a formula that leads back to the counts. Growth rates, flags, the table of "
            "boundary changes and the choice of curve for each date stay as they are if you edit a cell."
        )
        limits = _(
            "An edit gives wrong figures if the count is zero or blank before or after it, if the area has "
            "a missing count or a stated number of people moved, or if people would now move the other way. "
            "In those cases correct the data and download the workbook again."
        )
        fixed = _(
            "Shaded numbers in the counts and the working have no formula, so the figures that rest on them "
            "are wrong after an edit, even to another area's count. Nor does an edit change which areas are "
            "taken as not counted, listed twice or restored."
        )
        ends = [_("The ends of the intervals are values, and do not follow the formulas.")] * bool(
            result.interval
        )
        notes.append(Note(_("Live formulas"), " ".join([text, fixed, limits, *ends])))
    return notes + caution_notes(result.warnings, result.legend)
