"""A choropleth of one figure for each area, as plain data for `static/maps/maps.js` to draw."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from django.urls import reverse

from methods.boundaries.places import UNASSIGNED_SUFFIX
from methods.core.arrays import Floats
from popweb.lib.formats import number
from popweb.registry.models import Dataset
from popweb.results import charts
from popweb.results.result import Row

#: Orange for a fall and blue for a rise, which stay apart with any common colour blindness.
_SCALE = [[0, "#8f3a00"], [0.25, "#e8964a"], [0.5, "#faf7f2"], [0.75, "#6aa9d2"], [1, "#0f4574"]]
_NO_FIGURE = "#b4bac0"
#: The scale reaches at least this share of the figures. The rest take the colour of its ends.
_COVERED = 0.95


class AreaMap(NamedTuple):
    """What `maps/map.html` shows, as `map`."""

    title: str
    figure: dict[str, Any]
    #: Some areas are grey.
    has_blanks: bool
    #: How many areas have a figure and no outline.
    undrawn: int
    #: For those who cannot point or see: each area's name, code, figure and remark, from the highest figure.
    listed: list[tuple[str, str, str, str]]


def area_map(
    dataset: Dataset,
    title: str,
    rows: Sequence[Row],
    values: Floats | Sequence[float],
    remarks: Sequence[str] = (),
) -> AreaMap | None:
    """`values` has a per cent for each row, NaN where there is none, and `remarks` a text to show on hover.

    Groups and rows with categories are passed over. Each area of a union takes the union's colour.
    """
    outlined = set(dataset.outlines.values_list("code", flat=True))
    if not outlined:
        return None
    figures = np.asarray(values, dtype=float)
    known = np.isfinite(figures)
    codes = {
        index: row.code.split("+") if len(row.members) > 1 else [row.code]
        for index, row in enumerate(rows)
        if row.members and not row.category and not row.code.endswith(UNASSIGNED_SUFFIX)
    }
    levels = [
        rows[index].level
        for index, members in codes.items()
        if known[index] and outlined.intersection(members)
    ]
    if not levels:
        return None
    # A higher area with nothing under it, such as a capital district, belongs with the lowest level.
    lowest, parents = max(levels), {row.parent for row in rows}
    claims = [
        (bool(known[index]), position, index, code)
        for index, members in codes.items()
        for position, code in enumerate(members)
        if rows[index].level == lowest or (rows[index].level < lowest and rows[index].code not in parents)
    ]
    # An outline is drawn once: for a row with a figure, and for the latest use, which a union lists last.
    row_of = {code: index for _known, _position, index, code in sorted(claims)}
    areas = [(index, code) for _known, _position, index, code in claims if row_of[code] == index]

    def trace(with_figure: bool) -> dict[str, Any]:
        drawn = [(index, code) for index, code in areas if code in outlined and known[index] == with_figure]
        return {
            "type": "choropleth",
            "locations": [code for _index, code in drawn],
            "z": charts.values([figures[index] if with_figure else 0 for index, _code in drawn]),
            "text": [_hover(rows[i], figures[i], remarks[i] if remarks else "") for i, _code in drawn],
            "hoverinfo": "text",
            "marker": {"line": {"color": "#56636f", "width": 0.6 if len(areas) < 300 else 0.15}},
        }

    grey = trace(False) | {"colorscale": [[0, _NO_FIGURE], [1, _NO_FIGURE]], "showscale": False}
    coloured = trace(True)
    figure = {
        "data": [layer for layer in (grey, coloured | _scale(np.array(coloured["z"]))) if layer["locations"]],
        "outlines": reverse("map-outlines", args=[dataset.slug]),
        "areas": reverse("areas", args=[dataset.slug]),
    }
    undrawn = sum(bool(known[index]) and code not in outlined for index, code in areas)
    listed = [
        (rows[index].name, code, _per_cent(figures[index]), remarks[index] if remarks else "")
        for index, code in sorted(areas, key=lambda area: -figures[area[0]] if known[area[0]] else math.inf)
    ]
    return AreaMap(title, figure, bool(grey["locations"]), undrawn, listed)


def _per_cent(value: float) -> str:
    return f"{number(value, 2)} %" if math.isfinite(value) else "–"


def _hover(row: Row, value: float, remark: str) -> str:
    figure = f"<b>{_per_cent(value)}</b>"
    lines = [f"{charts.plain(row.name)} ({charts.plain(row.code)})", figure, charts.plain(remark)]
    return "<br>".join(filter(None, lines))


def _scale(figures: Floats) -> dict[str, Any]:
    sizes = np.abs(figures)
    reach = float(
        np.quantile(sizes, _COVERED, method="lower" if len(sizes) > 4 else "higher") or sizes.max() or 1
    )
    power = math.floor(math.log10(reach))
    limit = next(step * 10.0**power for step in (1, 2, 3, 4, 5, 6, 8, 10) if step * 10.0**power >= reach)
    ticks = [limit * share for share in (-1, -0.5, 0, 0.5, 1)]
    labels = [f"{number(tick, max(0, 1 - power))} %" for tick in ticks]
    labels[0] = "≤ " * bool(figures.min() < -limit) + labels[0]
    labels[-1] = "≥ " * bool(figures.max() > limit) + labels[-1]
    bar = {"tickvals": ticks, "ticktext": labels, "thickness": 12, "len": 0.6, "outlinewidth": 0}
    return {"colorscale": _SCALE, "zmin": -limit, "zmax": limit, "colorbar": bar}
