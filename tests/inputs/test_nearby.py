import datetime as dt
import math

import numpy as np
import pytest

from popweb.inputs.loading import load
from popweb.inputs.nearby import load_around
from popweb.inputs.scope import When, Where
from popweb.lib.errors import Refusal
from popweb.registry.models import Area, Census, Count, Event, Source
from popweb.series.answer import compute_series
from popweb.series.request import SeriesRequest
from tests.helpers import COUNTS, upload
from tests.methods.webs import Country


def store(dataset, territory):
    areas = {}
    for row in territory.tree.outline().tolist():
        parent = areas.get(territory.tree.parent[row])
        areas[row] = Area.objects.create(dataset=dataset, code=f"{row:03}", name=f"Area {row}", parent=parent)
    source = Source.objects.create(dataset=dataset)
    for date, counts in zip(territory.dates, territory.counts.T.tolist(), strict=True):
        census = Census.objects.create(source=source, date=date)
        Count.objects.bulk_create(
            Count(census=census, area=areas[row], population=count)
            for row, count in enumerate(counts)
            if not math.isnan(count)
        )
    events = (
        Event(
            dataset=dataset,
            kind=e.kind,
            from_area=areas[e.origin],
            to_area=areas[e.target],
            date=e.date,
            population=e.people,
        )
        for e in territory.events
    )
    Event.objects.bulk_create(events, ignore_conflicts=True)


def outcome(dataset, request, inputs):
    try:
        result = compute_series(dataset, request, inputs)
    except Refusal as refusal:
        return str(refusal)
    arrays = (result.exists, result.population, result.flags, np.nan_to_num(result.growth_rate).round(8))
    return [row.code for row in result.rows], result.warnings, [values.tolist() for values in arrays]


@pytest.mark.parametrize("seed", range(25))
def test_a_part_gives_the_same_figures_as_the_whole(dataset, seed):
    territory = Country(seed).messy() if seed % 3 else Country(seed).tidy()
    store(dataset, territory)
    whole = load(dataset)
    when = When((*whole.territory.dates, *(dt.date(year, 3, 1) for year in range(1978, 2016, 5))))
    for code in whole.geography.codes:
        part = load_around(dataset, "", [code])
        for view in (
            ("historical", "latest") if len(part.geography.codes) < len(whole.geography.codes) else ()
        ):
            request = SeriesRequest(when=when, where=Where((code,)), boundaries=view, extrapolate=True)
            assert outcome(dataset, request, part) == outcome(dataset, request, whole)


def test_only_the_linked_areas_and_those_above_are_loaded(split):
    upload(split, COUNTS + "".join(f"X{i},Extra {i},N,Norte,2010-01-01,{i}\n" for i in range(20)))
    assert load_around(split, "", ["002"]).geography.codes == [
        "001",
        "002",
        "N",
        "TOTAL",
        "N:unassigned",
        "TOTAL:unassigned",
    ]
