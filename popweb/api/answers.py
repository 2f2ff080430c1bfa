"""Results as pages of JSON, whose rows have the columns of the CSV."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from django.http import HttpRequest
from django.utils.translation import gettext as _

from methods.core.basis import BASES
from popweb.api.parameters import Paging
from popweb.api.schemas import Figure
from popweb.crosswalks.answer import CrosswalkResult
from popweb.crosswalks.files import by_column
from popweb.growth.listing import Listing
from popweb.projections.backtest import Report
from popweb.results.pyramids import Pyramids
from popweb.results.result import Note, Result
from popweb.series.between import BetweenReport

Json = dict[str, Any]


def page(request: HttpRequest, paging: Paging, items: Any, row: Callable[[Any], Json]) -> Json:
    """`items` is anything that can be sliced. Only those in the page are made into rows."""
    query, window = request.GET.copy(), paging.window
    query["offset"] = str(window.stop)
    following = request.build_absolute_uri(f"?{query.urlencode()}") if window.stop < len(items) else None
    return {"count": len(items), "next": following, "rows": [row(item) for item in items[window]]}


def result_page(request: HttpRequest, paging: Paging, result: Result) -> Json:
    # A dimension must not replace a column of the same name. pandas reads the CSV this way too.
    dimensions = [f"{name}.1" if name in Figure.model_fields else name for name in result.dimensions]

    def figure(position: int) -> Json:
        cell = divmod(position, len(result.dates))
        row = result.rows[cell[0]]
        return {
            "code": row.code,
            "name": row.name_on(result.dates[cell[1]]),
            "level": row.level,
            "date": result.dates[cell[1]],
            **dict(zip(dimensions, row.categories, strict=True)),
            "population": int(result.population[cell]),
            "growth_rate": _decimal(result.growth_rate[cell]),
            "flag": result.glossary.codes(int(result.flags[cell])),
            **{name: _decimal(values[cell]) for name, values in result.further_figures.items()},
            **dict(zip(("low", "high"), result.bounds(*cell), strict=False)),
            **({} if result.basis is None else {"basis": BASES[result.basis[cell]].id}),
        }

    return _explained(result, result.notes) | page(request, paging, np.flatnonzero(result.exists), figure)


def pyramids_page(request: HttpRequest, paging: Paging, pyramids: Pyramids) -> Json:
    people, result = pyramids.structure.by_sex.astype(np.int64), pyramids.result

    def line(cell: list[int]) -> Json:
        found = pyramids.line(*cell)
        found |= {name: _decimal(found[name]) for name in pyramids.measures}
        return found | dict(zip(("male", "female"), people[*cell].tolist(), strict=True))

    groups = {"age_groups": pyramids.structure.groups.labels}
    return _explained(result, result.notes) | groups | page(request, paging, pyramids.cells, line)


def listing_page(request: HttpRequest, paging: Paging, listing: Listing) -> Json:
    def line(position: int) -> Json:
        row, (start, end) = listing.rows[position], listing.periods[position]
        figures = {}
        for name, measure in listing.measures.items():
            value = measure.values[position].item()
            figures[name] = _decimal(value if measure.decimals or math.isnan(value) else round(value))
        area = {"code": row.code, "name": row.name_on(end), "level": row.level, "start": start, "end": end}
        return area | figures | {"flag": listing.glossary.codes(int(listing.flags[position]))}

    return _explained(listing, listing.notes) | page(request, paging, range(len(listing.rows)), line)


def crosswalk_page(request: HttpRequest, paging: Paging, result: CrosswalkResult) -> Json:
    return _explained(result, result.notes) | page(request, paging, result.lines, by_column)


def backtest_page(
    request: HttpRequest, paging: Paging, report: Report | BetweenReport, lines: Iterator[tuple[Any, ...]]
) -> Json:
    columns, window = next(lines), paging.window
    # There is a line for each method and area, so only those of the page are kept.
    shown, count = {}, 0
    for line in lines:
        if window.start <= count < window.stop:
            shown[count] = line
        count += 1

    def row(position: int) -> Json:
        cells = (cell if isinstance(cell, str) else _decimal(cell) for cell in shown[position])
        return dict(zip(columns, cells, strict=True))

    notes = [Note(_("Recommendation"), report.recommendation), *report.notes, *report.left_out]
    recommended = {"recommended": report.recommended.method}
    return _explained(report, notes) | recommended | page(request, paging, range(count), row)


def _explained(
    answer: Result | Report | BetweenReport | Listing | CrosswalkResult, notes: Sequence[Note]
) -> Json:
    return {
        "title": answer.title,
        "subtitle": answer.subtitle,
        "notes": [note._asdict() for note in notes],
        "warnings": list(answer.warnings),
        "flags": {flag.code: {"label": flag.label, "text": flag.meaning} for flag in answer.legend},
    }


def _decimal(value: Any) -> float | None:
    """To the CSV's six decimals."""
    if value is None or not math.isfinite(value):
        return None
    return value if isinstance(value, int) else round(float(value), 6) + 0.0
