"""Requests for a projection and for a backtest."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.projection.catalogue import ALL_METHODS
from popweb.inputs.scope import When, Where
from popweb.lib.errors import BadOption


class FixedFigure(NamedTuple):
    area: str
    date: dt.date
    population: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class Options:
    where: Where
    source: str = ""
    #: How the larger areas are found: a key of `choices.CONTROLS`, or the name of a source.
    control: str = "auto"
    prorate: bool = True
    bounds: tuple[float, float] | None = None
    exclude_declining: bool = False
    day_count: str = "actual"
    corrected: bool = False
    #: The indicators of `indicator-regression`, each with its lag in years. Empty for all the dataset's own.
    indicator: tuple[tuple[str, float], ...] = ()
    #: `sex`, `age_group` or both.
    by: tuple[str, ...] = ()

    def refuse_unused(self, methods: Iterable[str]) -> None:
        """An option that every method ignored would leave its user believing that it had been applied."""
        taken = {name for method in methods for name in ALL_METHODS[method].options}
        for option, name in (
            ("bounds", "bounds"),
            ("exclude_declining", "exclude_declining"),
            ("differential", "differentials"),
            ("indicator", "indicator"),
        ):
            if getattr(self, name, None) and name not in taken:
                raise BadOption(
                    option, _("This method does not use this option. Clear it, or choose another method.")
                )


@dataclass(frozen=True, kw_only=True)
class ProjectionRequest(Options):
    when: When
    method: str = "auto"
    fixed: tuple[FixedFigure, ...] = ()
    #: For `growth-differential`: an area, and its differential in each year, in per cent.
    differentials: tuple[tuple[str, tuple[float, ...]], ...] = ()


@dataclass(frozen=True, kw_only=True)
class BacktestRequest(Options):
    #: None for the last census.
    target: dt.date | None = None
    #: Empty for all that apply.
    methods: tuple[str, ...] = ()
