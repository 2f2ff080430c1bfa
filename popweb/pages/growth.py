"""The pages of growth rates, the balance and the calculator. With `format`, each gives a file."""

import math
from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _

from popweb.growth.balance import compute_balance, gap_note
from popweb.growth.charts import balance_charts, paths_chart, rates_charts, rates_map
from popweb.growth.files import calculator_file, listing_file
from popweb.growth.forms import BalanceForm, CalculatorForm, RatesForm
from popweb.growth.listing import Listing
from popweb.growth.rates import compute_rates
from popweb.growth.request import GrowthRequest
from popweb.inputs.loading import Inputs
from popweb.lib.errors import Refusal
from popweb.lib.formats import day, number
from popweb.pages.addresses import to_plain_address
from popweb.pages.answering import request_page, status_of
from popweb.pages.common import dataset_page, download, page_of, requested_format
from popweb.pages.result_summary import flag_marks
from popweb.registry.access import get_dataset
from popweb.registry.models import Component, Dataset

_LINES = 50
#: Costa Rica's censuses.
_EXAMPLE = "from=2000-06-28&start=3810179&to=2011-05-30&end=4301712&on=2011-06-30&size=5000000"


def rates(request: HttpRequest, slug: str) -> HttpResponseBase:
    def context(listing: Listing, inputs: Inputs) -> dict[str, Any]:
        dates = [(date.isoformat(), day(date)) for date in inputs.territory.dates]
        for name, empty, offered in (
            ("from", _("First count"), dates[:-1]),
            ("to", _("Last count"), dates[1:]),
        ):
            if form[name].value() in (None, "", *dict(offered)):
                form.fields[name].widget = forms.Select(choices=[("", empty), *offered])
        return {
            "charts": rates_charts(listing),
            "map": rates_map(inputs, listing, form.request().grouping),
            "has_periods": True,
        }

    dataset, form = get_dataset(request, slug), RatesForm(request.GET)
    return _answer(request, dataset, "rates", form, compute_rates, context)


def balance(request: HttpRequest, slug: str) -> HttpResponseBase:
    def context(listing: Listing, inputs: Inputs) -> dict[str, Any]:
        line = listing.featured[0]
        form.data["from"], form.data["to"] = map(str, listing.periods[line])  # type: ignore[index]
        facts = {
            key: (measure.label, number(measure.values[line], measure.decimals))
            for key, measure in listing.measures.items()
            if measure.on_page or not math.isnan(measure.values[line])
        }
        return {
            "charts": balance_charts(listing),
            "featured": listing.rows[line],
            "people": [fact for key, fact in facts.items() if not key.endswith("_rate")],
            "crude_rates": [fact for key, fact in facts.items() if key.endswith("_rate")],
            "gap": gap_note(),
        }

    dataset, form = get_dataset(request, slug), BalanceForm(request.GET)
    if "format" not in request.GET and not Component.objects.filter(area__dataset=dataset).exists():
        return dataset_page(request, dataset, "growth/no_components", "balance", {})
    return _answer(request, dataset, "balance", form, compute_balance, context)


def calculator(request: HttpRequest) -> HttpResponseBase:
    is_example = request.GET.keys().isdisjoint(CalculatorForm.base_fields)
    form = CalculatorForm(QueryDict(_EXAMPLE) if is_example else request.GET)
    if redirect := to_plain_address(request, form):
        return redirect
    context: dict[str, Any] = {"form": form, "is_example": is_example, "tab": "calculator"}
    try:
        if form.is_valid():
            calculation = form.calculation()
            if file_format := requested_format(request):
                return download(calculator_file(calculation.sections(), file_format), "calculator")
            context |= {"sections": calculation.sections(), "chart": paths_chart(calculation)}
    except Refusal as refusal:
        form.refuse(refusal)
    return render(request, "pages/growth/calculator.html", context, status=status_of(request, form))


def _answer(
    request: HttpRequest,
    dataset: Dataset,
    route: str,
    form: RatesForm,
    compute: Callable[[Dataset, GrowthRequest, Inputs], Listing],
    extra: Callable[[Listing, Inputs], dict[str, Any]],
) -> HttpResponseBase:
    def respond(inputs: Inputs) -> dict[str, Any] | HttpResponseBase:
        listing = compute(dataset, form.request(), inputs)
        if file_format := requested_format(request):
            return download(listing_file(listing, file_format), f"{dataset.slug}-{route}")
        return _table(request, listing) | extra(listing, inputs)

    return request_page(request, dataset, route, form, respond, template=f"growth/{route}")


def _table(request: HttpRequest, listing: Listing) -> dict[str, Any]:
    """The context of `pages/growth/listing.html`: one page of lines, in the order of `sort`."""
    sort, top = request.GET.get("sort", ""), min(row.level for row in listing.rows)
    shown = {key: measure for key, measure in listing.measures.items() if measure.on_page}
    page = page_of(request, listing.order(sort), _LINES)

    def heading(key: str, label: str) -> dict[str, Any]:
        """A click sorts one way, then the other, and then returns to the outline."""
        turns = [key, f"-{key}"] if key == "name" else [f"-{key}", key]
        order = {key: "ascending", f"-{key}": "descending"}.get(sort)
        return {
            "label": label,
            "order": order,
            "next": {turns[0]: turns[1], turns[1]: None}.get(sort, turns[0]),
        }

    def line(index: int) -> dict[str, Any]:
        bits = int(listing.flags[index])
        return {
            "row": listing.rows[index],
            "indent": 0 if sort else min(listing.rows[index].level - top, 5),
            "period": listing.periods[index],
            "figures": [number(measure.values[index], measure.decimals) for measure in shown.values()],
            "flags": listing.glossary.labels(bits),
            "marks": flag_marks(listing.legend, bits),
        }

    return {
        "result": listing,
        "page": page,
        "area_heading": heading("name", _("Area")),
        "headings": [heading(key, measure.label) for key, measure in shown.items()],
        "lines": list(map(line, page)),
    }
