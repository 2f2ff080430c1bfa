from functools import cache
from typing import Any

import numpy as np
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.boundaries.coverage import without_partial
from methods.projection.catalogue import ALL_METHODS, METHOD_OPTIONS
from methods.projection.detailed.age_counts import has_ages
from popweb.inputs.loading import Inputs
from popweb.inputs.outlines import load_atlas
from popweb.lib.formats import source_label
from popweb.maps.drawing import area_map
from popweb.pages.answering import Context, request_page
from popweb.pages.common import download, page_of, requested_format
from popweb.pages.comparison import ranked_curves
from popweb.pages.job_sizes import large_backtest
from popweb.pages.templatetags.results import shown_rows
from popweb.projections import charts
from popweb.projections.backtest import Report, compute_backtest
from popweb.projections.backtest_files import backtest_file
from popweb.projections.backtest_tables import detail_tables, method_name, ranking_table, size_table
from popweb.projections.forms import BacktestForm, OptionsForm
from popweb.projections.result import PROJECTION_FLAGS
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.series.between import HELD_OUT, compute_between
from popweb.series.fields import is_ticked

_COMPARED_BY_SIZE = 4


def backtest(request: HttpRequest, slug: str) -> HttpResponseBase:
    dataset, form = get_dataset(request, slug), BacktestForm(request.GET)
    if form.is_between:
        return _between(request, dataset, form)

    def prepare(inputs: Inputs) -> Context:
        dates, covering = inputs.territory.dates, without_partial(inputs.territory).dates
        return {
            "methods": ALL_METHODS,
            "chosen": {name for text in request.GET.getlist("methods") for name in text.split(",")},
            "targets": sorted(dates[:0:-1], key=lambda date: date not in covering),
            "can_split": has_ages(inputs),
        }

    def respond(inputs: Inputs) -> Context | HttpResponseBase:
        if later := large_backtest(request, dataset, inputs):
            return later
        report = compute_backtest(dataset, form.request(), inputs)
        if file_format := requested_format(request):
            file = backtest_file(report, file_format, is_ticked(request.GET, "by_area"))
            return download(file, f"{slug}-backtest")
        return _shown(request, inputs, report)

    return request_page(request, dataset, "backtest", form, respond, prepare)


def _between(request: HttpRequest, dataset: Dataset, form: BacktestForm) -> HttpResponseBase:
    names = dataset.sources.values_list("name", flat=True)
    form.fields["control"].help_text = _("How the areas that contain others get their figures.")
    form.fields["control"].widget.choices = [
        ("auto", _("Sums")),
        (HELD_OUT, _("The true figures")),
        *(
            (name, _("From “%(source)s”") % {"source": source_label(name)})
            for name in names
            if name != HELD_OUT
        ),
    ]

    def respond(inputs: Inputs) -> Context | HttpResponseBase:
        if later := large_backtest(request, dataset, inputs):
            return later
        asked = form.between_request()
        report = compute_between(dataset, asked, inputs)
        if file_format := requested_format(request):
            return download(
                report.file(file_format, is_ticked(request.GET, "by_area")), f"{dataset.slug}-backtest"
            )
        return ranked_curves(dataset, asked, report)

    return request_page(request, dataset, "backtest", form, respond, template="between")


def _shown(request: HttpRequest, inputs: Inputs, report: Report) -> dict[str, Any]:
    """`show` in the address picks the method whose errors are listed."""
    test = report.test
    score = next((each for each in test.scores if each.method == request.GET.get("show")), report.recommended)
    compared = [score, *(each for each in test.scores if each is not score)][:_COMPARED_BY_SIZE]
    ranking, title = ranking_table(report), _("Errors by area, per cent")
    page = page_of(request, np.argsort(-np.abs(score.error), kind="stable").tolist(), 25)
    remarks = list(map(cache(PROJECTION_FLAGS.labels), score.flags.tolist()))
    return {
        "report": report,
        "score": score,
        "method": method_name(score),
        "project_url": _project_url(request, inputs.store.dataset.slug, report.recommended.method),
        "ranking": ranking,
        "ranked": [
            (each, cells[0][0], cells[1:])
            for each, cells in zip(test.scores, shown_rows(ranking), strict=True)
        ],
        "details": detail_tables(report),
        "sizes": size_table(report, compared),
        "ranking_chart": charts.ranking_chart(report, score),
        "charts": [charts.spread_chart(score), charts.size_chart(report, compared)],
        "map": area_map(
            load_atlas(inputs, test.target),
            f"{title} ({method_name(score)})",
            report.rows,
            score.error,
            remarks,
        ),
        "page": page,
        "areas": [
            (
                report.rows[index],
                *(column[index].item() for column in (test.start, test.actual, score.projected, score.error)),
                PROJECTION_FLAGS.within(int(score.flags[index])),
            )
            for index in page
        ],
    }


def _project_url(request: HttpRequest, slug: str, method: str) -> str:
    """The same options, less those that only a backtest or another method has."""
    query = request.GET.copy()
    kept = (OptionsForm.base_fields.keys() - METHOD_OPTIONS) | set(ALL_METHODS[method].options)
    for name in set(query) - kept - ({"control"} if query.get("control") == "none" else set()):
        del query[name]
    query["method"] = method
    return f"{reverse('project', args=[slug])}?{query.urlencode()}"
