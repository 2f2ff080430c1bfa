"""LibreOffice, given only the formulas, must reach the stored values."""

import datetime as dt
import itertools
import random
from dataclasses import replace

import pytest

from popweb.exports.workbook import result_workbook
from popweb.inputs.scope import When, Where
from popweb.lib.errors import Refusal
from popweb.registry.models import Count, Dataset
from popweb.series import formulas
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest
from tests.helpers import SEGREGATION, add_demo, body, open_workbook, upload, upload_real
from tests.methods.webs import Country
from tests.series.recalculating import assert_recalculates, figures_in, inputs_of, recalculate, sheets_of

VIEWS = list(itertools.product(["historical", "latest", "comparable"], ["bottom-up", "top-down"]))


def dates_of(dataset, years):
    censuses = dataset.sources.get(name="census").censuses.values_list("date", flat=True)
    return When((*censuses, *(dt.date(year, 8, 31) for year in years)))


def test_every_view_method_and_day_count_of_the_demo(db, tmp_path):
    add_demo()
    dataset = Dataset.objects.get(slug="demo-ficticia")
    when = dates_of(dataset, range(1977, 2026, 3))
    options = zip(
        itertools.product(VIEWS, ["exponential", "geometric", "linear"]),
        itertools.cycle(["actual", "century-month", "months", "celade"]),
        itertools.cycle([(), (), ("207",), (), ("4", "106")]),
        strict=False,
    )
    requests = [
        SeriesRequest(
            when=when,
            where=Where(areas),
            method=method,
            boundaries=view,
            reconcile=reconcile,
            day_count=days,
            extrapolate=True,
        )
        for ((view, reconcile), method), days, areas in options
    ]
    assert_recalculates([compute_series(dataset, request) for request in requests], tmp_path)


@pytest.mark.parametrize(("country", "area"), [("colombia", "27"), ("brazil", "11")])
def test_real_webs_of_segregations(dataset, real_data, tmp_path, country, area):
    upload_real(dataset, real_data, f"{country}_municipalities", f"{country}_events")
    when = dates_of(dataset, range(1986, 2018, 4))
    requests = [
        SeriesRequest(when=when, where=Where((area,)), boundaries=view) for view in ("historical", "latest")
    ]
    assert_recalculates([compute_series(dataset, request) for request in requests], tmp_path)


def test_a_count_changed_in_the_workbook_moves_the_figures_as_it_would_in_popweb(dataset, tmp_path):
    upload(dataset, *SEGREGATION)
    when = dates_of(dataset, range(1998, 2013, 2))
    requests = [
        SeriesRequest(when=when, where=Where(), boundaries=v, reconcile=r, extrapolate=True) for v, r in VIEWS
    ]
    # Cerro starts flat, so its line outside the counts has no slope until the edit.
    requests.append(SeriesRequest(when=when, where=Where(), method="linear", extrapolate=True))
    Count.objects.filter(population=900).update(population=400)
    books = [sheets_of(result_workbook(compute_series(dataset, r), True), formulas=True) for r in requests]
    for book in books:
        bravo, cerro = book["Counts"][7], book["Counts"][9]
        assert (bravo[4], cerro[4]) == (242, 400)
        bravo[4], cerro[4] = 517, 900
    Count.objects.filter(population=242).update(population=517)
    Count.objects.filter(area__code="003", census__date__year=2010).update(population=900)
    for request, again in zip(requests, recalculate(books, tmp_path), strict=True):
        expected = compute_series(dataset, request).population.tolist()
        assert [[cell or 0 for cell in row] for row in figures_in(again)] == expected


@pytest.mark.parametrize("seed", range(20))
def test_formulas_reach_the_figures_of_random_webs(seed):
    """Building them raises if their own values differ from the series'."""
    inputs, rng = inputs_of(Country(seed).messy()), random.Random(seed)
    when = When((*inputs.territory.dates, *(dt.date(year, 3, 1) for year in range(1978, 2016, 3))))
    for view, reconcile in VIEWS:
        method = rng.choice(["exponential", "geometric", "linear"])
        request = SeriesRequest(
            when=when, where=Where(), method=method, boundaries=view, reconcile=reconcile, extrapolate=True
        )
        result = compute_series(Dataset(), request, inputs)
        assert [
            [cell is not None for cell in row] for row in result.formulas().figures
        ] == result.exists.tolist()
        one = Where((inputs.geography.codes[rng.choice(result.rows).members[0]],))
        part = compute_series(Dataset(), replace(request, where=one), inputs)
        assert [[cell is not None for cell in row] for row in part.formulas().figures] == part.exists.tolist()


def test_beyond_the_stated_size_formulas_are_refused(dataset, monkeypatch):
    monkeypatch.setattr(formulas, "MOST_FORMULAS", 30)
    result = compute_series(upload(dataset, *SEGREGATION), SeriesRequest(when=When(), where=Where(level=0)))
    with pytest.raises(Refusal, match="up to 30 figures, and these rest on 60"):
        result_workbook(result, formulas=True)


def test_counts_that_are_corrected_say_so(dataset):
    upload(dataset, *SEGREGATION, "code,date,omission_rate\n003,2010,10\n")
    result = compute_series(dataset, SeriesRequest(when=When(), where=Where(("003",)), corrected=True))
    sheet = open_workbook(result_workbook(result, formulas=True))["Counts"]
    assert body(sheet)[0][3:] == [400, 1000]
    assert "corrected for omission" in sheet["A2"].value
