"""A request for a series that may go on after the last census."""

from dataclasses import dataclass

from django.utils.translation import gettext_noop as _

from methods.core.declarations import option
from methods.projection.continuation import AFTER_CENSUS, CONTINUING_METHODS
from methods.projection.defaults import LATEST_EDITION
from methods.projection.detailed.cohorts import CHILD_WOMAN_RATIOS
from popweb.series.request import SeriesRequest


@dataclass(frozen=True, kw_only=True)
class TimelineRequest(SeriesRequest):
    after: str = option("stop", _("After the last census"), choices=AFTER_CENSUS)
    projection_method: str = option("auto", _("Method of projection"), choices=CONTINUING_METHODS)
    child_woman_ratio: str = option("held", _("Child-woman ratio"), choices=CHILD_WOMAN_RATIOS)
    person_years: bool = option(
        False,
        _("Person-years"),
        _("Add the years lived in each date's month, quarter, half or year: the denominator of a rate."),
    )
    #: Of the rules of projections.
    edition: int = LATEST_EDITION

    @property
    def needs_unrounded(self) -> bool:
        return self.person_years or super().needs_unrounded
