"""The options of a projection and of a backtest. A method names those that only it and a few others take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.core.dates import DAY_COUNTS
from methods.core.declarations import Choice, Options, by_id, option
from methods.core.declarations import gettext_noop as _
from methods.interpolation.options import BOUNDARIES
from methods.projection.catalogue import ALL_METHODS
from methods.projection.defaults import LATEST_EDITION
from methods.projection.detailed.cohorts import CHILD_WOMAN_RATIOS
from methods.projection.method import GRANADOS

CONTROLS = by_id(
    Choice("auto", _("Projected first, if the method can"),
           _("Larger areas are projected first, and smaller ones are fitted to them.")),
    Choice("none", _("Sums"),
           _("The smallest areas are projected independently, and larger ones are their sums.")),
)  # fmt: skip
BACKTEST_CONTROLS = CONTROLS | by_id(
    Choice(
        "census",
        _("From the census"),
        _("Each area is fitted to its parent's figure in the held-out census, so only the split is tested."),
        GRANADOS,
    )
)


@dataclass(frozen=True, kw_only=True)
class SharedOptions(Options):
    prorate: bool = option(
        True,
        _("Do not prorate"),
        _("Use the method's shares without fitting them to the parent."),
        parameter="no_prorate",
    )
    bounds: tuple[float, float] | None = option(
        None, _("Bounds"), _("For Pearl-Reed, in people; for the logistic share, from 0 to 1.")
    )
    exclude_declining: bool = option(
        False, _("Leave out declining areas"), _("For apportionment: they take none of the growth.")
    )
    #: Names, each with its lag. They replace `Evidence.regressors`.
    indicator: Sequence[tuple[str, float]] = option(
        (),
        _("Indicators of the regression"),
        _("A name, then optionally a comma and a lag in years. By default all your own, with no lag."),
    )
    child_woman_ratio: str = option("held", _("Child-woman ratio"), choices=CHILD_WOMAN_RATIOS)
    day_count: str = option("actual", _("Day count"), choices=DAY_COUNTS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.bounds and not 0 <= self.bounds[0] < self.bounds[1] < np.inf:
            raise ValueError("bounds: the lower must be at least 0 and below the upper")


@dataclass(frozen=True, kw_only=True)
class ProjectionOptions(SharedOptions):
    """`project` takes areas as rows and a source as a `Territory`. A request has their codes and its name."""

    method: str = option("auto", _("Method"), choices=ALL_METHODS)
    boundaries: str = option("latest", _("Boundaries"), choices=by_id(BOUNDARIES["latest"]), takes_date=True)
    #: One of `CONTROLS`, or a source on the same tree.
    control: Any = option(
        "auto", _("Larger areas"), _("Projected first (auto), summed (none), or taken from a source.")
    )
    #: Each has an area, a date and a population.
    fixed: Sequence[Any] = option((), _("Fixed figures"), parameter="fix")
    #: By area, as a mapping or as pairs: its growth less that of the rest of its parent.
    differentials: Any = option(
        (),
        _("Stated differential"),
        _(
            "For the growth differential: a code, then per cent for each year, as 05001,1.5/1.2. "
            "The last holds from then on."
        ),
        parameter="differential",
    )
    #: Whether dates between the last census and the start of a control source are given, as a series needs.
    leads_to_source: bool = False
    #: One of `EDITIONS`. Only a release asks for an earlier one.
    edition: int = LATEST_EDITION

    def __post_init__(self) -> None:
        super().__post_init__()
        if not all(len(d) and np.isfinite(d).all() for d in dict(self.differentials or ()).values()):
            raise ValueError("differentials: give each area at least one finite rate")


@dataclass(frozen=True, kw_only=True)
class BacktestOptions(SharedOptions):
    methods: Sequence[str] = option((), _("Methods"), _("If none is chosen, all that apply."))
    control: str = option("auto", _("Larger areas"), choices=BACKTEST_CONTROLS)

    def __post_init__(self) -> None:
        if self.control not in BACKTEST_CONTROLS:
            raise ValueError(f"control: choose one of none, auto, census, not {self.control!r}")
        super().__post_init__()
