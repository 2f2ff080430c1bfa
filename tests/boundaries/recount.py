"""Further counts of the country of cells."""

import numpy as np

from methods.boundaries.source import Entries, source_counts
from tests.boundaries.cells import CENSUSES


def recount(
    country, places, parts, dates=CENSUSES, blank=lambda code, date: False, absent=lambda code, date: False
):
    """`parts` has each category's labels, and its people from an area's cells and a date."""
    at = {code: int(area) for code, area in zip(places.codes, places.area, strict=True)}
    entries, blanks = [], []
    for census, date in enumerate(dates):
        for code, area in country.map_on(date).items():
            if blank(code, date):
                blanks.append((at[code], census))
            elif not absent(code, date):
                for cell, (labels, people) in enumerate(parts):
                    entries.append(
                        (at[code], census, cell if labels else -1, round(people(area.cells, date)))
                    )
    area, census, cell, people = np.array(entries).T
    labels = [labels for labels, _people in parts if labels]
    return source_counts(places, Entries(dates, area, census, cell, people.astype(float), labels, blanks))


def untouched(country):
    """The codes that no change names."""
    return sorted(country.maps[0][1].keys() - {code for event in country.events for code in event[2:4]})
