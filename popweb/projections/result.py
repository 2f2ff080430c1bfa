"""The result of a projection."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from methods.ages.groups import AgeGroups
from methods.core.arrays import Floats, Integers
from methods.projection.flags import ProjectionFlag
from methods.projection.projecting import Projection
from popweb.results.flags import Glossary
from popweb.results.result import Result

PROJECTION_FLAGS = Glossary.of(ProjectionFlag)


class Pyramid(NamedTuple):
    name: str
    groups: AgeGroups
    census: dt.date
    date: dt.date
    #: Sexes x groups.
    counted: Floats
    projected: Floats


@dataclass(frozen=True, kw_only=True)
class ProjectionResult(Result):
    #: Of the whole territory, and its row for each area that is shown.
    projection: Projection
    shown: Integers
    pyramids: Sequence[Pyramid] = ()
    #: What a pyramid shows, for each area that is shown: the people counted, and those projected.
    ages: tuple[Floats, Floats] | None = None
