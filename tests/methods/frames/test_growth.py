import math

import pytest

import methods
from tests.helpers import SEGREGATION, run, upload
from tests.methods.frames.support import assert_same, fixture, frame, text

COUNTS, COMPONENTS = fixture("costa_rica"), fixture("costa_rica_components")


def test_the_lectures_rate_and_balance_of_costa_rica():
    """The censuses are 131 months apart."""
    rate = methods.rates(COUNTS, day_count="months").iloc[0]
    assert rate.exponential_rate == pytest.approx(100 * math.log(4_301_712 / 3_810_179) / (131 / 12))
    balance = methods.balance(COUNTS, COMPONENTS, day_count="century-month").iloc[0]
    assert balance[["natural_increase", "expected", "counted", "gap"]].tolist() == [
        617_607,
        4_428_021,
        4_305_826,
        -122_195,
    ]


def test_a_correction_replaces_the_count():
    with pytest.warns(UserWarning, match="no corrections.*2011-05-30") as caught:
        rates = methods.rates(COUNTS, corrections=fixture("costa_rica_corrections"))
    assert (rates.start_population[0], caught[0].filename) == (3_924_484, __file__)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_they_give_the_rows_of_the_commands(dataset):
    upload(dataset, *(text(f"fictional/{name}") for name in ("census", "events", "components")))
    corrections = "code,date,omission_rate\nFI,2010-06-13,3.5\n"
    upload(dataset, corrections)
    counts, events, components = (fixture(f"fictional/{name}") for name in ("census", "events", "components"))
    assert_same(methods.rates(counts, events=events), run("rates")[0])
    assert_same(
        methods.rates(counts, events=events, start="2000-01-01", corrections=frame(corrections)),
        run("rates", "--from", "2000-01-01", "--corrected")[0],
    )
    assert_same(methods.balance(counts, components, events=events), run("balance")[0])
    assert_same(
        methods.balance(counts, components, events=events, end="2016-03-31", reconcile="bottom-up"),
        run("balance", "--to", "2016-03-31", "--reconcile", "bottom-up")[0],
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: methods.rates(frame(SEGREGATION[0]), start="2001-01-01"),
            "they are of: 2000-01-01, 2010-01-01",
        ),
        (lambda: methods.balance(COUNTS, COMPONENTS[:0]), "no row has births"),
        (lambda: methods.balance(COUNTS, COMPONENTS, start="2012-01-01"), "Choose a start before the end"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
