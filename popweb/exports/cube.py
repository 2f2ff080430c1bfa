"""A result as areas x categories x measures x dates, for the formats that offices exchange."""

import datetime as dt
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _

from methods.core.labels import in_order
from popweb.exports.areas import Areas, distinct
from popweb.exports.csv_file import decimal
from popweb.lib.errors import Refusal
from popweb.lib.formats import dimension_label, number
from popweb.results.result import MOST_FIGURES, Result

#: SDMX's code for all the categories of a dimension together.
TOTAL = "_T"
#: The measures that are not whole numbers.
WITH_DECIMALS = ("growth_rate", "person_years")


class Dimension(NamedTuple):
    id: str
    label: str
    #: Of its categories. No code is repeated.
    codes: list[str]
    labels: list[str]


def measures(result: Result) -> dict[str, tuple[str, str]]:
    """The label and the unit of each, by its column in CSV."""
    people = _("people")
    found = {"population": (_("Population"), people), "growth_rate": (_("Growth rate"), _("per cent a year"))}
    further = {
        "low": (_("Low end of the 80 per cent interval"), people),
        "high": (_("High end of the 80 per cent interval"), people),
        "person_years": (_("Person-years"), _("years")),
    }
    return found | {name: further[name] for name in result.further_figures}


def figures(result: Result, row: int | None, missing: str) -> list[list[str]]:
    """A row's measures x dates, as text."""
    if row is None:
        return [[missing] * len(result.dates)] * (2 + len(result.further_figures))
    found = [
        list(map(str, result.population[row].tolist())),
        [decimal(rate) or missing for rate in result.growth_rate[row].tolist()],
        *(
            [missing if math.isnan(value) else f"{value:.15g}" for value in values[row].tolist()]
            for values in result.further_figures.values()
        ),
    ]
    for column in np.flatnonzero(~result.exists[row]).tolist():
        for texts in found:
            texts[column] = missing
    return found


def flags(result: Result, row: int) -> list[int]:
    return np.where(result.exists[row], result.flags[row], 0).tolist()


def notes(result: Result) -> list[str]:
    return [
        result.subtitle,
        *(f"{note.label}: {note.text}" for note in result.notes),
        *result.warnings,
        *(f"{flag.code}: {flag.label}. {flag.meaning}" for flag in result.legend),
    ]


def last_updated(result: Result) -> dt.datetime:
    """When a release was saved. Any other result is of today, and a file may be kept for the day."""
    if result.saved_at:
        return timezone.localtime(result.saved_at).replace(microsecond=0)
    return timezone.make_aware(dt.datetime.combine(timezone.localdate(), dt.time()))


class Cube:
    """It has a cell for every area with every category, whether or not the result has that row."""

    def __init__(self, result: Result) -> None:
        self.areas = Areas(result)
        #: Its rows are those that the cube's cells refer to.
        self.result = result = self.areas.result
        self.rows = {(row.area, *row.categories): index for index, row in enumerate(result.rows)}
        labels = [
            sorted({row.categories[place] for row in result.rows} - {""}, key=in_order)
            for place in range(len(result.dimensions))
        ]
        self.keys: list[list[Any]] = [
            [row.area for row in self.areas.rows],
            *(["", *of_dimension] for of_dimension in labels),
        ]
        size = math.prod(map(len, self.keys)) * len(result.dates)
        if size > MOST_FIGURES:
            message = _(
                "This format has a cell for every area, category and date: %(count)s, and the limit is "
                "%(limit)s. Choose an area, one level or fewer dates, or download CSV."
            )
            raise Refusal(message % {"count": number(size), "limit": number(MOST_FIGURES)})
        self.area = Dimension("area", _("Area"), self.areas.codes, [row.name for row in self.areas.rows])
        ids = distinct(result.dimensions, taken=["area", "measure", "date"])
        self.categories = [
            Dimension(
                key, dimension_label(name), distinct([TOTAL, *of_dimension]), [_("Total"), *of_dimension]
            )
            for key, name, of_dimension in zip(ids, result.dimensions, labels, strict=True)
        ]
        measured, dates = measures(result), [date.isoformat() for date in result.dates]
        self.units = [unit for _label, unit in measured.values()]
        self.measure = Dimension("measure", _("Measure"), list(measured), [m[0] for m in measured.values()])
        self.date = Dimension("date", _("Date"), dates, dates)
        #: The dates after the last census, in a series that goes on as a projection.
        self.projected = [date.isoformat() for date in result.dates if result.is_projected(date)]
        self.dimensions = [self.area, *self.categories, self.measure, self.date]

    def __iter__(self) -> Iterator[int | None]:
        """The result's row for each area and category, the last dimension changing fastest."""
        return (self.rows.get(key) for key in itertools.product(*self.keys))
