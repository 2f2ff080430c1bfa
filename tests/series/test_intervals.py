import pytest
from django.core.management import CommandError
from django.http import QueryDict

import methods
from popweb.releases.actions import save_release
from popweb.releases.stored import Stored
from popweb.releases.verifying import verify_release
from tests.helpers import SEGREGATION, figures, open_workbook, run, upload
from tests.methods.frames.support import assert_same, frame
from tests.methods.frames.test_groupings import AGES, LISTED

DATES = "2000-01-01,2005-01-01,2015-01-01"


def test_the_ends_are_added_and_go_on_as_the_projections(split):
    rows, _ = run("series", "--dates", DATES, "--intervals", "--after", "project")
    projected, _ = run("project", "--dates", "2015-01-01")
    for end in ("low", "high"):
        assert figures(rows, end).items() >= figures(projected, end).items()
    low, people, high = (figures(rows, column) for column in ("low", "population", "high"))
    assert low["003", "2000-01-01"] == high["003", "2000-01-01"] == 400
    assert low["003", "2005-01-01"] < people["003", "2005-01-01"] == 600 < high["003", "2005-01-01"]


@pytest.mark.parametrize(
    "options", [{}, {"by": "sex"}, {"grouping": "g"}, {"grouping": "g", "by": "sex"}, {"carry_back": "trend"}]
)
def test_the_library_agrees_and_only_totals_have_intervals(dataset, options):
    upload(dataset, AGES, LISTED)
    flags = [part for name, value in options.items() for part in (f"--{name.replace('_', '-')}", value)]
    rows, _ = run("series", "--dates", DATES, "--intervals", "--extrapolate", *flags)
    groups = frame(LISTED) if "grouping" in options else None
    found = methods.interpolate(
        frame(AGES), DATES.split(","), intervals=True, extrapolate=True, groups=groups, **options
    )
    assert_same(found, rows)
    for row in rows:
        assert bool(row["low"]) == (not row.get("sex") and row["date"] < "2015")
        if row["low"] and row["date"] == "2005-01-01":
            assert int(row["low"]) < int(row["population"]) < int(row["high"])


def test_the_page_draws_a_band_and_the_api_gives_the_ends(client, owner, split):
    client.force_login(owner)
    page = client.get("/datasets/test/series/?intervals=on&area=002")
    low, high, line, *_counts = page.context["charts"][0].figure["data"]
    assert (high["fill"], low["x"]) == ("tonexty", line["x"][-len(low["x"]) :])
    assert None not in low["y"]
    row = client.get("/api/v1/datasets/test/series?intervals=true&dates=2005-01-01").json()["rows"][0]
    assert row["low"] < row["population"] < row["high"]


def test_a_workbook_says_what_its_formulas_leave_out(dataset, tmp_path):
    upload(dataset, *SEGREGATION)
    run("series", "--intervals", "--formulas", "--output", tmp_path / "a.xlsx")
    book = open_workbook((tmp_path / "a.xlsx").read_bytes())
    assert {"Low", "High"} <= set(book.sheetnames)
    assert "intervals are values" in str(list(book["Notes"].values))
    with pytest.raises(CommandError, match="gives values"):
        run("series", "--carry-back", "trend", "--formulas", "--output", tmp_path / "b.xlsx")


def test_a_release_keeps_the_options_and_the_ends(owner, split):
    query = QueryDict("method=auto&intervals=on&carry_back=trend&boundaries=latest")
    stored = Stored(save_release(user=owner, dataset=split, kind="series", query=query, name="First"))
    low, high = stored.result().interval
    assert (low < high).any()
    assert verify_release(stored).revisions.agree
