"""Requests for a projection and for a backtest."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from methods.ages.options import AgeOptions
from methods.projection.catalogue import ALL_METHODS, METHOD_OPTIONS, options_taken
from methods.projection.method import Method
from methods.projection.options import BacktestOptions, ProjectionOptions, SharedOptions
from popweb.inputs.scope import When, Where
from popweb.lib.errors import BadOption


class FixedFigure(NamedTuple):
    area: str
    date: dt.date
    population: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class Request(SharedOptions):
    where: Where
    source: str = ""
    corrected: bool = False
    #: `sex`, `age_group` or both.
    by: tuple[str, ...] = ()

    @property
    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.declared()}

    def refuse_unused(self, methods: Iterable[str]) -> None:
        """An option that every method ignored would leave its user believing that it had been applied."""
        unused = METHOD_OPTIONS - options_taken(methods, bool(self.by))
        for name, declared in self.declared().items():
            if name in unused and getattr(self, name) != declared.default:
                message = _("This method does not use this option. Clear it, or choose another method.")
                raise BadOption(declared.parameter or name, message)


@dataclass(frozen=True, kw_only=True)
class ProjectionRequest(Request, ProjectionOptions):
    when: When
    #: With one, `where` names its groups.
    grouping: str = ""
    #: As in `AgeOptions`.
    ages: str = ""
    age_split: str = AgeOptions.age_split

    @property
    def age_options(self) -> AgeOptions:
        return AgeOptions(ages=self.ages, age_split=self.age_split)

    @property
    def chosen(self) -> Method:
        return ALL_METHODS[self.method]


@dataclass(frozen=True, kw_only=True)
class BacktestRequest(Request, BacktestOptions):
    #: None for the last census.
    target: dt.date | None = None
