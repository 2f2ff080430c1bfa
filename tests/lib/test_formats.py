import datetime as dt

import pytest
from django.utils import timezone, translation

from popweb.lib.formats import day, event_date, moment


@pytest.mark.parametrize(("language", "month"), [("en", "Dec"), ("es", "dic"), ("pt-br", "dez")])
def test_a_month_is_written_as_the_language_writes_it(language, month):
    with translation.override(language):
        assert day(dt.date(2019, 12, 1)) == event_date("2019-12-01") == f"1 {month} 2019"
        assert event_date("2019-12") == f"{month} 2019"


def test_a_moment_is_shown_in_the_time_zone_of_the_site():
    new_year = dt.datetime(2020, 1, 1, 2, 5, tzinfo=dt.UTC)
    with translation.override("es"), timezone.override("America/Bogota"):
        assert day(new_year) == "31 dic 2019"
        assert moment(new_year) == "31 dic 2019, 21:05 -05"
