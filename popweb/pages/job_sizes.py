"""From what size each kind of work is a job. Below it the answer takes a few seconds at most."""

from contextlib import suppress

from django.db.models import Sum
from django.db.models.functions import Length
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from methods.ages.labels import is_age_dimension
from popweb.exports.workbook import MOST_FIGURES
from popweb.imports.models import Draft
from popweb.inputs.loading import Inputs
from popweb.jobs.starting import in_background
from popweb.lib import cost
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset, Role
from popweb.results.result import Result
from popweb.series.fields import is_ticked
from popweb.series.forms import RequestForm
from popweb.timeline.forms import TimelineForm

IMPORT_BYTES = 2**20
#: Rows x dates, as values, and as live formulas or with a long sheet.
WORKBOOK_FIGURES, WORKBOOK_FORMULAS = 500_000, 25_000
#: Areas x censuses.
BACKTEST_COUNTS = 20_000
#: Areas x dates, split by one dimension. A second one, or ages, count as this many.
SPLIT_FIGURES, _OF_A_CROSS = 150_000, 5


def large_workbook(
    request: HttpRequest, dataset: Dataset, result: Result, role: Role | None = None
) -> HttpResponse | None:
    """Other formats are sent as they are written, and a workbook that cannot be made is refused at once."""
    has_formulas = is_ticked(request.GET, "formulas")
    if has_formulas and isinstance(result.formulas, str):
        return None
    least = WORKBOOK_FORMULAS if has_formulas or is_ticked(request.GET, "long_sheet") else WORKBOOK_FIGURES
    if request.GET.get("format") != "xlsx" or not least <= result.population.size <= MOST_FIGURES:
        return None
    return in_background(request, dataset, _("%(title)s (workbook)") % {"title": result.title}, role)


def large_split(
    request: HttpRequest, dataset: Dataset, form: RequestForm, inputs: Inputs
) -> HttpResponse | None:
    """For the page or the workbook of control totals. Every area is raked on each date, whatever is shown."""
    if not isinstance(form, TimelineForm) or request.GET.get("format", "xlsx") != "xlsx":
        return None
    asked, censuses = form.request(), inputs.territory.dates
    if not asked.by:
        return None
    # Dates that are refused here are left to the calculation, which knows their span better.
    with suppress(Refusal):
        figures = len(inputs.territory.tree) * len(asked.when.resolve(censuses[0], censuses[-1]))
        if figures * (_OF_A_CROSS if asked.by[1:] or is_age_dimension(asked.by[0]) else 1) >= SPLIT_FIGURES:
            return in_background(
                request, dataset, _("%(dataset)s: figures by category") % {"dataset": dataset.name}
            )
    return None


def large_backtest(request: HttpRequest, dataset: Dataset, inputs: Inputs) -> HttpResponse | None:
    if inputs.territory.counts.size < BACKTEST_COUNTS:
        return None
    return in_background(request, dataset, _("%(dataset)s: backtest") % {"dataset": dataset.name})


def large_import(request: HttpRequest, draft: Draft) -> HttpResponse | None:
    """Its preview, a correction of that, or saving it. The files that came with it are read too."""
    size = draft.with_its_batch().aggregate(size=Sum(Length("content")))["size"] or 0
    if size < IMPORT_BYTES:
        return None
    title = _("Import of %(file)s") if request.POST.get("action") == "confirm" else _("Preview of %(file)s")
    later = in_background(request, draft.dataset, title % {"file": draft.file_name}, Role.EDITOR)
    if not later:
        cost.expect(counts=size // 10)
    return later
