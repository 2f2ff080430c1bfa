"""The outlines that go with a source's areas."""

import datetime as dt

from methods.boundaries.groupings import OUTSIDE
from methods.boundaries.lifetimes import lifetimes
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from popweb.inputs.groupings import load_grouping
from popweb.inputs.loading import Inputs
from popweb.inputs.scope import Where
from popweb.lib.lists import lists_by_key
from popweb.maps.atlas import Atlas


def load_atlas(
    inputs: Inputs, day: dt.date | int, grouping: str = "", history: History | None = None
) -> Atlas | None:
    """On the boundaries of `day`, which may be an ordinal. None if the dataset has no map."""
    dataset, geography = inputs.store.dataset, inputs.geography
    if not dataset.outlines.exists():
        return None
    groups = {}
    if grouping:
        loaded = load_grouping(inputs, grouping, Where())
        total, *rows, rest = loaded.rows
        codes = {frozenset([g]): row.code for g, row in [*enumerate(rows), (OUTSIDE, rest)]}
        groups = lists_by_key(
            (codes[own], area) for area, own in enumerate(loaded.membership.groups) if own in codes
        )
        groups[total.code] = geography.tree.levels[0].tolist()
    life = lifetimes(geography, history or build_history(inputs.territory))
    return Atlas(dataset, geography, life, day if isinstance(day, int) else day.toordinal(), groups)
