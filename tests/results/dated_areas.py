"""Fictional. Alder ends and its code passes to Dogwood, Cedar is renamed, and Maple moves to another region.
Fir appears with no event, and Nettle leaves Elm after the last census."""

import datetime as dt

from popweb.inputs.scope import When, Where
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest
from tests.helpers import COUNTS, EVENTS, upload

COUNTED = [
    (code, name, parent, f"{year}-01-01", people)
    for code, name, parent, counts in [
        ("A", "Alder", "P", {2000: 1000}),
        ("A", "Dogwood", "P", {2020: 2000}),
        ("B", "Birch", "P", {2000: 2000, 2010: 3300, 2020: 3600}),
        ("C", "Cedar", "P", {2000: 7000}),
        ("C", "Cypress", "P", {2010: 7700, 2020: 6400}),
        ("M", "Maple", "P", {2000: 500}),
        ("M", "Maple", "Q", {2010: 500, 2020: 500}),
        ("E", "Elm", "Q", {2000: 4000, 2010: 4400, 2020: 4000}),
        ("F", "Fir", "Q", {2020: 900}),
    ]
    for year, people in counts.items()
]
DATES = "2000-01-01,2005-01-01,2010-01-01,2015-01-01,2020-01-01"


def upload_dated(dataset):
    return upload(
        dataset,
        COUNTS + "".join(f"{c},{name},{p},Region {p},{date},{n}\n" for c, name, p, date, n in COUNTED),
        EVENTS.replace("\n", ",to_name\n")
        + "2002-01-01,merger,A,B,,\n2006-01-01,move,M,Q,,\n2013-01-01,segregation,C,A,,\n"
        + "2022-01-01,segregation,E,N,,Nettle\n",
    )


def series(dataset, *areas):
    dates = tuple(map(dt.date.fromisoformat, [*DATES.split(","), "2023-01-01"]))
    return compute_series(dataset, SeriesRequest(when=When(dates), where=Where(areas), extrapolate=True))
