"""Every area and figure in these tests is fictional."""

import pytest

NAMES = {
    "0101": "Alder", "0102": "Birch", "0103": "Cedar", "0104": "Damson", "0105": "Elm", "0109": "Ivy",
    "0201": "Fir", "0202": "Gorse", "0203": "Hazel", "0209": "Juniper",
}  # fmt: skip
PARENTS = {"01": "North", "02": "South"}


@pytest.fixture
def count(load):
    """Import a census for each year, given as `y2000="0101 0102"`. Every area has 1,000 people."""

    def count(**censuses):
        rows = [
            f"{code},{NAMES[code]},{code[:2]},{PARENTS[code[:2]]},{year[1:]}-01-01,1000"
            for year, codes in censuses.items()
            for code in codes.split()
        ]
        load("\n".join(["code,name,parent_code,parent_name,date,population", *rows, ""]))

    return count


@pytest.fixture
def changes(load, dataset):
    """Import a register, and give the dataset's events as "date kind from to share"."""

    def changes(content, **settings):
        changes.report = load(content, **{"kind": "events"} | settings).report
        rows = dataset.events.values_list("date", "kind", "from_area__code", "to_area__code", "share")
        return sorted(" ".join(filter(None, [*row[:4], row[4] and f"{row[4]:.3g}"])) for row in rows)

    return changes
