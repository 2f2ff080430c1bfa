"""Releases that version 0.1.0 (commit cbe8b68) saved, from fictional counts with one fault each.

Never remake the files. Where a dataset has regions, the fault is in RN; RS, with D and E, has none.
"""

import zipfile
from pathlib import Path

import pytest

from popweb.releases import computing
from popweb.releases.corrections import CORRECTIONS
from popweb.releases.models import Part, Release
from popweb.releases.packing import checksum, pack, unpack

BEARING = {
    "new-area/historical": ["unassigned"],
    "new-area/top-down": ["unassigned", "follows-parent", "unexplained-nearby"],
    "implausible/historical": ["census-day-flags"],
    "merger-after/historical": ["outside-counts"],
    "merger-after/projection": ["outside-counts"],
    "partial/historical": ["not-counted"],
    "shifted/historical": ["reused-codes"],
    "restored/latest": ["reused-codes"],
    "still-listed/historical": ["still-listed"],
    "check-digit/historical": ["check-digits"],
    "open-group/historical": ["age-groups"],
    "das-gupta/top-down": ["followed-through-parent"],
}
FAILURE = "gives a different result"


@pytest.fixture
def verify(dataset, client, viewer):
    def verify(name, language="en", **manifest):
        parts = {}
        for path in Path(__file__).parent.glob("fictional-before-*.zip"):
            with zipfile.ZipFile(path) as file:
                own = [part for part in file.namelist() if part.startswith(f"{name}/")]
                parts |= {part.removeprefix(f"{name}/"): file.read(part) for part in own}
        if manifest:
            parts["manifest"] = pack(unpack(parts["manifest"]) | manifest)
        kind = "project" if name.endswith("projection") else "series"
        release = Release.objects.create(dataset=dataset, name="Old", kind=kind, checksum=checksum(parts))
        Part.objects.bulk_create(Part(release=release, name=part, content=own) for part, own in parts.items())
        client.force_login(viewer)
        return client.get(f"{release.get_absolute_url()}verify/", headers={"Accept-Language": language})

    return verify


def named(page):
    return [correction.id for correction, _count in page.context["verification"].corrections]


def test_every_correction_has_a_release():
    assert {each.id for each in CORRECTIONS} == {name for names in BEARING.values() for name in names}


@pytest.mark.parametrize(("name", "bearing"), BEARING.items())
def test_a_release_names_only_the_corrections_that_changed_it(verify, name, bearing):
    page = verify(name)
    assert named(page) == bearing
    assert "has been corrected since" in page.text
    assert FAILURE not in page.text
    assert "Verified" not in page.text


@pytest.mark.parametrize("name", ["plain/historical", "restored/historical"])
def test_a_release_that_no_correction_changed_still_verifies(verify, name):
    page = verify(name)
    assert "Verified" in page.text
    assert named(page) == []


@pytest.mark.parametrize(
    ("language", "words"), [("es", "se contaba dos veces"), ("pt-br", "contada duas vezes")]
)
def test_the_correction_is_in_the_readers_language(verify, language, words):
    assert words in verify("still-listed/historical", language).text


@pytest.mark.parametrize(
    ("name", "code", "array", "column"),
    [
        ("plain/historical", "A", "population", 2),
        ("new-area/historical", "B", "population", 2),
        ("new-area/historical", "RN", "population", 4),
        ("merger-after/historical", "B", "population", 2),
        ("shifted/historical", "D", "flags", 0),
        ("implausible/historical", "A", "growth_rate", 4),
    ],
)
def test_a_difference_beyond_the_corrections_is_a_failure(verify, monkeypatch, name, code, array, column):
    form, compute = computing.KINDS["series"]

    def faulty(*arguments):
        result = compute(*arguments)
        getattr(result, array)[[row.code for row in result.rows].index(code), column] += 1
        return result

    monkeypatch.setitem(computing.KINDS, "series", (form, faulty))
    page = verify(name)
    assert FAILURE in page.text
    assert "has been corrected since" not in page.text
    assert page.context["verification"].unexplained == 1


def test_a_correction_does_not_excuse_a_release_saved_after_it(verify, save):
    saved = unpack(bytes(save().parts.get(name="manifest").content))["corrections"]
    assert "unassigned" in saved
    page = verify("new-area/historical", corrections=saved)
    assert FAILURE in page.text
    assert named(page) == []
