"""A result in SDMX's terms: the components and codes that its data and its structure definition share."""

import re
from collections.abc import Iterator

import numpy as np

from methods.core.text import fold
from popweb.exports.areas import Areas, distinct
from popweb.exports.cube import TOTAL, measures
from popweb.results.result import Result
from popweb.tabular.sdmx import to_code

#: The flags that put a count itself in doubt. The others are about the curve or the boundary changes.
_DOUBTS = {"implausible_growth", "missing_count", "parent_mismatch", "crosses_group"}
#: No category may have the name of a column of either version of SDMX-CSV.
_RESERVED = (
    *("DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "STRUCTURE_NAME", "ACTION", "SERIES_KEY", "OBS_KEY"),
    *("REF_AREA", "TIME_PERIOD", "OBS_VALUE", "OBS_STATUS", "OBS_FLAG", "PARENT_AREA"),
)


class Components:
    def __init__(self, result: Result) -> None:
        self.areas = Areas(result, to_code)
        #: Its rows are the series.
        self.result = self.areas.result
        #: The measures after the population. SDMX 2.1 has room for one, so these are attributes.
        self.measures = [name.upper() for name in measures(result)][1:]
        self.categories = distinct(map(_concept, result.dimensions), taken=[*_RESERVED, *self.measures])
        self.dimensions = ["REF_AREA", *self.categories]
        #: For each dimension, the attribute that holds its name.
        self.names = distinct((f"{concept}_NAME" for concept in self.dimensions), taken=self.categories)


def category_code(label: str) -> str:
    return to_code(label) or TOTAL


def statuses(result: Result) -> Iterator[list[str]]:
    """For each row and date, the first code of CL_OBS_STATUS that applies.

    The order is that of "Possible Ways of Implementing the Observation Status Concept" 2.0 (SDMX, 2019):
    M, cannot exist; F, forecast; E, estimated; U, low reliability; A, normal.
    """
    counts = result.census_counts()
    is_forecast = np.array(
        [result.is_projected(date) or (result.is_projection and date not in counts) for date in result.dates]
    )
    is_doubted = result.flags & sum(flag.bit for flag in result.legend if flag.code in _DOUBTS) != 0
    is_estimate = ~result.is_count(counts)
    applies = [~result.exists, is_forecast & is_estimate, is_estimate, is_doubted]
    first = np.select(applies, np.arange(4, dtype=np.uint8), np.uint8(4))
    return (row.tolist() for row in map(np.array(list("MFEUA")).take, first))


def _concept(name: str) -> str:
    return re.sub("^[^A-Z]+", "", re.sub("[^A-Z0-9]+", "_", fold(name).upper())) or "CATEGORY"
