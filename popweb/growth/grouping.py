"""A listing of areas, with the lines of a grouping's groups in their place."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from methods.groupings.growth import GroupMeasures
from popweb.growth.listing import Listing
from popweb.inputs.groupings import LoadedGrouping


def listing_by_group(
    areas: Listing, grouping: LoadedGrouping, found: GroupMeasures, periods: Sequence[tuple[dt.date, dt.date]]
) -> Listing:
    lines = grouping.lines(found.row)
    rows, sizes = found.row[lines], np.nan_to_num(found.measures["start_population"][lines])
    featured = rows[grouping.charted(rows, sizes)][: 1 if areas.is_balance else None]
    return replace(
        areas,
        subtitle=grouping.subtitle(areas.subtitle),
        rows=[grouping.rows[row] for row in rows.tolist()],
        periods=[periods[period] for period in found.period[lines].tolist()],
        measures={key: m._replace(values=found.measures[key][lines]) for key, m in areas.measures.items()},
        flags=found.flags[lines],
        notes=grouping.noted(areas.notes),
        warnings=[*grouping.warnings(found.doubts, rows), *areas.warnings],
        featured=[line for row in featured for line in np.flatnonzero(rows == row).tolist()],
        tables=lambda: [grouping.table(), *areas.tables()],
    )
