"""Live formulas through every kind of boundary change, on every view."""

import datetime as dt
import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from methods.interpolation.build import build_history
from popweb.exports.workbook import result_workbook
from popweb.inputs.loading import load
from popweb.inputs.scope import When, Where
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset
from popweb.results.tables import Mark, Marked
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest
from tests.boundaries.cells import CENSUSES, FIRST, LAST
from tests.boundaries.test_cases import CASES
from tests.boundaries.test_cells import invent
from tests.helpers import COUNTS, EVENTS, body, open_workbook, upload
from tests.series.recalculating import assert_recalculates, figures_in, inputs_of, recalculate, sheets_of

VIEWS = ["historical", "latest", "1995-01-01", "2006-01-01", "2023-01-01", "comparable", "comparable-period"]
METHODS = ["exponential", "linear", "geometric"]

#: Fictional. Changes before the first census and after the last, with people, shares or neither; shares and
#: people stated for only some of one group's changes; and U, which appears with no event in a region that
#: also gives land to another.
UNTIDY = (
    COUNTS
    + "".join(
        f"{code},{code},{parent},{parent},{year}-01-01,{people}\n"
        for code, parent, *counts in [
            ("A", "P", 10_100, 9_050),
            ("B", "P", 20_200, 21_900),
            ("C", "Q", 30_300, 36_100),
            ("D", "Q", 40_400, 41_700),
            ("E", "P", 15_500, 16_800),
            ("F", "Q", 7_700, 8_300),
            ("N", "Q", None, 5_150),
            ("U", "P", None, 3_250),
        ]
        for year, people in zip((2000, 2010), counts, strict=True)
        if people
    ),
    """date,kind,from_code,to_code,population,share
1994-01-01,transfer,E,B,800,
1998-01-01,transfer,D,F,,0.05
2002-01-01,transfer,A,B,,0.2
2004-01-01,transfer,B,C,1500,
2005-01-01,segregation,C,N,,
2012-01-01,transfer,E,A,900,
2015-01-01,merger,F,C,,
2015-01-01,merger,F,D,,
2020-01-01,transfer,A,B,,0.1
""",
)


def requests_of(dates, seed):
    for turn, view in enumerate(VIEWS, seed):
        yield SeriesRequest(
            when=When(tuple(dates)),
            where=Where(),
            boundaries=view,
            method=METHODS[turn % 3],
            reconcile=["bottom-up", "top-down"][turn // 3 % 2],
            extrapolate=True,
        )


def of_cells(seed, with_events=True):
    _country, places, territory = invent(seed, alike=False, with_events=with_events)
    dates = sorted({FIRST, LAST, *CENSUSES, *(dt.date(year, 7, 1) for year in range(1993, 2025, 5))})
    return inputs_of(territory, places), list(requests_of(dates, seed))


def fixed_steps(result):
    """The working's numbers that have no formula."""
    rows = (row for table in result.formulas().tables for row in table.rows)
    return [row[:3] for row in rows if any(isinstance(c, Marked) and Mark.NOTED in c.mark for c in row)]


@pytest.mark.parametrize(
    ("seed", "with_events"), [*itertools.product(range(6), [True]), (0, False), (1, False)]
)
def test_formulas_reach_the_figures_of_random_countries(seed, with_events):
    """Building them raises if their own values differ from the series'."""
    inputs, requests = of_cells(seed, with_events)
    for turn, request in enumerate(requests):
        whole = compute_series(Dataset(), request, inputs)
        one = Where((inputs.geography.codes[whole.rows[-1 - turn % len(whole.rows)].members[0]],))
        for result in (whole, compute_series(Dataset(), replace(request, where=one), inputs)):
            assert [[bool(c) for c in row] for row in result.formulas().figures] == result.exists.tolist()


def test_libreoffice_reaches_the_figures_of_the_worked_cases(db, tmp_path):
    results = []
    for turn, folder in enumerate(CASES):
        dataset = Dataset.objects.create(slug=f"case-{turn}", name="Fictional")
        upload(dataset, *(path.read_text("utf-8") for path in sorted(folder.glob("[ce]*.csv"))))
        runs = json.loads((folder / "case.json").read_text("utf-8"))["runs"]
        dates = {dt.date.fromisoformat(want["date"]) for run in runs for want in run["want"]}
        request = list(requests_of(sorted({*dates, FIRST, dt.date(2004, 5, 6), LAST}), turn))[turn % 4]
        results.append(compute_series(dataset, request))
    assert_recalculates(results, tmp_path)


def test_counts_changed_in_the_workbook_move_the_figures_as_they_would_in_popweb(dataset, tmp_path):
    untidy = load(upload(dataset, *UNTIDY))
    dates = [dt.date(year, 1, 1) for year in (1990, 1996, 2000, 2003, 2006, 2010, 2013, 2024)]
    asked = [(untidy, request) for request in requests_of(dates, 0)]
    for seed in range(len(VIEWS)):
        inputs, requests = of_cells(seed)
        asked.append((inputs, requests[seed]))
    restored = next(seed for seed in range(100) if is_restored(of_cells(seed)[0]))
    asked += [(of_cells(restored)[0], request) for request in of_cells(restored)[1][1:3]]
    books, expected = [], []
    for inputs, request in asked:
        counts, result = inputs.territory.counts, compute_series(Dataset(), request, inputs)
        assert fixed_steps(result) == [], request.boundaries
        edited = (counts * np.random.default_rng(1).uniform(0.99, 1.01, counts.shape)).round()
        new = dict(zip(counts[counts > 0].tolist(), edited[counts > 0].tolist(), strict=True))
        books.append(sheets_of(result_workbook(result, formulas=True), formulas=True))
        for row in books[-1]["Counts"][4:]:
            row[3:] = [new.get(cell, cell) for cell in row[3:]]
        again = replace(inputs, territory=replace(inputs.territory, counts=edited))
        expected.append(compute_series(Dataset(), request, again).population.tolist())
    assert [
        [[c or 0 for c in row] for row in figures_in(b)] for b in recalculate(books, tmp_path)
    ] == expected


def is_restored(inputs):
    return any(restoration.within for restoration in build_history(inputs.territory).restorations)


def test_a_stand_in_for_an_area_not_counted_is_shaded_and_the_notes_warn_of_it(dataset):
    upload(dataset, (CASES[0].parent / "12-blank-at-last-census" / "counts.csv").read_text("utf-8"))
    result = compute_series(dataset, SeriesRequest(when=When(), where=Where()))
    assert fixed_steps(result) == [["A", "Alder", 1]]
    notes = dict(body(open_workbook(result_workbook(result, formulas=True))["Notes"]))
    assert "are wrong after an edit" in notes["Live formulas"]


def test_a_long_chain_of_changes_is_refused_by_size(dataset):
    codes, start = [f"{n:04}" for n in range(1500)], dt.date(2001, 1, 1)
    counts = "0000,First,Z,All,2000-01-01,140000\n" + "".join(
        f"{c},{c},Z,All,2010-01-01,100\n" for c in codes
    )
    events = "".join(
        f"{start + dt.timedelta(n)},segregation,{old},{new},\n"
        for n, (old, new) in enumerate(itertools.pairwise(codes))
    )
    upload(dataset, COUNTS + counts.replace("First", "0000"), EVENTS + events)
    request = SeriesRequest(when=When((dt.date(2003, 1, 1),)), where=Where(), boundaries="latest")
    with pytest.raises(Refusal, match="too many boundary changes"):
        result_workbook(compute_series(dataset, request), formulas=True)
    early = replace(request, when=When((dt.date(2000, 6, 1),)), boundaries="historical")
    assert compute_series(dataset, early).formulas().figures[0][0].value > 140000
