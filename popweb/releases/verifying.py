"""A release beside what its stored inputs give now, and the corrections that account for any difference."""

from typing import NamedTuple

import numpy as np

from popweb.inputs.loading import read_source
from popweb.releases.computing import compute_again, frozen_inputs, request_of
from popweb.releases.corrections import CORRECTIONS, Correction
from popweb.releases.reach import Reach
from popweb.releases.revisions import Differences, Revisions
from popweb.releases.stored import Stored

_EXAMPLES = 20


class Verification(NamedTuple):
    revisions: Revisions
    #: Those made since the release was saved that bear on it, each with the number of figures.
    corrections: list[tuple[Correction, int]]
    #: The number of figures whose difference none of them accounts for, and the areas of the first few.
    unexplained: int = 0
    examples: tuple[str, ...] = ()

    @property
    def is_explained(self) -> bool:
        return bool(self.corrections) and not self.unexplained


def verify_release(stored: Stored) -> Verification:
    release, request = stored.release, request_of(stored)
    inputs = frozen_inputs(stored, request)
    revisions = Revisions(stored.result(), compute_again(release.kind, release.dataset, request, inputs))
    since = [each for each in CORRECTIONS if each.id not in stored.corrections]
    if revisions.agree or not since:
        return Verification(revisions, [])
    differences = revisions.differences()
    names = [key.removeprefix("counts/") for key in inputs.store.tables if key.startswith("counts/")]
    others = [
        read_source(inputs.store, name, geography=inputs.geography)
        for name in names
        if name != inputs.source.name
    ]
    reaches = [Reach(source, request, differences, not others) for source in (inputs, *others)]
    return _attributed(revisions, differences, since, reaches)


def _attributed(
    revisions: Revisions, differences: Differences, since: list[Correction], reaches: list[Reach]
) -> Verification:
    """Corrections of flags come first, so that one of figures is not named for what they account for."""
    within = {each.id: np.logical_or.reduce([each.reach(reach) for reach in reaches]) for each in since}
    gained, lost, counts = differences.gained.copy(), differences.lost.copy(), {}
    for each in (each for each in since if each.adds or each.removes):
        cells = within[each.id] & (differences.have(gained, each.adds) | differences.have(lost, each.removes))
        gained[cells] &= ~differences.bits(each.adds)
        lost[cells] &= ~differences.bits(each.removes)
        counts[each.id] = int(cells.sum())
    differs = differences.figures | (gained != 0) | (lost != 0)
    left = differs.copy()
    for each in (each for each in since if each.id not in counts):
        counts[each.id] = int((differs & within[each.id]).sum())
        left &= ~within[each.id]
    rows = (differences.rows[row] for row in np.flatnonzero(left.any(axis=1))[:_EXAMPLES].tolist())
    return Verification(
        revisions,
        [(each, counts[each.id]) for each in since if counts[each.id]],
        int(left.sum()),
        tuple(f"{row.label} ({row.code})" for row in rows),
    )
