"""The projection methods that did best on a dataset, which its pages offer before the others."""

from django import forms
from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from methods.projection.catalogue import ALL_METHODS
from popweb.inputs.loading import Inputs, load
from popweb.inputs.scope import Where
from popweb.lib.errors import Refusal
from popweb.lib.formats import number
from popweb.lib.remembering import remembered
from popweb.projections.backtest import compute_backtest
from popweb.projections.request import BacktestRequest
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.series.fields import OptionField

_OFFERED = 4


def shorten_method_lists(form: forms.Form, dataset: Dataset) -> None:
    """Gives `static/popweb/forms.js` what it needs to fold away the other methods."""
    for field in form.fields.values():
        if isinstance(field, OptionField) and field.explained is ALL_METHODS:
            field.widget.attrs |= {
                "data-best": reverse("best-methods", args=[dataset.slug]),
                "data-default": field.initial,
                "data-recommended": _("Recommended"),
                "data-did-best": _("Best on this dataset's last census"),
                "data-every-method": _("List every method"),
            }


def best_methods(request: HttpRequest, slug: str) -> JsonResponse:
    """For the pages' own lists; not a stable interface. It is empty where no backtest is possible."""
    dataset = get_dataset(request, slug)
    try:
        inputs = load(dataset, request.GET.get("source", ""))
        ranked = remembered("best-methods", inputs.territory, lambda: _ranked(dataset, inputs))
    except Refusal:
        ranked = []
    label = _("%(method)s: mean error %(error)s per cent")
    methods = [
        {"id": method, "label": label % {"method": _(ALL_METHODS[method].name), "error": number(error, 1)}}
        for method, error in ranked
    ]
    return JsonResponse({"methods": methods})


def _ranked(dataset: Dataset, inputs: Inputs) -> list[tuple[str, float]]:
    """Of the methods that read totals alone, so that the territory decides the answer."""
    methods = tuple(key for key, method in ALL_METHODS.items() if not method.model)
    report = compute_backtest(dataset, BacktestRequest(where=Where(), methods=methods), inputs)
    return [(score.method, score.measures.mape) for score in report.test.scores[:_OFFERED]]
