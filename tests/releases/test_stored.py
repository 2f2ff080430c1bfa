import dataclasses
import datetime as dt
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from django.utils import translation

from popweb.exports.files import RESULT_FORMATS, result_file
from popweb.inputs.corrections import corrected
from popweb.inputs.loading import load
from popweb.lib.errors import Refusal
from popweb.projections.evidence import load_evidence
from popweb.registry.models import Area, Component, Correction, Count, Event, Indicator
from popweb.releases import packing, stored
from popweb.releases.computing import KINDS, query_of, recompute, valid_form
from popweb.releases.models import Part, Release
from popweb.releases.revisions import Revisions
from popweb.releases.stored import Stored
from popweb.results.result import Result, Row
from popweb.results.tables import Column, Kind, Mark, Marked, Run, Table
from tests.helpers import open_workbook

REQUESTS = [
    ("series", "extrapolate=on&to=2012-01-01"),
    ("series", "area=001&boundaries=latest"),
    ("control-totals", "by=zone&shares_from=zones&dates=2003-06-15,2007-06-15"),
    ("project", "fix=003,2012-12-31,1000,A new mine"),
]


def contents(result):
    """Every format's content; for a workbook, the value and style of each cell."""
    found = {}
    for name in RESULT_FORMATS:
        content = result_file(result, name).content
        if name == "xlsx":
            found[name] = {
                sheet.title: [
                    (c.value, c.font.b, c.font.i) for row in sheet for c in row if c.value is not None
                ]
                for sheet in open_workbook(content)
            }
        else:
            text = content.decode("latin-1") if isinstance(content, bytes) else "".join(content)
            found[name] = text
    return found


@pytest.mark.parametrize(("kind", "query"), REQUESTS)
def test_a_release_gives_the_files_of_its_result_in_each_language_with_its_data_gone(
    country, save, kind, query
):
    release, expected = save(query, kind), {}
    form = valid_form(kind, query_of(Stored(release).options))
    for language in ("en", "es", "pt-br"):
        with translation.override(language):
            expected[language] = contents(KINDS[kind][1](country, form.request(), form.load(country)))
    for model in (Count, Event):
        model.objects.all().delete()
    Area.objects.update(name="Renamed")
    for language, files in expected.items():
        with translation.override(language):
            assert contents(Stored(release).result()) == files
    assert expected["en"]["xlsx"].keys() != expected["es"]["xlsx"].keys()
    assert Revisions(Stored(release).result(), recompute(Stored(release))[0]).agree


def test_recomputing_reads_only_the_release(save, django_assert_num_queries):
    release = Stored(save("by=zone&shares_from=zones&dates=2005-06-15", "control-totals"))
    with django_assert_num_queries(1):
        recompute(release)[0].tables()


def test_a_calculation_that_goes_round_its_store_is_not_saved(save, monkeypatch):
    form, compute = KINDS["series"]
    monkeypatch.setitem(KINDS, "series", (form, lambda *given: Count.objects.count() and compute(*given)))
    with pytest.raises(Refusal) as refusal:
        save()
    assert "cannot keep" in str(refusal.value)
    assert not Release.objects.exists()


def test_the_format_covers_every_field_of_a_result():
    """A new field must be stored by `popweb.releases.stored`, with a default for earlier releases."""
    assert {field.name for field in dataclasses.fields(Result)} == {
        *("title", "subtitle", "rows", "dates", "exists", "population", "growth_rate", "flags", "charted"),
        *(
            "about",
            "notes",
            "glossary",
            "counted",
            "interval",
            "is_projection",
            "reports",
            "warnings",
            "dimensions",
        ),
        *("tables", "formulas", "projected_after", "basis", "person_years"),
        # A release's request cannot be changed.
        "offers",
        "source_kind",
        # The maps of places are drawn when the release is saved.
        "boundaries_day",
        # A download takes these from the stored inputs and from the release itself.
        *("census_counts", "saved_at"),
    }
    assert Row._fields == (
        "code",
        "name",
        "level",
        "is_total",
        "members",
        "parent",
        "categories",
        *("former_names", "place", "until"),
    )


def test_inputs_keep_the_names_and_columns_that_earlier_releases_have(country):
    """As docs/reference/stored-formats.md lists them. Verifying an old release reads its rows by position."""
    count = Count.objects.get(census__source__name="census", population=900)
    area, census, day = count.area, count.census, dt.date(2010, 1, 1)
    Correction.objects.create(census=census, area=area, omission_rate=10)
    Component.objects.create(area=area, start="2000-01-01", end=day, births=7, deaths=5, net_migration=1)
    Indicator.objects.create(area=area, date=day, name="dwellings", value=3)
    inputs = load(country)
    load_evidence(corrected(inputs), ["housing-unit", "crude-components"])
    tables, event = inputs.store.tables, Event.objects.get()
    expected = {
        "sources": ("census", census.source_id, ""),
        "censuses/census": (census.pk, day),
        "counts/census": (area.pk, census.pk, "", 900),
        "corrections/census": ("003", day, 10, None),
        "areas": ("003", "Cerro", area.pk, area.parent_id),
        "events": (event.pk, "segregation", event.from_area_id, event.to_area_id, "2005-01-01", None, ""),
        "components": (area.pk, dt.date(2000, 1, 1), day, 7, 5, None, None, 1),
        "indicators": (area.pk, "dwellings", day, "", "", 3, ""),
    }
    assert [name for name, row in expected.items() if row not in tables[name]] == []
    assert {"CODE", "NAME", "PROSE", "DATE", "SMALL", "PEOPLE", "DECIMAL", "PRECISE"} <= set(Kind.__members__)


def test_some_rows_are_read_across_blocks(save, monkeypatch):
    monkeypatch.setattr(stored, "_BLOCK", 25)
    release = save("dates=" + ",".join(f"{year}-01-01" for year in range(2000, 2011)))
    assert release.parts.filter(name__startswith="figures/").count() == 3
    result = Stored(release).result([5, 0])
    assert [row.code for row in result.rows] == ["003", "TOTAL"]
    assert result.population[:, [0, -1]].tolist() == [[400, 900], [1400, 2110]]


def test_blocks_keep_every_bit():
    block = np.random.default_rng(1).integers(-(2**63), 2**63, (4, 3, 7))
    assert (packing.unpack_block(packing.pack_block(block), 4, 7) == block).all()


def test_inputs_keep_their_types():
    row = [
        dt.date(1, 2, 3),
        dt.datetime(2000, 1, 2, 3),
        0.1 + 0.2,
        Decimal("1.10"),
        None,
        2**60,
        "$date",
        "ñ\0",
    ]
    assert packing.unpack(packing.pack({"table": [row]})) == {"table": [row]}


def test_tables_keep_their_marks():
    run = Run(np.array([1.5, np.nan]), np.array([True, False]), Mark.STRONG)
    table = Table("Name", "Title", "Note", [Column(dt.date(2000, 1, 1), Kind.PEOPLE)], iter([["a", run]]), 1)
    cells = ["a", Marked(1.5, Mark.STRONG | Mark.NOTED), Marked(None, Mark.STRONG)]
    kept = packing.table_from(packing.unpack(packing.pack(packing.plain_table(table))))
    assert kept == dataclasses.replace(table, rows=[cells])


def test_a_later_format_is_refused(save, monkeypatch, client, owner):
    with monkeypatch.context() as later:
        later.setattr(stored, "FORMAT", 2)
        release = save()
    with pytest.raises(Refusal, match="Upgrade"):
        Stored(release)
    client.force_login(owner)
    assert client.get(release.get_absolute_url()).status_code == 400


def test_a_release_in_the_first_format_opens_and_verifies(dataset, client, owner):
    """Never remake this file. It is fictional: `SEGREGATION` and `ZONES`, by zone, with extrapolation."""
    with zipfile.ZipFile(io.BytesIO((Path(__file__).parent / "fictional-format-1.zip").read_bytes())) as file:
        parts = {name: file.read(name) for name in file.namelist()}
    checksum = "2851bd86e030060883b37f195cdf4bcaac9be35697963db540b0087745c334fb"
    release = Release.objects.create(dataset=dataset, name="Old", kind="control-totals", checksum=checksum)
    Part.objects.bulk_create(Part(release=release, name=name, content=own) for name, own in parts.items())

    result = Stored(release).result()
    assert result.dates == [dt.date(year, 1, 1) for year in (2000, 2005, 2010, 2020)]
    cerro = {row.category: index for index, row in enumerate(result.rows) if row.code == "003"}
    # 400 and 900 were counted; their geometric mean is 600, and one more decade gives 2,025.
    assert result.population[cerro[""]].tolist() == pytest.approx([400, 600, 900, 2025], abs=0.6)
    assert result.population[cerro["urban"], [0, 2]].tolist() == [100, 500]
    assert result.glossary.codes(result.flags[cerro[""], 3]) == "extrapolated"
    with translation.override("es"):
        assert "Conteos" in contents(Stored(release).result())["xlsx"]
    client.force_login(owner)
    lines = client.get(release.get_absolute_url(), {"format": "sdmx-csv-1"}).getvalue().decode().splitlines()
    assert [line.split(",")[6] for line in lines if ",003,_T," in line] == ["A", "E", "A", "E"]
    assert "Verified" in client.get(f"{release.get_absolute_url()}verify/").text
