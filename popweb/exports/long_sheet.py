"""A result as one line for each figure, for pivot tables."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from methods.core.basis import BASES
from popweb.exports.book import MOST_ROWS, Book
from popweb.exports.labels import Labels
from popweb.lib import progress
from popweb.lib.errors import BadOption
from popweb.lib.formats import number
from popweb.results.result import Result
from popweb.results.tables import Column, Kind, Value


def long_lines_of(result: Result) -> int:
    return int(result.finest.sum())


def check_long_sheet(result: Result) -> None:
    if (lines := long_lines_of(result)) >= MOST_ROWS:
        message = _(
            "The long sheet would have %(count)s rows, which is more than a worksheet holds. "
            "Narrow the request, or take it as CSV."
        )
        raise BadOption("long_sheet", message % {"count": number(lines)})


def add_long_sheet(book: Book, result: Result, labels: Labels) -> None:
    """It has only the figures that count each person once, so that a pivot table may add them up."""
    titles = {"low": _("Low"), "high": _("High"), "person_years": _("Person-years")}
    further = {
        name: values
        for name, values in result.further_figures.items()
        if name == "person_years" or result.interval
    }
    figures = [result.population, result.growth_rate.round(6), *further.values()]
    columns = [
        *labels.columns,
        Column(_("Date"), Kind.DATE),
        Column(_("Year"), Kind.SMALL, 9),
        Column(_("Month"), Kind.SMALL, 9),
        Column(_("Population"), Kind.PEOPLE),
        Column(_("Growth rate, per cent a year"), Kind.DECIMAL, 18),
        *(Column(titles[name], Kind.DECIMAL if name == "person_years" else Kind.PEOPLE) for name in further),
        *[Column(_("Basis"), Kind.CATEGORY, 15)] * (result.basis is not None),
        Column(_("Flags"), Kind.NAME),
    ]
    days = [(date, date.year, date.month) for date in result.dates]
    bases, flags = [_(basis.name) for basis in BASES], cache(result.glossary.labels)

    def lines() -> Iterator[list[Value]]:
        for index in progress.track(np.flatnonzero(result.finest.any(axis=1)).tolist()):
            names, shown = labels.of(index, result.dates[0]), np.flatnonzero(result.finest[index])
            values = [each[index, shown].tolist() for each in figures]
            if result.basis is not None:
                values.append([bases[basis] for basis in result.basis[index, shown].tolist()])
            values.append(list(map(flags, result.flags[index, shown].tolist())))
            for column, *of_date in zip(shown.tolist(), *values, strict=True):
                yield [*names, *days[column], *of_date]

    note = _("For pivot tables: a line for each figure of the smallest areas and categories, with no totals.")
    book.add_list(_("Long table"), note, columns, lines())
