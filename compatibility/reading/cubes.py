"""JSON-stat and PC-Axis as rows, with a column for each measure."""

import itertools
import json
import re
from collections.abc import Callable
from typing import Any

Rows = list[dict[str, Any]]


def jsonstat_rows(content: bytes) -> Rows:
    cube = json.loads(content)
    codes = {name: cube["dimension"][name]["category"]["index"] for name in cube["id"]}
    return _rows(codes, "measure", cube["value"], lambda place, _cell: cube["status"].get(str(place), ""))


def px_rows(content: bytes) -> Rows:
    head, _mark, data = content.decode().partition("DATA=")
    entries = dict(re.findall(r'((?:"[^"]*"|[^"=;\s])+)=((?:"[^"]*"|[^";])*);', head))

    def texts(key: str) -> list[str]:
        return re.findall(r'"([^"]*)"', entries.get(key, ""))

    # A dimension's name is wording, so it goes by its place.
    names = [*texts("STUB"), *texts("HEADING")]
    codes = {f"dimension {place}": texts(f'CODES("{name}")') for place, name in enumerate(names)}
    labels = [
        dict(zip(own, texts(f'VALUES("{name}")'), strict=True))
        for name, own in zip(names, codes.values(), strict=True)
    ]

    def flags(_place: int, cell: tuple[str, ...]) -> str:
        *stub, _measure, date = (f'"{own[code]}"' for own, code in zip(labels, cell, strict=True))
        keys = (f'CELLNOTEX({",".join(stub)},"*",{day})' for day in (date, '"*"'))
        return " ".join(text for key in keys for text in texts(key))

    return _rows(codes, list(codes)[-2], data.rstrip("; \r\n").split(), flags)


def _rows(
    codes: dict[str, list[str]], measure: str, values: list[Any], flags: Callable[[int, tuple[str, ...]], str]
) -> Rows:
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for place, (cell, value) in enumerate(zip(itertools.product(*codes.values()), values, strict=True)):
        key = dict(zip(codes, cell, strict=True))
        column = key.pop(measure)
        rows.setdefault(tuple(key.values()), key | {"flag": flags(place, cell)})[column] = value
    return list(rows.values())
