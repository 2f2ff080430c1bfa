"""JSON-stat 2.0 (json-stat.org/full): one dataset, with flags as `status`."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

from popweb.exports.cube import Cube, figures, flags, notes
from popweb.results.result import Result


def result_jsonstat(result: Result) -> Iterator[str]:
    cube = Cube(result)
    categories: dict[str, dict[str, Any]] = {
        own.id: {"index": own.codes, "label": dict(zip(own.codes, own.labels, strict=True))}
        for own in cube.dimensions
    }
    categories["measure"]["unit"] = {
        code: {"label": unit, "decimals": 6 if code == "growth_rate" else 0}
        for code, unit in zip(cube.measure.codes, cube.units, strict=True)
    }
    if children := _children(cube):
        categories["area"]["child"] = children
    head = {
        "version": "2.0",
        "class": "dataset",
        "label": result.title,
        "note": list(dict.fromkeys(notes(result))),
        "id": [own.id for own in cube.dimensions],
        "size": [len(own.codes) for own in cube.dimensions],
        "role": {"geo": ["area"], "time": ["date"], "metric": ["measure"]},
        "dimension": {
            own.id: {"label": own.label, "category": categories[own.id]} for own in cube.dimensions
        },
    }
    return _pieces(json.dumps(head, ensure_ascii=False), result, cube)


def _children(cube: Cube) -> dict[str, list[str]]:
    shown, children = set(cube.area.codes), dict[str, list[str]]()
    for code, row in zip(cube.area.codes, cube.areas, strict=True):
        if row.parent in shown:
            children.setdefault(row.parent, []).append(code)
    return children


def _pieces(head: str, result: Result, cube: Cube) -> Iterator[str]:
    yield head.removesuffix("}") + ',\n"value": ['
    for place, row in enumerate(cube):
        yield ("," if place else "") + "\n" + ",".join(map(",".join, figures(result, row, "null")))
    yield '],\n"status": {'
    codes, comma = cache(result.glossary.codes), ""
    for place, row in enumerate(cube):
        own = [] if row is None else flags(result, row) * len(cube.measure.codes)
        if any(own):
            cells = enumerate(own, place * len(own))
            yield f"{comma}\n" + ",".join([f'"{cell}":"{codes(bits)}"' for cell, bits in cells if bits])
            comma = ","
    yield "}}\n"
