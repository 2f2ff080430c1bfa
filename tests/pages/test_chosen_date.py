"""An option that takes a date: its control, its address, and what is made from it."""

import csv
import io

import pytest
from django.core.management import load_command_class

from popweb.api.parameters import describe_parameters
from popweb.timeline.forms import TimelineForm
from tests.helpers import figures, run

URL = "/datasets/test/series/"


@pytest.fixture
def get(client, split, owner):
    client.force_login(owner)
    return lambda query, url=URL: client.get(f"{url}?{query}")


@pytest.mark.parametrize("url", [URL, "/datasets/test/control-totals/", "/datasets/test/project/"])
@pytest.mark.parametrize(
    ("sent", "address"),
    [
        ("boundaries=date&boundaries_date=2001-01-01", "boundaries=2001-01-01"),
        ("boundaries=latest&boundaries_date=2001-01-01", "boundaries=latest"),
        ("boundaries=historical&boundaries_date=", "boundaries=historical"),
    ],
)
def test_the_address_has_one_parameter(get, url, sent, address):
    assert get(f"area=001&area=003&{sent}", url).url == f"{url}?area=001&area=003&{address}"


def test_the_form_shows_the_date_and_the_download_keeps_it(get):
    page = get("boundaries=2001-01-01").text
    assert '<option value="date" selected' in page
    assert 'name="boundaries_date" value="2001-01-01"' in page
    assert get("boundaries=date&boundaries_date=2001-01-01&set=format%3Dcsv").url.endswith(
        "?boundaries=2001-01-01&format=csv"
    )
    text = b"".join(get("boundaries=2001-01-01&dates=2010-01-01&format=csv").streaming_content).decode()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert figures(rows)["001", "2010-01-01"] == 968 + 242
    assert rows == run("series", "--boundaries", "2001-01-01", "--dates", "2010-01-01")[0]


@pytest.mark.parametrize(
    ("value", "message"),
    [("date", "Give the date"), ("2010-13-01", "is not a date"), ("newest", "a date such as 2010-01-01")],
)
def test_a_wrong_value_says_what_to_write(get, value, message):
    assert message in get(f"boundaries={value}").context["form"].errors["boundaries"][0]


def test_the_help_and_the_api_describe_the_date():
    text = load_command_class("popweb", "series").create_parser("popweb", "series").format_help()
    assert "--boundaries NAME|DATE" in text
    (parameter,) = (each for each in describe_parameters([TimelineForm]) if each["name"] == "boundaries")
    names, date = parameter["schema"]["anyOf"]
    assert ("latest" in names["enum"], date["format"]) == (True, "date")


def test_a_projection_has_the_same_control(get):
    page = get("to=2012-01-01&method=exponential&boundaries=2001-01-01", "/datasets/test/project/")
    assert 'name="boundaries_date" value="2001-01-01"' in page.text
    assert "002" not in [row.code for row in page.context["result"].rows]
