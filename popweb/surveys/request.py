"""A request to calibrate a survey. The page and the command build this one object."""

from collections.abc import Mapping
from dataclasses import dataclass

from methods.controls.calibration import Trim
from popweb.timeline.request import TimelineRequest


@dataclass(frozen=True, kw_only=True)
class CalibrationRequest:
    #: Of one date. With a level, each record counts towards its area's ancestor there.
    controls: TimelineRequest
    code_column: str
    weight_column: str
    #: With none, the one margin is the cross of `controls.by`.
    margins: tuple[tuple[str, ...], ...]
    trim: Trim | None
    #: One column's name, or several between commas.
    household_column: str
    #: By dimension: its column, where it is called otherwise; and the category that each value means.
    columns: Mapping[str, str]
    recode: Mapping[str, Mapping[str, str]]
    min_records: int
    merge_thin: bool
