"""A fictional country of fixed cells is redrawn at random, and its groups are checked against the cells.

Nobody is born or dies, and a census follows each change, so a territory's people are known exactly.
"""

import random
from collections import defaultdict

import pytest

from tests.helpers import run, upload
from tests.series.test_groupings import CHANGES, COUNTS, FLAG, GROUPS

YEARS = range(2000, 2007)


def redraw(areas, free, draw):
    """`areas` has each code's parent and cells, and is changed in place. Gives the events."""
    one, other = draw.sample(sorted(areas), 2)
    (parent, cells), kind = (
        areas[one],
        draw.choice(["merger", "union", "segregation", "recode", "move", "shift"]),
    )
    # A segregation that took up an old code and name would be read as that area restored.
    new = free.pop(0 if kind == "segregation" else draw.randrange(len(free)))
    if kind == "segregation" and len(cells) > 1:
        areas[one], areas[new] = (parent, cells[1:]), (parent, cells[:1])
        return [(kind, one, new)]
    if kind == "move" and sum(above == parent for above, _ in areas.values()) > 1:
        areas[one] = "PQ".replace(parent, ""), cells
        return [(kind, one, areas[one][0])]
    if kind == "shift":
        areas[new], areas[other] = areas[other], areas.pop(one)
        return [("recode", one, other), ("recode", other, new)]
    del areas[one]
    free.append(one)
    if kind == "merger":
        areas[other] = areas[other][0], areas[other][1] + cells
        return [(kind, one, other)]
    if kind == "union":
        areas[new] = parent, cells + areas.pop(other)[1]
        return [("merger", one, new), ("merger", other, new)]
    areas[new] = parent, cells
    return [("recode", one, new)]


@pytest.mark.parametrize("seed", range(12))
def test_a_group_has_its_own_cells_or_is_flagged(dataset, seed):
    draw, free = random.Random(seed), list("STUVWXYZ")
    areas = {code: ("PQ"[n % 2], draw.sample(range(100, 999), 3)) for n, code in enumerate("ABCDEFGHIJKL")}
    maps, events = [dict(areas)], ""
    for year in YEARS[:-1]:
        events += "".join(f"{year}-07-01,{','.join(event)}\n" for event in redraw(areas, free, draw))
        maps.append(dict(areas))
    counts = "".join(
        f"{code},{code},{parent},{parent},{year}-01-01,{sum(cells)}\n"
        for year, of_year in zip(YEARS, maps, strict=True)
        for code, (parent, cells) in of_year.items()
    )
    lists = {
        "today": {code: draw.choice("123") for code in draw.sample(sorted(areas), 5)},
        "old": {code: draw.choice("123") for code in maps[draw.randrange(3)]},
    }
    listed = "".join(f"{name},{g},{g},{code}\n" for name, of in lists.items() for code, g in of.items())
    upload(dataset, COUNTS + counts, CHANGES + events, GROUPS + listed)
    truth, everybody = defaultdict(int), sum(sum(cells) for _, cells in areas.values())
    for code, group in lists["today"].items():
        truth[group] += sum(areas[code][1])

    for boundaries in ("historical", "latest", "comparable", "comparable-period", "2002-01-01"):
        options = ["--boundaries", boundaries, "--every", "quarter", "--grouping"]
        for row in run("series", *options, "today")[0]:
            assert FLAG in row["flag"] or int(row["population"]) == truth[row["code"]]
            assert FLAG not in row["flag"] or boundaries != "latest"
        sure, by_date = defaultdict(set), defaultdict(int)
        for row in run("series", *options, "old")[0]:
            by_date[row["date"], row["level"]] += int(row["population"])
            sure[row["code"]] |= set() if FLAG in row["flag"] else {row["population"]}
        assert all(len(people) <= 1 for people in sure.values())
        assert set(by_date.values()) == {everybody}
        assert "TOTAL" in sure
