"""The pages of a fictional country whose areas are redrawn and recoded at random, against its cells."""

import pytest

from popweb.results.changes import Status
from tests.boundaries.cells import CENSUSES, Country
from tests.helpers import COUNTS, upload


def upload_country(dataset, country):
    counts = [(code, name, parent, parent, *rest) for code, name, parent, *rest in country.counts()]
    names = {(code, date): name for code, date, name, _parent in country.new_codes}
    events = [(*event, names.get((event[3], event[0]))) for event in country.events]
    upload(
        dataset,
        COUNTS + as_csv(counts),
        "date,kind,from_code,to_code,population,share,to_name\n" + as_csv(events),
    )
    return country


@pytest.mark.parametrize("seed", range(4))
def test_each_code_leads_to_the_place_that_had_it(client, dataset, owner, seed):
    country = upload_country(dataset, Country(seed, stated=True, alike=True))
    client.force_login(owner)

    changes = client.get("/datasets/test/events/").context["page"].paginator.object_list
    assert sorted(c.pk for c in changes if c.pk) == sorted(dataset.events.values_list("pk", flat=True))
    assert {c.status for c in changes} <= {Status.APPLIED, Status.AFTER_COUNTS, Status.THROUGH_PARTS}
    for code, name, _parent, date, people in country.counts():
        if date == CENSUSES[0]:
            page = client.get(f"/datasets/test/areas/{code}/?on={date}").context
            assert (page["counts"][0]["area"].name, page["counts"][0]["people"]) == (name, people)
            drawn = page["charts"][0].figure["data"][1]["y"]
            assert [y for y in drawn if y is not None] == [count["people"] for count in page["counts"]]


def as_csv(rows):
    return "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
