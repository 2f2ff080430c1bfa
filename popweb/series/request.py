"""A request for a series. Pages, commands and the API all build this one object."""

from dataclasses import dataclass

from popweb.inputs.scope import When, Where


@dataclass(frozen=True)
class SeriesRequest:
    when: When
    where: Where
    #: Empty for the default source.
    source: str = ""
    method: str = "exponential"
    boundaries: str = "historical"
    reconcile: str = "bottom-up"
    day_count: str = "actual"
    extrapolate: bool = False
    #: Start from the figures corrected for omission.
    corrected: bool = False
    #: The source that `das-gupta` revises.
    follow: str = ""
    #: The dimensions to split by, and the source that counts them if it is not `source`.
    by: tuple[str, ...] = ()
    shares_from: str = ""
