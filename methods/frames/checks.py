"""`methods.check`."""

import pandas as pd

from methods.checks.catalogue import CHECKS, COLUMNS
from methods.checks.check import Examined
from methods.frames.inputs import Inputs
from methods.frames.refusals import worded
from methods.interpolation.build import build_history


def check(counts: pd.DataFrame, *, events: pd.DataFrame | None = None) -> pd.DataFrame:
    """What needs attention in the counts, as `popweb check` lists it, but not in the events."""
    inputs = Inputs(events, counts=counts)
    source = inputs.sources["counts"]
    with worded(inputs):
        examined = Examined(inputs.places, source, build_history(source.territory))
    lines = [
        (
            key,
            *inputs.places.describe(areas),
            date,
            None if people is None else round(people),
            detail.worded(),
        )
        for key, declared in CHECKS.items()
        for areas, date, people, detail in declared.findings(examined)
    ]
    return pd.DataFrame(lines, columns=list(COLUMNS)).astype({"date": "datetime64[s]", "people": "Int64"})
