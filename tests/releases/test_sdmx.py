"""A release tells its counts from its estimates by its own inputs."""

import csv
import io

from django.utils import timezone


def statuses(client, address):
    text = client.get(address, {"format": "sdmx-csv-1"}).getvalue().decode()
    return {
        (row["REF_AREA"], row["TIME_PERIOD"]): row["OBS_STATUS"] for row in csv.DictReader(io.StringIO(text))
    }


def test_a_count_stays_one_after_the_dataset_changes(client, owner, save, recount):
    release = save("dates=2000-01-01,2007-01-01,2010-01-01&boundaries=latest")
    recount()
    client.force_login(owner)
    found = statuses(client, release.get_absolute_url())
    assert ["".join(s for (area, _), s in found.items() if area == code) for code in ("001", "003")] == [
        "EEA",
        "AEA",
    ]
    of_area = statuses(client, f"{release.get_absolute_url()}areas/003/")
    assert of_area == {key: status for key, status in found.items() if key[0] == "003"}


def test_pc_axis_is_dated_when_the_release_was_saved(client, published):
    published.refresh_from_db()
    text = client.get(published.get_absolute_url(), {"format": "px"}).getvalue().decode()
    assert f'LAST-UPDATED("Population")="{timezone.localtime(published.at):%Y%m%d %H:%M}";' in text
