"""The keywords `groups` and `grouping`: a call's figures added up into groups."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from methods.boundaries.groupings import membership
from methods.core.arrays import Booleans, Integers
from methods.core.dates import ordinals
from methods.frames import cells
from methods.frames.inputs import Inputs
from methods.frames.output import figures_frame, with_categories
from methods.frames.person_years import over_periods
from methods.frames.warning import warn
from methods.groupings.sums import TOTAL_CODE, Behind, Doubts, GroupSums, group_rows
from methods.growth.person_years import Periods
from methods.interpolation.build import build_history

_GROUPS: cells.Readers = {"grouping": str, "group_code": cells.code, "group_name": str, "code": cells.code}


def read_grouping(inputs: Inputs, frame: pd.DataFrame | None, name: str | None) -> "Grouping | None":
    """A frame with no column `grouping` is one grouping, and needs no `name`."""
    if frame is None:
        if name is not None:
            raise ValueError("grouping: pass the frame that lists it as groups=")
        return None
    table = cells.read("groups", frame, _GROUPS | {"name": str}, [], ["group_code", "code"])
    known = list(dict.fromkeys(row["grouping"] for _place, row in table))
    if not table:
        raise ValueError("groups: there are no rows")
    if name is None and known != [None]:
        warn(f"The groups are not used. Pass one of these as grouping=: {cells.listed(filter(None, known))}")
        return None
    if name not in known:
        raise ValueError(f"grouping: name one of those in groups: {cells.listed(filter(None, known))}")
    names: dict[str, str] = {}
    group_of: dict[str, str] = {}
    for place, row in (line for line in table if line[1]["grouping"] == name):
        group, label, code = row["group_code"], row["group_name"], row["code"]
        inputs.find(place, code)
        if group == TOTAL_CODE:
            raise ValueError(f"{place}: the code {group} is kept for the whole territory. Choose another")
        if label and names.setdefault(group, label) != label:
            raise ValueError(f"{place}: the group {group} is already called {names[group]!r}. Keep one name")
        if group_of.setdefault(code, group) != group:
            raise ValueError(f"{place}: {code} is already in the group {group_of[code]}. Keep it in one")
    listed: dict[tuple[str, str], list[str]] = {}
    for group, code in sorted((group, code) for code, group in group_of.items()):
        listed.setdefault((group, names.get(group, group)), []).append(code)
    return Grouping(inputs, listed)


class Grouping:
    def __init__(self, inputs: Inputs, listed: dict[tuple[str, str], list[str]]) -> None:
        """`listed` has the codes of areas, by each group's code and name."""
        self.inputs, history = inputs, build_history(inputs.sources["counts"].territory)
        self.membership = membership(inputs.places, history, list(listed.values()))
        self._rows = pd.DataFrame(group_rows(inputs.places, list(listed)), columns=["code", "name", "level"])

    def rows(self, rows: Integers, doubts: Doubts) -> pd.DataFrame:
        """The codes, names and levels of some rows of `GroupSums`. It warns of the doubts about them."""
        label, places = self.inputs.label, self.inputs.places
        for text, cases in {
            "These changes move people into or out of a group": [
                f"{label(passage.origin)} to {label(passage.target)}" for passage, _ in doubts.crossings
            ],
            "These may have people both inside and outside a group, and are counted in none": [
                places.describe(areas)[0] for areas in doubts.straddling
            ],
            "These areas of groups have no figures on some or all of the dates": [
                label(absence.row) for absence in doubts.absences
            ],
            "These areas lie inside an area of another group, and count only in their own": [
                label(row) for row in self.membership.nested
            ],
        }.items():
            if cases:
                warn(f"{text}: {cells.listed(cases)}")
        return self._rows.iloc[rows].reset_index(drop=True)

    def figures(
        self,
        behind: Behind,
        by: Sequence[str],
        labels: Sequence[tuple[str, ...]] | None,
        dates: Sequence[dt.date],
        exists: Booleans,
        figures: Mapping[str, Any],
        flag_class: Any,
        periods: Periods | None = None,
    ) -> pd.DataFrame:
        """As `figures_frame`, from the lines of the areas. With dimensions `by`, each has its `labels`."""
        sums, flags = (
            GroupSums(self.membership, behind.tree, behind.members, behind.rows, labels),
            figures["flag"],
        )
        found = sums.summed(exists, figures["population"], flags, ordinals(dates), behind.map_days)
        if not found.exists.any():
            raise ValueError("groups: no group has figures. Their areas may be smaller than those counted")
        rates = sums.growth_rate(behind.unrounded, figures["growth_rate"], flags, behind.compounded_yearly)
        rows = self.rows(sums.row, found.doubts)
        rows = with_categories(rows, by, sums.labels) if by else rows
        summed: dict[str, Any] = {"population": found.population, "growth_rate": rates, "flag": found.flags}
        if behind.interval:
            summed["low"], summed["high"] = sums.interval(behind.interval, behind.errors, found.population)
        if "basis" in figures:
            summed["basis"] = sums.basis(figures["basis"], exists)
        exists, summed = found.exists, dict.fromkeys(figures) | summed
        if periods:
            people, place = sums.add(behind.unrounded), np.arange(len(rows))
            dates, (exists, summed) = periods.dates, over_periods(periods, exists, people, summed, place)
        return figures_frame(rows, dates, exists, summed, flag_class)
