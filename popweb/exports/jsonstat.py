"""JSON-stat 2.0 (json-stat.org/full): one dataset, with flags as `status`."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from popweb.exports.cube import WITH_DECIMALS, Cube, figures, flags, notes
from popweb.results.result import Result


def result_jsonstat(result: Result) -> Iterator[str]:
    cube = Cube(result)
    categories: dict[str, dict[str, Any]] = {
        d.id: {"index": d.codes, "label": dict(zip(d.codes, d.labels, strict=True))} for d in cube.dimensions
    }
    categories["measure"]["unit"] = {
        code: {"label": unit, "decimals": 6 if code in WITH_DECIMALS else 0}
        for code, unit in zip(cube.measure.codes, cube.units, strict=True)
    }
    if children := cube.areas.children():
        categories["area"]["child"] = children
    if cube.areas.notes:
        categories["area"]["note"] = cube.areas.notes
    if cube.projected:
        categories["date"]["note"] = {date: [_("Projected")] for date in cube.projected}
    head = {
        "version": "2.0",
        "class": "dataset",
        "label": result.title,
        "note": list(dict.fromkeys(notes(result))),
        "id": [d.id for d in cube.dimensions],
        "size": [len(d.codes) for d in cube.dimensions],
        "role": {"geo": ["area"], "time": ["date"], "metric": ["measure"]},
        "dimension": {d.id: {"label": d.label, "category": categories[d.id]} for d in cube.dimensions},
    }
    return _pieces(json.dumps(head, ensure_ascii=False), cube.result, cube)


def _pieces(head: str, result: Result, cube: Cube) -> Iterator[str]:
    yield head.removesuffix("}") + ',\n"value": ['
    for place, row in enumerate(cube):
        yield ("," if place else "") + "\n" + ",".join(map(",".join, figures(result, row, "null")))
    yield '],\n"status": {'
    codes, comma = cache(result.glossary.codes), ""
    for place, row in enumerate(cube):
        row_flags = [] if row is None else flags(result, row) * len(cube.measure.codes)
        if any(row_flags):
            cells = enumerate(row_flags, place * len(row_flags))
            yield f"{comma}\n" + ",".join([f'"{cell}":"{codes(bits)}"' for cell, bits in cells if bits])
            comma = ","
    yield "}}\n"
