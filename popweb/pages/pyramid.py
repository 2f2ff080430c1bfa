"""The page of a pyramid. With `format`, it gives a file."""

import datetime as dt
from typing import Any

from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.ages.structure import MEASURES
from methods.core.flag_bits import any_of
from popweb.inputs.loading import Inputs
from popweb.lib.formats import number
from popweb.pages.answering import request_page
from popweb.pages.common import download, page_of, requested_format
from popweb.pyramids.answer import PyramidRequest, compute_pyramids, pyramids_file
from popweb.pyramids.forms import PyramidForm
from popweb.registry.access import get_dataset
from popweb.results.joining import as_charted
from popweb.results.pyramids import Pyramids, measures_note, pyramids_of

_MOST_DRAWN, _LINES = 4, 50


def pyramid(request: HttpRequest, slug: str) -> HttpResponseBase:
    dataset, form = get_dataset(request, slug), PyramidForm(request.GET)

    def respond(inputs: Inputs) -> dict[str, Any] | HttpResponseBase:
        pyramids, asked = compute_pyramids(dataset, form.request(), inputs)
        if file_format := requested_format(request, ("csv", "xlsx")):
            return download(pyramids_file(pyramids, file_format), f"{slug}-pyramid")
        form.data["date"], form.data["compare"] = str(asked.date), str(asked.compare or "")  # type: ignore[index]
        drawn = pyramids_of(as_charted(pyramids.result))
        assert drawn is not None
        assert asked.date is not None
        lines = list(pyramids.lines([pyramids.result.dates.index(asked.date)]))
        page = page_of(request, lines, _LINES)
        return {
            "result": pyramids.result,
            "panels": [_panel(drawn, area, asked) for area in range(min(len(drawn.areas), _MOST_DRAWN))],
            "date": asked.date,
            "headings": list(map(_, MEASURES.values())),
            "measures_note": measures_note(),
            "page": page,
            "lines": [line | {"figures": [number(line[name], 1) for name in MEASURES]} for line in page],
            "explorer": f"{reverse('series', args=[slug])}?{_as_series(form, asked).urlencode()}",
        }

    return request_page(request, dataset, "pyramid", form, respond)


def _panel(pyramids: Pyramids, area: int, asked: PyramidRequest) -> dict[str, Any]:
    """One area's chart, and its measures on each date on which it exists."""
    result, row = pyramids.result, pyramids.areas[area]
    columns = [on for on in range(len(result.dates)) if result.exists[row, on]]
    figures = {_("Population"): [number(result.population[row, on]) for on in columns]} | {
        _(MEASURES[name]): [number(values[area, on], 1) for on in columns]
        for name, values in pyramids.measures.items()
    }
    flags = result.glossary.within(any_of(pyramids.flags[area, columns]))
    return {
        "name": result.rows[row].name,
        "chart": pyramids.chart(area, asked.date, asked.compare),
        "dates": [
            (result.dates[on], result.dates[on] > (result.projected_after or dt.date.max)) for on in columns
        ],
        "figures": figures.items(),
        "flags": flags,
    }


def _as_series(form: PyramidForm, asked: PyramidRequest) -> QueryDict:
    """The parameters that give the same figures as a series, which can be saved as a release."""
    query = QueryDict(mutable=True)
    for name, values in form.data.lists():  # type: ignore[attr-defined]
        if name in form.fields and name not in ("date", "compare") and any(values):
            query.setlist(name, values)
    settled = {
        "dates": ",".join(map(str, asked.when.dates)),
        "shares_from": asked.shares_from,
        "after": asked.after,
    }
    for name, value in settled.items():
        query[name] = value
    query.setlist("by", list(asked.by))
    return query
