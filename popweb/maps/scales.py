"""How a map turns figures into colours."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from methods.core.arrays import Floats
from popweb.lib.formats import number
from popweb.results.charts import values

#: Orange for a fall and blue for a rise, which stay apart with any common colour blindness.
_DIVERGING = [[0, "#8f3a00"], [0.25, "#e8964a"], [0.5, "#faf7f2"], [0.75, "#6aa9d2"], [1, "#0f4574"]]
_SEQUENTIAL = [[0, "#f7fafc"], [0.35, "#b3d3e8"], [0.7, "#3f87ba"], [1, "#0b2f52"]]
#: The diverging scale reaches at least this share of the figures. The rest take the colour of its ends.
_COVERED = 0.95


class Scale(NamedTuple):
    write: Callable[[float], str]
    #: From the figures to the colours of a choropleth trace.
    colours: Callable[[Floats], dict[str, Any]]


def _either_side_of_zero(figures: Floats) -> dict[str, Any]:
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
    return _colours(figures, _DIVERGING, ticks, labels)


def _logarithmic(figures: Floats) -> dict[str, Any]:
    """Zero takes the lightest colour."""
    positive = figures[figures > 0] if figures.any() else np.ones(1)
    low = math.floor(math.log10(positive.min()))
    powers = list(range(low, max(low + 1, math.ceil(math.log10(positive.max()))) + 1))
    labels = [number(10.0**power, max(0, -power)) for power in powers]
    return _colours(np.log10(np.maximum(figures, 10.0**low)), _SEQUENTIAL, powers, labels)


def _colours(figures: Floats, scale: list[Any], ticks: list[Any], labels: list[str]) -> dict[str, Any]:
    bar = {"tickvals": ticks, "ticktext": labels, "thickness": 12, "len": 0.6, "outlinewidth": 0}
    return {"z": values(figures), "colorscale": scale, "zmin": ticks[0], "zmax": ticks[-1], "colorbar": bar}


PER_CENT = Scale(lambda value: f"{number(value, 2)} %", _either_side_of_zero)
PEOPLE = Scale(number, _logarithmic)
DENSITY = Scale(lambda value: number(value, 2 if value < 1 else 1), _logarithmic)
