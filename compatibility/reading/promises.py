"""The part of an answer that later versions must keep (docs/architecture.md)."""

import csv
import io
import json
import re
from typing import Any

from compatibility.reading.cubes import Rows, jsonstat_rows, px_rows

#: Fields of the API whose values are wording.
_WORDING = {"flags", "message", "notes", "subtitle", "title", "warnings"}


def promised(file_format: str, content: bytes) -> Any:
    match file_format:
        case "csv" | "survey-csv" | "excel-csv":
            return csv_rows(content)
        case "sdmx-csv":
            return [_sdmx_row(row) for row in csv_rows(content)]
        case "jsonstat":
            return jsonstat_rows(content)
        case "px":
            return px_rows(content)
        case "json":
            document = json.loads(content)
            return _parameters(document) if "openapi" in document else _without_wording(document)
        case "help":
            return dict.fromkeys(
                re.findall(r"(?<=[\[ ])--[a-z-]+", content.decode().partition("\n\n")[0]), True
            )
        case _:
            return None


def csv_rows(content: bytes) -> Rows:
    text = content.decode("utf-8-sig")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    header, *rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)) or [[]]
    names = [name if name not in header[:place] else f"{name} {place}" for place, name in enumerate(header)]
    return [dict(zip(names, row, strict=False)) for row in rows]


def _sdmx_row(row: dict[str, str]) -> dict[str, str]:
    """The status only has to say whether there is a figure, and a category's name is wording."""
    kept = {name: own for name, own in row.items() if name == "REF_AREA_NAME" or not name.endswith("_NAME")}
    flags = kept.pop("OBS_FLAG[]").replace(";", " ")
    # The brackets only declare the separator within a cell.
    kept = {name.removesuffix("[;]"): own for name, own in kept.items()}
    return kept | {"flag": flags, "OBS_STATUS": re.sub("[AEFU]", "a figure", kept["OBS_STATUS"])}


def _without_wording(document: Any) -> Any:
    """Those fields stay, with any value. The list of methods may grow."""
    if not isinstance(document, dict):
        return document
    rows = document.get("rows")
    if rows and "explanation" in rows[0]:
        return {f"{row['kind']} {row['method']}": dict.fromkeys(row) for row in rows}
    kept = {name: None if name in _WORDING else own for name, own in document.items()}
    if "errors" in document:
        kept["errors"] = list(map(_without_wording, document["errors"]))
    return kept


def _parameters(openapi: dict[str, Any]) -> dict[str, Any]:
    return {
        path: {own["name"]: own["schema"].get("default") for own in call["get"].get("parameters", [])}
        for path, call in openapi["paths"].items()
        if "get" in call
    }
