"""The course that every page with a request takes: form, result, and then a page or a file."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any

from django.forms import Form
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from popweb.exports.files import RESULT_FORMATS, result_file
from popweb.inputs.loading import Inputs
from popweb.lib.errors import Refusal
from popweb.pages.common import dataset_page, download, offer_choices, requested_format
from popweb.pages.job_sizes import large_workbook
from popweb.pages.result_table import result_table
from popweb.registry.models import Dataset
from popweb.results.charts import Chart
from popweb.results.result import Result
from popweb.series.fields import is_ticked, with_chosen_dates
from popweb.series.forms import RequestForm
from popweb.server.kept import kept_file

Context = dict[str, Any]
#: Mailing and analytics tools add these to links, and `utm_source` is very like `source`.
_CAMPAIGN_TAGS = ("utm_", "mtm_", "pk_")


def request_page(
    request: HttpRequest,
    dataset: Dataset,
    route: str,
    form: RequestForm,
    respond: Callable[[Inputs], Context | HttpResponseBase],
    prepare: Callable[[Inputs], Context] | None = None,
    template: str = "",
) -> HttpResponseBase:
    """`respond` answers a valid form, with the page's context or with a response such as a file. `prepare`
    adds what the form needs even when it is wrong. A refusal is shown at the form."""
    if not dataset.sources.exists():
        return dataset_page(request, dataset, "no_counts", route, {})
    query = with_chosen_dates(request.GET, form.fields)
    if request.method == "GET" and query != request.GET:
        return HttpResponseRedirect(f"{request.path}?{query.urlencode()}")
    template = template or route.replace("-", "_")

    def make() -> HttpResponseBase:
        context: Context = {"form": form}
        inputs = None
        try:
            inputs = form.load(dataset)
            context |= prepare(inputs) if prepare else {}
            _refuse_misspellings(request, form)
            if form.is_valid():
                response = respond(inputs)
                if isinstance(response, HttpResponseBase):
                    return response
                context |= response
        except Refusal as refusal:
            form.refuse(refusal)
        context |= offer_choices(form, dataset, inputs)
        return dataset_page(request, dataset, template, route, context, status_of(request, form))

    return kept_file(request, dataset, make)


def _refuse_misspellings(request: HttpRequest, form: Form) -> None:
    """Such an option would take its default unseen. Parameters that are like none are other people's."""
    known = [*form.fields, "format", "formulas", "by_area"]
    for given in (name for name in request.GET if not name.startswith(_CAMPAIGN_TAGS)):
        if given not in known and (meant := get_close_matches(given.lower(), known, 1, 0.75)):
            message = _("The address has “%(given)s”, which is not an option here. Write “%(meant)s”.")
            raise Refusal(message % {"given": given, "meant": meant[0]})


def status_of(request: HttpRequest, form: Form) -> int:
    """A script that asked for a file must not take the page for it."""
    return 400 if form.errors and "format" in request.GET else 200


def answer(
    request: HttpRequest,
    dataset: Dataset,
    route: str,
    form: RequestForm,
    compute: Callable[[Inputs], Result],
    charts: Callable[[Result], list[Chart]],
    prepare: Callable[[Inputs], Context] | None = None,
) -> HttpResponseBase:
    """The page of a `Result`, or with `format` in the address the same result as a file."""

    def respond(inputs: Inputs) -> Context | HttpResponseBase:
        result = compute(inputs)
        if file_format := requested_format(request, RESULT_FORMATS):
            return large_workbook(request, dataset, result) or download(
                result_file(result, file_format, is_ticked(request.GET, "formulas")),
                f"{dataset.slug}-{route}",
            )
        return result_table(request, result) | {"charts": charts(result), "is_live": True}

    return request_page(request, dataset, route, form, respond, prepare)
