"""Export and then import gives the same dataset."""

import datetime as dt
import io
import random

import openpyxl
import pytest

from popweb.imports.exporting import to_file
from popweb.imports.kinds import KINDS
from popweb.registry.actions import create_dataset, record_event
from popweb.registry.categories import encode_categories
from popweb.registry.models import Count
from tests.imports import stored
from tests.imports.files import COUNTS, EVENTS

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")

NAMES = [
    "=SUM(A1:A9)",
    "+34",
    "-",
    "@here",
    "'=quoted",
    'Río "Añil", Alto; Bajo',
    "Peña (1)",
    "Hombres",
    "2005",
    "NA",
    "9 de Julio",
    "Fuente: El Saz",
    "of which",
    "code",
    "東京",
]
CODES = [
    [f"{n:05}" for n in range(1, 40)],
    [str(n) for n in range(1, 40)],
    [str(n) for n in (*range(5001, 5020), *range(11001, 11020))],
    [
        "0",
        "00",
        "=1",
        "-2",
        "a",
        "NA",
        "1e5",
        "1.0",
        "1.10",
        "2005",
        "x/y",
        "São",
        *"BCDEFGHIJKLMNOP",
    ],
]
BREAKDOWNS = [
    [{}],
    [{}, {"sex": "male"}, {"sex": "female"}],
    [{"zone": "cabecera"}, {"zone": "resto"}],
    [{"sex": sex, "age_group": age} for sex in ("male", "female") for age in ("0-4", "5-9", "10+")],
    [{}, {"city": "=Alba"}, {"city": "Bruma"}],
    [{"locality_size": "1-2499"}, {"locality_size": "2500+"}, {"lengua": "náhuatl"}, {"lengua": "otra"}],
]


def invent(dataset, chance):
    """Any depth, parents with counts of their own, areas never counted, and two sources."""
    areas, counts = [], []
    for code in chance.sample(chance.choice(CODES), chance.randint(1, 14)):
        parent = chance.choice(areas[:4]) if areas else None
        areas.append(dataset.areas.create(code=code, name=chance.choice(NAMES), parent=parent))
    for name in ("census", "=projection"):
        source = dataset.sources.create(name=name)
        for date in chance.sample([dt.date(1872, 8, 1), dt.date(1993, 10, 24), dt.date(2005, 3, 4)], 2):
            census, breakdown = source.censuses.create(date=date), chance.choice(BREAKDOWNS)
            for area in chance.sample(areas, chance.randint(1, len(areas))):
                parts = [chance.choice([0, 2005, chance.randrange(10**7)]) for _labels in breakdown]
                for labels, people in zip(breakdown, parts, strict=True):
                    people = people if labels or len(parts) == 1 else sum(parts[1:])
                    counts.append(
                        Count(
                            census=census, area=area, categories=encode_categories(labels), population=people
                        )
                    )
    Count.objects.bulk_create(counts)
    leaves = [area for area in areas if not area.children.exists()]
    for one, other in zip(leaves[::2], leaves[1::2], strict=False):
        record_event(
            user=None,
            kind=chance.choice(["segregation", "merger", "transfer", "recode"]),
            from_area=one,
            to_area=other,
            date=chance.choice(["", "1998", "1998-02", "1998-02-07"]),
            population=chance.choice([None, 0, 1200]),
            note=chance.choice(["", "=Ley 4", "Two\nlines"]),
        )


def copy_of(dataset, load, file_format):
    copy = create_dataset(user=None, slug="copy", name="Copy")
    exports = [("counts", source.name) for source in dataset.sources.all()]
    for kind, source in exports + [("events", "census")] * dataset.events.exists():
        load(to_file(KINDS[kind].export(dataset, source), file_format, kind), into=copy, source=source)
    return copy


@pytest.mark.parametrize("seed", range(40))
def test_an_invented_dataset_comes_back_the_same(dataset, load, seed):
    invent(dataset, random.Random(seed))
    copy = copy_of(dataset, load, "xlsx" if seed % 3 == 0 else "csv")
    assert stored.everything(copy) == stored.everything(dataset)


def test_an_export_is_the_plain_layout(dataset, load):
    for kind, text in (("counts", COUNTS), ("events", EVENTS)):
        load(text)
        lines = to_file(KINDS[kind].export(dataset, "census"), "csv", kind).decode().splitlines()
        assert (lines[0], sorted(lines)) == (text.splitlines()[0], sorted(text.splitlines()))


def test_a_name_never_becomes_a_formula(dataset, load):
    load(COUNTS.replace("Río Añil", "=1+1"))
    rows = list(KINDS["counts"].export(dataset, "census"))
    assert b"05001,'=1+1," in to_file(rows, "csv", "counts")
    code, name, *_parent, date, people = openpyxl.load_workbook(
        io.BytesIO(to_file(rows, "xlsx", "c"))
    ).active[2]
    assert [cell.data_type for cell in (code, name, date, people)] == ["s", "s", "d", "n"]


def test_colombia_comes_back_the_same(real_data, dataset, load):
    for name in ("municipalities_by_zone", "events"):
        load((real_data / f"data/colombia_{name}.csv").read_bytes())
    assert stored.everything(copy_of(dataset, load, "csv")) == stored.everything(dataset)
