import inspect
import re
import subprocess
import sys

import pandas as pd
import pytest

import methods
from methods.interpolation.options import SeriesOptions
from methods.projection.options import BacktestOptions, ProjectionOptions
from tests.helpers import SEGREGATION, run, upload
from tests.methods.frames.support import ROOT, assert_same, frame, text

FICTIONAL = [text(f"fictional/{name}") for name in ("census", "events")]


def python(code):
    command = [sys.executable, "-X", "utf8", "-W", "error", "-c", code]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def test_the_documented_examples_print_what_they_say_without_django():
    """The page works each figure out by hand."""
    page = (ROOT / "docs/reference/library.md").read_text("utf-8")
    code, printed = ("".join(re.findall(rf"```{kind}\n(.*?)```", page, re.S)) for kind in ("python", "text"))
    assert python(f"{code}\nimport sys; assert 'django' not in sys.modules") == printed


@pytest.mark.parametrize(
    ("function", "options"),
    [("interpolate", SeriesOptions), ("project", ProjectionOptions), ("backtest", BacktestOptions)],
)
def test_every_option_is_a_keyword_with_its_default(function, options):
    keywords = inspect.signature(getattr(methods, function)).parameters
    for name, option in options.declared().items():
        keyword = keywords[name if name in keywords else option.parameter]
        assert keyword.kind is keyword.KEYWORD_ONLY
        assert keyword.default == (None if option.default == () else option.default)


def test_importing_the_package_loads_no_library():
    assert python("import methods, sys; print({'pandas', 'numpy', 'django'} & set(sys.modules))") == "set()\n"


@pytest.mark.filterwarnings("ignore:These areas appear")
def test_it_gives_the_rows_of_the_commands(dataset):
    counts, events = map(frame, FICTIONAL)
    layout = ["code", "name", "parent_code", "parent_name", "date"]
    counts = counts.astype({"population": int}).groupby(layout, dropna=False).population.sum().reset_index()
    upload(dataset, counts.to_csv(index=False), FICTIONAL[1])
    dates = ["2001-06-30", "2009-12-31"]
    for boundaries in ("historical", "latest", "comparable"):
        assert_same(
            methods.interpolate(counts, dates, events=events, boundaries=boundaries, method="monotone"),
            run("series", "--dates", ",".join(dates), "--boundaries", boundaries, "--method", "monotone")[0],
        )
    assert_same(
        methods.project(counts, "2035-06-30", events=events), run("project", "--dates", "2035-06-30")[0]
    )
    assert_same(methods.backtest(counts, events=events), run("backtest")[0])
    assert_same(
        methods.backtest(counts, events=events, methods="linear", by_area=True),
        run("backtest", "--methods", "linear", "--by-area")[0],
    )


def test_colombia_adds_up_to_the_published_totals(real_data):
    counts, events = (
        pd.read_csv(real_data / f"data/colombia_{name}.csv", dtype=str)
        for name in ("municipalities", "events")
    )
    series = methods.interpolate(counts, counts.date, events=events)
    totals = series[series.level == 2].groupby("date").population.sum()
    assert totals.tolist() == [30_802_221, 36_207_108, 42_888_592, 48_258_494]


def test_typed_columns_are_read_like_text():
    counts, events = map(frame, SEGREGATION)
    typed = counts.assign(date=pd.to_datetime(counts.date), population=counts.population.astype(float))
    as_text = methods.interpolate(counts, ["2007-01-01"], events=events.assign(date="2005"))
    dates = pd.to_datetime(["2007-01-01"])
    assert methods.interpolate(typed[::-1], dates, events=events.assign(date=2005.0)).equals(as_text)
    assert "event_year_only" in " ".join(as_text.flag)


def test_another_source_is_a_frame():
    counts, events = map(frame, SEGREGATION)
    official = frame(
        "code,date,population\nN,2010-01-01,1210\nN,2020-01-01,1500\nS,2010-01-01,900\nS,2020-01-01,950"
    )
    projection = methods.project(counts, "2020-01-01", events=events, control=official).set_index("code")
    assert projection.population[["TOTAL", "N", "S"]].tolist() == [2450, 1500, 950]
    earlier = frame("code,date,population\n003,2000-01-01,400\n003,2005-01-01,850\n003,2010-01-01,900")
    series = methods.interpolate(counts, "2005-01-01", events=events, method="das-gupta", follow=earlier)
    assert series.set_index("code").population["003"] == 850


def test_an_area_that_appears_with_no_event_is_warned_of():
    with pytest.warns(UserWarning, match="no event.*002") as caught:
        methods.interpolate(frame(SEGREGATION[0]), "2005-01-01")
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",400", ",1.000", "counts, row 3, population: '1.000' is not a whole number"),
        (",400", ",-4", "row 3, population"),
        ("Sur,2000-01-01", "Sur,01/02/2000", "row 3, date: '01/02/2000' is not a date"),
        ("Sur,2000-01-01", "Sur,", "row 3: the date is empty"),
        ("Sur,2000-01-01", "Sur,2010-01-01", "row 4: 003 already has a count on 2010-01-01"),
        ("S,Sur,2000", "N,Sur,2010", "003 needs one parent_code on each date"),
        ("003,Cerro,S,Sur,2000", ",Cerro,S,Sur,2000", "row 3: the code is empty"),
        ("003,Cerro,S,Sur,2000", "S,Sur,003,Cerro,2000", "inside itself"),
        ("parent_name", "zone", "would be ignored: zone"),
        ("code,name", "codigo,name", "missing: code"),
        ("segregation", "split", "events, row 0: the kind must be"),
        ("001,002", "001,009", "to_code '009' is not in the counts"),
        ("001,002", "N,002", "one that contains it"),
        ("2005-01-01,seg", "2005-13,seg", "events, row 0, date"),
        ("001,002,\n", "001,002,\n2005-01-01,transfer,001,002,\n", "row 1: these areas already have"),
    ],
)
def test_a_bad_frame_is_refused_by_its_place(old, new, message):
    counts, events = (frame(text.replace(old, new)) for text in SEGREGATION)
    with pytest.raises(ValueError, match=re.escape(message)):
        methods.interpolate(counts, "2005-01-01", events=events)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda counts: methods.interpolate(frame(SEGREGATION[0], None), "2005-01-01"), "dtype=str"),
        (lambda counts: methods.interpolate(counts.assign(population=1.5), "2005-01-01"), "whole number"),
        (lambda counts: methods.interpolate(counts[:0], "2005-01-01"), "no rows"),
        (lambda counts: methods.interpolate(counts, 2005), "dates: 2005 is not a date"),
        (lambda counts: methods.interpolate(counts, "2015-01-01"), "extrapolate=True"),
        (lambda counts: methods.interpolate(counts, "2005-01-01", follow=counts), "das-gupta"),
        (lambda counts: methods.project(counts, "2015-01-01", bounds=(0, 1)), "does not use"),
        (lambda counts: methods.project(counts, "2015-01-01", day_count="x"), "day_count: choose"),
        (lambda counts: methods.backtest(counts), "auto: it needs 2 censuses to project from, and has 1"),
        (lambda counts: methods.backtest(counts, day_count="x"), "day_count: choose"),
    ],
)
def test_a_bad_request_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(frame(SEGREGATION[0]))
