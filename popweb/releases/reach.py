"""The areas and dates that a fault of an earlier version can have reached, from a release's stored inputs."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from methods.boundaries.source import SourceCounts
from methods.core.arrays import Booleans
from methods.core.dates import ordinals
from methods.core.tree import components
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from popweb.inputs.loading import Inputs
from popweb.releases.revisions import Differences
from popweb.series.request import SeriesRequest


class Reach:
    """For one source of a release. Its answers are masks for the rows x dates of `differences`."""

    def __init__(self, inputs: Inputs, request: Any, differences: Differences, is_only_source: bool) -> None:
        self.geography, self.territory, self.differences = inputs.geography, inputs.territory, differences
        self.counts: SourceCounts = inputs
        self.days, self.censuses = ordinals(differences.dates), ordinals(inputs.territory.dates)
        #: None for a projection.
        self.series = request if isinstance(request, SeriesRequest) else None
        self.is_top_down = bool(self.series and self.series.reconcile == "top-down")
        self._is_plain = bool(self.series and is_only_source and not self.series.by)

    @cached_property
    def history(self) -> History:
        return build_history(self.territory)

    def nowhere(self) -> Booleans:
        return np.zeros(self.differences.figures.shape, dtype=bool)

    def around(self, areas: Iterable[int], on: Booleans | bool = True) -> Booleans:
        """These areas, those linked to them by events, and all that contain them or lie within them.

        Top-down, every area is fitted to every other. Categories, projections and further sources also tie
        the dates together.
        """
        tree, events = self.territory.tree, self.territory.events
        marked = np.isin(np.arange(len(tree)), list(areas))
        if not marked.any():
            return self.nowhere()
        if not self._is_plain:
            return ~self.nowhere()
        label = components(len(tree), [event.origin for event in events], [event.target for event in events])
        marked = np.isin(label, label[marked | tree.below(marked)])
        marked |= tree.above(marked) | tree.below(marked) | self.is_top_down
        codes = {self.geography.codes[area] for area in np.flatnonzero(marked).tolist()}
        codes |= {short for short, code in self.geography.aliases.items() if code in codes}
        rows = [not codes.isdisjoint([row.code, *row.code.split("+")]) for row in self.differences.rows]
        return self.nowhere() | (np.array(rows)[:, None] & on)
