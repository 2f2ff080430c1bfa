"""`methods.rates` and `methods.balance`."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from methods.core.arrays import Floats
from methods.core.dates import DAY_COUNTS, ordinals
from methods.core.flags import Flag
from methods.frames import cells
from methods.frames.groupings import read_grouping
from methods.frames.inputs import Inputs
from methods.frames.other_inputs import corrected_counts, read_components
from methods.frames.output import areas_frame, flag_codes, timestamps
from methods.frames.refusals import warn_unexplained, worded
from methods.frames.warning import warn
from methods.groupings.growth import group_balance, group_rates
from methods.growth import balance as balancing
from methods.growth.flags import BalanceFlag
from methods.growth.intervals import growth_measures, interval_ends, intervals_between
from methods.interpolation.build import build_history


def rates(
    counts: pd.DataFrame,
    *,
    events: pd.DataFrame | None = None,
    start: cells.Day | None = None,
    end: cells.Day | None = None,
    day_count: str = "actual",
    corrections: pd.DataFrame | None = None,
    groups: pd.DataFrame | None = None,
    grouping: str | None = None,
) -> pd.DataFrame:
    """Change, growth rates and doubling time of every area in each census interval, as `popweb rates` gives
    them. Only the intervals that lie wholly from `start` to `end` are listed."""
    inputs = Inputs(events, counts=counts)
    territory = corrected_counts(inputs, corrections).territory
    dates = territory.dates
    intervals = intervals_between(
        dates, cells.days(start or dates[0], "start")[0], cells.days(end or dates[-1], "end")[0]
    )
    if not intervals:
        name = "start, end" if len(dates) > 1 else "counts"
        raise ValueError(
            f"{name}: a rate needs the whole interval between two counts, "
            f"and they are of: {cells.listed(dates)}"
        )
    with worded(inputs):
        history = build_history(territory, cells.choice("day_count", day_count, DAY_COUNTS))
        ends = [interval_ends(history, interval, day_count) for interval in intervals]
    if grouped := read_grouping(inputs, groups, grouping):
        row, column, measures, flags, doubts = group_rates(grouped.membership, history, intervals, ends)
        rows, interval = grouped.rows(row, doubts), np.array(intervals)[column]
    else:
        outline = territory.tree.outline()
        listed, first, rounded, last, bits = (
            np.array(values).T[outline] for values in zip(*ends, strict=True)
        )
        area, column = np.nonzero(listed)
        interval, flags = np.array(intervals)[column], bits[listed]
        measures = growth_measures(
            first[listed], rounded[listed], last[listed], np.diff(history.times)[interval]
        )
        rows = areas_frame(inputs, territory.tree, list(zip(range(len(outline)))), outline[area])
    return rows.assign(
        start=timestamps(dates)[interval],
        end=timestamps(dates)[interval + 1],
        **_columns(measures, ["start_population", "end_population", "change"]),
        flag=flag_codes(flags, Flag),
    )


def balance(
    counts: pd.DataFrame,
    components: pd.DataFrame,
    *,
    events: pd.DataFrame | None = None,
    start: cells.Day | None = None,
    end: cells.Day | None = None,
    reconcile: str = "top-down",
    day_count: str = "actual",
    corrections: pd.DataFrame | None = None,
    groups: pd.DataFrame | None = None,
    grouping: str | None = None,
) -> pd.DataFrame:
    """The population expected from births, deaths and migration, against the one counted, as `popweb
    balance` gives it. By default it runs between the outermost counts that the components reach."""
    inputs = Inputs(events, counts=counts)
    territory, registered = (
        corrected_counts(inputs, corrections).territory,
        read_components(inputs, components),
    )
    if not len(registered.edges):
        raise ValueError(
            "components: no row has births, deaths or migration. Give them in columns of those names"
        )
    usual = balancing.usual_dates(ordinals(territory.dates), registered.edges)
    first, last = cells.days(start or usual[0], "start")[0], cells.days(end or usual[1], "end")[0]
    years = DAY_COUNTS[cells.choice("day_count", day_count, DAY_COUNTS)].years
    if years(first) >= years(last):
        raise ValueError(f"start, end: no time passes from {first} to {last}. Choose a start before the end")
    with worded(inputs):
        found = balancing.balance(
            territory, registered, first, last, reconcile=reconcile, day_count=day_count
        )
    for date in balancing.far_from_counts(territory.dates, first, last):
        warn(f"{date} is more than a year from any count, so the gap is against an estimate")
    spanned = found.history.unexplained[:, balancing.intervals_touched(territory.dates, first, last)]
    warn_unexplained(inputs, np.flatnonzero(spanned.any(axis=1)), "may have no balance")
    if grouped := read_grouping(inputs, groups, grouping):
        row, _period, measures, flags, doubts = group_balance(grouped.membership, found, first, last)
        rows = grouped.rows(row, doubts)
    else:
        shown = found.tree.outline()
        shown = shown[found.exists[shown]]
        measures, flags = {name: values[shown] for name, values in found.measures.items()}, found.flags[shown]
        rows = areas_frame(inputs, found.tree, found.members, shown)
    return rows.assign(
        start=timestamps([first] * len(rows)),
        end=timestamps([last] * len(rows)),
        **_columns(measures, [name for name in measures if not name.endswith(("_rate", "_percent"))]),
        flag=flag_codes(flags, BalanceFlag),
    )


def _columns(measures: Mapping[str, Floats], people: list[str]) -> dict[str, pd.Series]:
    """`people` are whole numbers, which may be missing."""
    return {
        name: pd.Series(values.round(), dtype="Int64") if name in people else pd.Series(values)
        for name, values in measures.items()
    }
