"""A run of dates that leaves out the period in which it was asked to start or stop says so."""

import pytest
from django.urls import reverse

from tests.helpers import run


@pytest.mark.parametrize(
    ("command", "options", "said"),
    [
        ("project", "--to 2030-06-30", "stop on 31 Dec 2029, since 31 Dec 2030 is after 30 Jun 2030"),
        ("project", "--to 2030-06-30", "To include 30 Jun 2030, set “at” to 30-june."),
        ("project", "--to 2030-06-30 --at mid", "To include 1 Jul 2030, set “to” to 2030-07-01."),
        ("series", "--to 2005-06-15 --every month", "To include 15 Jun 2005, set “at” to mid."),
        ("series", "--to 2005-05-20 --every quarter", "To include 30 Jun 2005, set “to” to 2005-06-30."),
        (
            "series",
            "--to 2012-01-01 --every half --after project",
            "To include 1 Jan 2012, set “at” to start.",
        ),
        (
            "series",
            "--from 2003-08-01 --at mid",
            "start on 1 Jul 2004, since 1 Jul 2003 is before 1 Aug 2003",
        ),
    ],
)
def test_it_offers_the_day_that_was_meant(split, command, options, said):
    assert said in run(command, *options.split())[1]


@pytest.mark.parametrize("options", ["", "--from 2003 --to 2005 --at mid", "--to 2005-06-30 --every half"])
def test_it_is_silent_when_both_periods_have_their_day(split, options):
    assert "The dates" not in run("series", *options.split())[1]


@pytest.mark.parametrize("route", ["series", "project"])
def test_a_page_has_a_button_for_each_offer(split, owner, client, route):
    client.force_login(owner)
    page = client.get(reverse(route, args=["test"]), {"to": "2030-06-30"})
    assert 'name="set" value="at=30-june">Include 30 Jun 2030<' in page.text
    assert 'name="set" value="to=2030-12-31">Include 31 Dec 2030<' in page.text
