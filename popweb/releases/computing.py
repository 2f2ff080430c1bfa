"""A release's request, answered from today's data or from its stored inputs."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from django.db import connection
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from methods.projection.defaults import EDITIONS
from popweb.inputs.loading import Inputs, read_source
from popweb.inputs.scope import When
from popweb.inputs.store import Rows, Store
from popweb.lib.errors import Refusal
from popweb.projections.forms import ProjectionForm
from popweb.projections.project import compute_projection
from popweb.registry.models import Dataset
from popweb.releases.models import Release
from popweb.releases.stored import Options, Stored, renumbered_flags
from popweb.results.result import CensusCounts, Result
from popweb.surveys.forms import ControlsForm
from popweb.timeline.answer import compute_timeline
from popweb.timeline.forms import TimelineForm

KINDS: dict[str, tuple[type[TimelineForm | ProjectionForm], Callable[[Dataset, Any, Inputs], Result]]] = {
    Release.Kind.SERIES: (TimelineForm, compute_timeline),
    Release.Kind.CONTROL_TOTALS: (ControlsForm, compute_timeline),
    Release.Kind.PROJECTION: (ProjectionForm, compute_projection),
}


class FrozenStore(Store):
    """It never asks the database. A table that the release lacks was not known then, so it is empty."""

    def read(self, key: str, query: Callable[[], Iterable[tuple[Any, ...]]]) -> Rows:
        return self.tables.get(key, [])


def query_of(options: Options) -> QueryDict:
    query = QueryDict(mutable=True)
    for name, values in options.items():
        query.setlist(name, values)
    return query


def valid_form(kind: str, query: QueryDict) -> TimelineForm | ProjectionForm:
    form = KINDS[kind][0](query)
    if not form.is_valid():
        raise Refusal(" ".join(str(error) for errors in form.errors.values() for error in errors))
    return form


def options_of(form: TimelineForm | ProjectionForm, inputs: Inputs) -> Options:
    """A page's parameters are permanent where its defaults are not, so each is written out."""
    assert isinstance(form.data, QueryDict)
    options = {name: [text for text in form.data.getlist(name) if text] for name in form.fields}
    return options | {"source": [inputs.source.name]}


def compute_again(kind: str, dataset: Dataset, request: Any, inputs: Inputs) -> Result:
    """From the tables already read. A calculation that went round its store could never be verified."""

    def refuse(*_query: Any) -> NoReturn:
        # Worded lazily, since the language that is active here need not be the reader's.
        raise Refusal(_("This method or option reads data that a release cannot keep. Choose another."))

    with connection.execute_wrapper(refuse):
        return KINDS[kind][1](dataset, request, inputs)


def request_of(stored: Stored) -> Any:
    """The release's request, on the release's dates and by its rules."""
    if stored.edition not in EDITIONS:
        raise Refusal(_("A later version of popweb saved this release. Upgrade to open it."))
    form = valid_form(stored.release.kind, query_of(stored.options))
    request = form.request()
    return replace(request, when=When(tuple(stored.dates), every=request.when.every), edition=stored.edition)


def frozen_inputs(stored: Stored, request: Any) -> Inputs:
    store = FrozenStore(stored.release.dataset)
    store.tables = stored.inputs()
    return read_source(store, request.source)


def recompute(stored: Stored, today: bool = False) -> tuple[Result, dict[str, Rows]]:
    """The release's request, and the tables that it read."""
    kind, dataset, request = stored.release.kind, stored.release.dataset, request_of(stored)
    if today:
        inputs = valid_form(kind, query_of(stored.options)).load(dataset)
        return KINDS[kind][1](dataset, request, inputs), inputs.store.tables
    inputs = frozen_inputs(stored, request)
    return compute_again(kind, dataset, request, inputs), inputs.store.tables


def census_counts(stored: Stored) -> CensusCounts:
    """From the release's own inputs, so a release of any age can tell its counts from its estimates."""
    request = request_of(stored)
    inputs = frozen_inputs(stored, request)
    censuses = set(stored.dates) & set(inputs.territory.dates)
    if not censuses:
        return {}
    # The first and last dates decide which areas are shown together.
    when = replace(request.when, dates=tuple(sorted({stored.dates[0], *censuses, stored.dates[-1]})))
    release = stored.release
    return compute_again(release.kind, release.dataset, replace(request, when=when), inputs).census_counts()


def fingerprint(result: Result) -> str:
    """The same in every language, and different if any area, date, figure or flag is."""
    rows = [(row.code, row.name, row.categories, row.parent, row.former_names) for row in result.rows]
    codes = [flag.code for flag in result.legend]
    digest = hashlib.sha256(repr((rows, result.dates, codes)).encode())
    for values in (
        result.exists,
        result.population,
        result.growth_rate,
        renumbered_flags(result, codes),
        *(result.interval or ()),
        *([] if result.person_years is None else [result.person_years]),
    ):
        digest.update(np.ascontiguousarray(values).data)
    return digest.hexdigest()
