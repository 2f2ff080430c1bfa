"""`methods.suggest`."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from methods.core.phrases import Phrase
from methods.frames import cells
from methods.frames.inputs import Inputs
from methods.frames.refusals import worded
from methods.frames.warning import warn
from methods.interpolation.build import build_history
from methods.suggestions import suggest as suggestions


def suggest(
    counts: pd.DataFrame,
    *,
    events: pd.DataFrame | None = None,
    outlines: Mapping[str, Any] | pd.Series | None = None,
    notes: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """The changes that would explain each area that appears or vanishes, as `popweb suggest` ranks them.

    `outlines` has a polygon in degrees for each code, from shapely or as a GeoJSON geometry. `notes` are
    texts that may tell of changes, such as footnotes. The rows that you accept can be passed on as `events`.
    """
    inputs = Inputs(events, counts=counts)
    places, texts = inputs.places, list(map(str, cells.several(notes)))
    with worded(inputs):
        history = build_history(inputs.sources["counts"].territory)
    if events is not None and "note" in events:
        texts += events["note"].dropna().astype(str).tolist()
    lowest = suggestions.lowest_codes(places, history)
    neighbours = None if outlines is None else _neighbours(dict(outlines), lowest)
    found = suggestions.suggest(places, history, neighbours, texts)
    if alone := [inputs.label(each.area) for each in found if not each.suggestions]:
        warn(f"Nothing can be suggested for these areas: {cells.listed(alone)}")
    lines = suggestions.lines(places, found, Phrase.worded)
    return pd.DataFrame(lines, columns=list(suggestions.COLUMNS)).astype(
        {"rank": "int64", "confidence": float}
    )


def _neighbours(outlines: dict[Any, Any], codes: set[str]) -> Any:
    import shapely
    from shapely.errors import ShapelyError

    from methods.boundaries.neighbours import Neighbours

    shapes = {}
    for code in sorted(codes & outlines.keys()):
        try:
            shapes[code] = shapely.geometry.shape(outlines[code])
        except (AttributeError, LookupError, TypeError, ValueError, ShapelyError):
            raise ValueError(f"outlines: that of {code!r} is not a shapely or GeoJSON geometry") from None
        west, south, east, north = shapes[code].bounds
        if not (shapes[code].area > 0 and west >= -360 and east <= 360 and south >= -90 and north <= 90):
            raise ValueError(
                f"outlines: that of {code!r} is not a polygon in degrees of longitude and latitude"
            )
    if codes and not shapes:
        raise ValueError(
            f"outlines: none has the code of a counted area, such as {min(codes)!r}. Codes are text"
        )
    return Neighbours(shapes)
