import datetime as dt

import numpy as np

from popweb.registry.models import Area, Event
from popweb.results.charts import line, over_time


def test_namesakes_are_told_apart_by_their_codes(client, owner, split):
    Area.objects.filter(code="003").update(name="Álamo")
    client.force_login(owner)
    chart = client.get("/datasets/test/series/?area=001&area=002&area=003").context["charts"][1]
    assert {trace["name"] for trace in chart.figure["data"]} == {"Álamo (001)", "Bravo", "Álamo (003)"}


def test_a_lone_date_is_the_only_tick():
    chart = over_time("one", "One", [line("Alto", [dt.date(2020, 3, 15)], np.ones(1), 0)])
    assert chart.figure["layout"]["xaxis"]["tickvals"] == ["2020-03-15"]


def test_right_to_left_names_do_not_turn_the_arrow_of_a_change(client, owner, split):
    """Each is between the characters that Unicode has for isolating it."""
    Area.objects.update(name="قرية")
    client.force_login(owner)
    changes = client.get("/datasets/test/areas/001/").context["charts"][0].figure["data"][-1]
    assert "\u2069 → \u2068" in changes["text"][0]
    assert "\u2069 → \u2068" in str(Event.objects.get())
