"""A series that goes on after the last census, with the figures of a projection.

The series gives the rows and the dates up to the last census. The projection is made on the map that the
series shows on each later date, and its areas are added up into the series' rows.
"""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from itertools import groupby
from operator import or_
from typing import Any

import numpy as np

from methods.ages.options import AgeOptions
from methods.boundaries.coverage import without_partial
from methods.boundaries.territory import Territory
from methods.controls.flags import ControlFlag
from methods.core.arrays import NO_BOUND, Floats, ratio
from methods.core.declarations import Choice, as_date, by_id
from methods.core.declarations import gettext_noop as _
from methods.core.flag_bits import FlagBits, Flags, any_of
from methods.core.flags import Flag
from methods.core.segments import AFTER
from methods.interpolation.build import build_history
from methods.interpolation.control import Control
from methods.interpolation.series import Series, estimate_series
from methods.projection.age_rows import AgeRows, age_rows, split_projection
from methods.projection.base import united
from methods.projection.catalogue import ALL_METHODS
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import Projection, project

AFTER_CENSUS = by_id(
    Choice("stop", _("Stop"), _("Later dates are refused, unless extrapolation is allowed.")),
    Choice("project", _("Project"), _("Later dates are projected, and each figure says what it rests on.")),
)
#: The methods that need no option of their own.
CONTINUING_METHODS = {
    key: method
    for key, method in ALL_METHODS.items()
    if method.needs_parent or "bounds" not in method.options
}
FIGURES = ("exists", "population", "unrounded", "growth_rate", "flags")
_ENDS = ("low", "high")


class _AfterControls(FlagBits):
    @classmethod
    def inherited(cls) -> list[FlagBits]:
        return ControlFlag.possible()


class Continuation:
    """The projection for those of a series' dates that are after the last census."""

    def __init__(
        self, territory: Territory, dates: Sequence[dt.date], boundaries: str, **keywords: Any
    ) -> None:
        """`boundaries` are the series', and the keywords are those of `project`."""
        covering = without_partial(territory)
        self.census, self._boundaries = covering.dates[-1], boundaries
        self.dates = [date for date in dates if date > self.census]
        #: One for each map, in order of time.
        self.projections = [
            project(territory, run, boundaries=on, leads_to_source=True, **keywords)
            for on, run in _maps(covering, self.dates, boundaries)
        ]
        #: For each projection, once `split_by_age` has been called: all its rows by sex and age.
        self.ages: list[AgeRows] = []

    def split_by_age(
        self, by: Sequence[str], sexes: Sequence[str], official: Mapping[dt.date, Floats], ages: AgeOptions
    ) -> list[AgeRows]:
        """As a projection is split. `official` has the tables of the larger areas' source."""
        return [
            age_rows(each, *split_projection(each, official), each.known.rows, by, sexes, ages)
            for each in self.projections
        ]

    @cached_property
    def flag_class(self) -> type[FlagBits]:
        """Projections and categories use the same bits, so the projection's flags that occur get new ones."""
        found = [each.flags for each in self.projections] + [each.flags for each in self.ages]
        occurring = reduce(or_, map(any_of, found), 0)
        new = (f for f in ProjectionFlag if occurring & f and f.name not in ControlFlag.__members__)
        members = {f.name: (f.code, f.label, f.meaning) for f in new}
        return _AfterControls("TimelineFlag", members) if members else ControlFlag  # type: ignore[arg-type,return-value,call-arg]

    def renumbered(self, flags: Flags) -> Flags:
        """From the bits of a projection to those of `flag_class`."""
        kinds, kind = np.unique(flags, return_inverse=True)
        bits = {flag.code: int(flag) for flag in self.flag_class.possible()}
        of_kinds = [sum(bits[flag.code] for flag in ProjectionFlag.within(each)) for each in kinds.tolist()]
        return np.array(of_kinds, self.flag_class.dtype())[kind].reshape(flags.shape)

    def rows_of(self, series: Series) -> Sequence[tuple[int, ...]]:
        """The projection's rows in each of the series'."""
        if self._boundaries == "comparable":
            return series.members
        return series.working.summed or list(zip(range(len(series.tree))))

    def continued(self, series: Series, dates: Sequence[dt.date]) -> Series:
        """On `dates`, from a series that begins with those of them up to the last census."""
        earlier, wanted = sum(date <= self.census for date in dates), set(dates)
        parts: list[dict[str, Any]] = [{name: getattr(series, name)[:, :earlier] for name in FIGURES}]
        for each in self.projections:
            if columns := [column for column, date in enumerate(each.dates) if date in wanted]:
                parts.append(self._on_rows(series, each, columns))
        figures: dict[str, Any] = {name: np.hstack([part[name] for part in parts]) for name in FIGURES}
        if series.interval:
            for name, end in zip(_ENDS, series.interval, strict=True):
                parts[0][name] = end[:, :earlier]
            figures["interval"] = tuple(np.hstack([part[name] for part in parts]) for name in _ENDS)
        return replace(series, dates=dates, errors=series.errors if earlier else None, **figures)

    def _on_rows(self, series: Series, projection: Projection, columns: list[int]) -> dict[str, np.ndarray]:
        own = {name: getattr(projection, name)[:, columns] for name in FIGURES}
        rows, rate = self.rows_of(series), own["growth_rate"]
        found = {name: united(own[name], rows) for name in ("population", "unrounded")}
        found["exists"] = united(own["exists"], rows, np.logical_or)
        found["flags"] = united(self.renumbered(own["flags"]), rows, np.bitwise_or)
        if self._boundaries == "comparable":
            found["flags"] |= found["exists"] * (
                series.working.view.flags[:, AFTER, None] & Flag.EVENT_NOT_APPLIED
            )
        rated = np.where(np.isnan(rate), 0.0, own["unrounded"])
        mean = ratio(united(rated * np.nan_to_num(rate), rows), united(rated, rows))
        is_alone = united(own["exists"].astype(np.int64), rows) == 1
        found["growth_rate"] = np.where(is_alone, united(rate, rows, np.fmax), mean)
        for name in _ENDS if series.interval else ():
            found[name] = np.full(is_alone.shape, NO_BOUND)
            if (end := getattr(projection, name)) is not None:
                found[name][is_alone] = united(end[:, columns] * own["exists"], rows)[is_alone]
        return found


def continued_series(
    territory: Territory,
    dates: Sequence[dt.date],
    control: Control | None,
    later: Continuation | None,
    **keywords: Any,
) -> Series:
    """`estimate_series`, fitted to any control up to the last census, and continued by any projection."""
    earlier = [date for date in dates if not later or date <= later.census]
    # With no date to interpolate, the census still gives the rows.
    series = estimate_series(territory, [later.census] if later and not earlier else earlier, **keywords)
    series = control.fit(series) if control and earlier else series
    return later.continued(series, dates) if later else series


def controlled_parts(territory: Territory, control: Territory) -> tuple[bool, bool]:
    """Whether a control is for the series, and for the projection.

    One that starts within a year of the last census, or later, is an official projection.
    """
    census = without_partial(territory).dates[-1]
    is_later = control.dates[-1] > census
    return not is_later or (census - control.dates[0]).days > 366, is_later


def _maps(covering: Territory, dates: list[dt.date], boundaries: str) -> list[tuple[str, list[dt.date]]]:
    """The `boundaries` of a projection for each run of the dates. Comparable areas are the last census's."""
    if not dates:
        return []
    if boundaries == "latest" or as_date(boundaries):
        return [(boundaries, dates)]
    census = covering.dates[-1]
    changes = sorted(
        {each.day for each in build_history(covering).all_applied if each.day > census.toordinal()}
    )
    if boundaries == "comparable":
        return [(census.isoformat() if changes else "latest", dates)]
    runs = groupby(dates, lambda date: int(np.searchsorted(changes, date.toordinal(), "right")))
    return [
        ("latest" if passed == len(changes) else run[0].isoformat(), run)
        for passed, run in ((passed, list(run)) for passed, run in runs)
    ]
