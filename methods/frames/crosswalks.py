"""`methods.crosswalk`."""

import numpy as np
import pandas as pd

from methods.core.dates import DAY_COUNTS
from methods.frames import cells
from methods.frames.inputs import Inputs
from methods.frames.output import flag_codes
from methods.frames.refusals import warn_unexplained, worded
from methods.interpolation import crosswalk as crosswalks


def crosswalk(
    counts: pd.DataFrame,
    start: cells.Day,
    end: cells.Day,
    *,
    events: pd.DataFrame | None = None,
    level: int | None = None,
    day_count: str = "actual",
) -> pd.DataFrame:
    """The share of each area of `start` that lies in each area of `end`, as `popweb crosswalk` gives it.

    `end` may be the earlier date. The areas are those of `level`, or else the lowest.
    """
    first, second = cells.argument("start", cells.day, start), cells.argument("end", cells.day, end)
    inputs = Inputs(events, counts=counts)
    territory = inputs.sources["counts"].territory
    if level is not None and level not in range(len(territory.tree.levels)):
        raise ValueError(f"level: choose a number from 0 to {len(territory.tree.levels) - 1}, not {level!r}")
    with worded(inputs):
        found = crosswalks.crosswalk(
            territory, first, second, level, cells.choice("day_count", day_count, DAY_COUNTS)
        )
    if not len(found.origin):
        raise ValueError(f"level: no area of level {level} has a figure on {first}. Choose a higher one")
    warn_unexplained(inputs, np.flatnonzero(found.unexplained), "the shares of their neighbours ignore them")
    origins, targets = (
        inputs.describe([found.members[row] for row in rows.tolist()], date.toordinal())
        for rows, date in ((found.origin, first), (found.target, second))
    )
    return pd.DataFrame(
        {
            "from_code": origins["code"],
            "to_code": targets["code"],
            "share": found.share,
            "from_name": origins["name"],
            "to_name": targets["name"],
            "flag": flag_codes(found.flags, crosswalks.CrosswalkFlag),
        }
    )
