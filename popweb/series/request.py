"""A request for a series. Pages, commands and the API all build this one object."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_noop as _

from methods.ages.options import AgeOptions
from methods.core.declarations import option
from methods.interpolation.options import SeriesOptions
from popweb.inputs.scope import When, Where


@dataclass(frozen=True, kw_only=True)
class SeriesRequest(AgeOptions, SeriesOptions):
    when: When
    where: Where
    #: Empty for the default source.
    source: str = ""
    corrected: bool = option(
        False,
        _("Correct for omission"),
        _("Start from the corrected figures, where omission rates have been uploaded."),
    )
    #: The source that `das-gupta` revises.
    follow: str = ""
    #: The source whose figures the larger areas take.
    control: str = ""
    #: The dimensions to split by, and the source that counts them if it is not `source`.
    by: tuple[str, ...] = ()
    shares_from: str = ""
    #: With one, `where` names its groups.
    grouping: str = ""

    @property
    def needs_unrounded(self) -> bool:
        return bool(self.grouping)

    @property
    def series_options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SeriesOptions.declared()}
