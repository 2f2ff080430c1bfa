"""The page of a series."""

from functools import partial

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from popweb.inputs.loading import Inputs
from popweb.pages.answering import answer
from popweb.registry.access import get_dataset
from popweb.registry.models import Dataset
from popweb.results.result import Result
from popweb.series.category_charts import series_charts
from popweb.timeline.answer import compute_timeline
from popweb.timeline.forms import TimelineForm


def series(request: HttpRequest, slug: str) -> HttpResponseBase:
    dataset, form = get_dataset(request, slug), TimelineForm(request.GET)
    return answer(request, dataset, "series", form, partial(compute, dataset, form), series_charts)


def compute(dataset: Dataset, form: TimelineForm, inputs: Inputs) -> Result:
    return compute_timeline(dataset, form.request(), inputs)
