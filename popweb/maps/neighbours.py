"""The neighbours on a dataset's map."""

from collections.abc import Collection

from methods.boundaries.neighbours import Neighbours
from popweb.maps.geometry import from_stored
from popweb.registry.models import Dataset


def load_neighbours(dataset: Dataset, codes: Collection[str] | None = None) -> Neighbours:
    """Among the areas with these codes, or else among those with no outlined area within them."""
    stored = dict(dataset.outlines.values_list("code", "polygons"))
    if codes is None:
        parents = dict(dataset.areas.values_list("code", "parent__code")) if stored else {}
        codes, above = stored.keys() & parents.keys(), set(stored)
        while above := {parent for code in above if (parent := parents.get(code))}:
            codes -= above
    wanted = sorted(stored.keys() & set(codes))
    return Neighbours(dict(zip(wanted, from_stored([stored[code] for code in wanted]), strict=True)))
