"""The one function that answers a request for a projection."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.ages.options import SINGLE
from methods.boundaries.coverage import without_partial
from methods.core.arrays import Integers
from methods.core.declarations import as_date
from methods.interpolation.build import build_history
from methods.interpolation.options import BOUNDARIES
from methods.projection.catalogue import ALL_METHODS
from methods.projection.detailed.model import FURTHEST
from methods.projection.fixed import Fixed
from methods.projection.options import CONTROLS
from methods.projection.projecting import Projection, project
from popweb.inputs.about import about, boundaries_sentences, lineages
from popweb.inputs.corrections import corrected, correction_warnings, figures_name, figures_note
from popweb.inputs.counted import with_census_counts
from popweb.inputs.groupings import load_grouping
from popweb.inputs.loading import Geography, Inputs, load
from popweb.inputs.notes import dataset_note, source_note
from popweb.inputs.scope import When, describe_rows, no_figures
from popweb.inputs.span_ends import with_span_warnings
from popweb.inputs.tables import areas_behind, counts_table, events_table
from popweb.inputs.warnings import geography_warnings
from popweb.lib import cost
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number
from popweb.projections.ages import split_by_sex_and_age
from popweb.projections.evidence import Loaded, load_evidence, unused_warnings
from popweb.projections.grouping import projection_by_group
from popweb.projections.model_tables import fit_tables, input_tables, working_tables
from popweb.projections.notes import auto_is_top_down, learnt_table, projection_sentences, request_notes
from popweb.projections.refusals import projection_refusals
from popweb.projections.request import ProjectionRequest
from popweb.projections.result import PROJECTION_FLAGS, ProjectionResult
from popweb.registry.models import Dataset
from popweb.results.notes import choice_name, choice_note, version_note
from popweb.results.pyramids import with_age_structure
from popweb.results.result import MOST_FIGURES, About, Counted, Note, Row
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Table, area_columns

_DEFAULT_YEARS = 10
#: About how many rows an area has by sex and age.
_AGE_ROWS = 50
#: The working of more areas than this is only in the workbook.
_WORKING_ON_THE_PAGE = 200


def compute_projection(
    dataset: Dataset, request: ProjectionRequest, inputs: Inputs | None = None
) -> ProjectionResult:
    """A step before the projection changes what it reads. A step after it takes a result and returns one."""
    inputs = as_counted = inputs or load(dataset, request.source)
    if request.corrected:
        inputs = corrected(inputs)
    official = None if request.control in CONTROLS else load(dataset, request.control, "control", inputs)
    dates = _dates(request, inputs, official)
    request.refuse_unused([request.method])
    loaded = load_evidence(inputs, [request.method], request)
    grouping = load_grouping(inputs, request.grouping, request.where) if request.grouping else None
    if grouping:
        request = replace(request, where=grouping.where)

    result = _project_totals(dataset, request, dates, inputs, official, loaded)

    if request.by or request.chosen.by_age:
        with projection_refusals(inputs.geography, loaded.remarks, "by"):
            result = split_by_sex_and_age(result, request, loaded.sexes, official)
    result = with_census_counts(result, as_counted, without_partial(inputs.territory).dates[-1:])
    if grouping:
        result = projection_by_group(result, grouping, request)
    return with_span_warnings(with_age_structure(result), request.when)


def _project_totals(
    dataset: Dataset,
    request: ProjectionRequest,
    dates: list[dt.date],
    inputs: Inputs,
    official: Inputs | None,
    loaded: Loaded,
) -> ProjectionResult:
    geography, territory = inputs.geography, inputs.territory
    differentials = _differentials(request, geography)
    with projection_refusals(geography, loaded.remarks):
        resolved = {
            "control": official.territory if official else request.control,
            "fixed": _fixed(request, geography),
            "differentials": differentials,
            "edition": request.edition,
        }
        projection = project(territory, dates, evidence=loaded.evidence, **request.options | resolved)
    _check_effect(request, projection, differentials, geography)
    selected = request.where.select(geography, projection.tree, projection.members)
    selected = selected[projection.exists[selected].any(axis=1)]
    if not len(selected):
        raise no_figures()
    rows = describe_rows(
        geography, projection.tree, projection.members, selected, projection.base.working.view.day
    )
    charted = request.where.charted(geography, rows, projection.population[selected])
    base, history = projection.base, projection.base.working.original
    everywhere = np.ones(len(projection.tree), dtype=bool)
    is_short = len(rows) <= _WORKING_ON_THE_PAGE

    def tables() -> list[Table]:
        sheets = [] if is_short else working_tables(projection, geography, selected)
        sheets += [
            _base_table(projection, rows, selected),
            counts_table(inputs, build_history(territory, request.day_count), everywhere),
        ]
        if official:
            counts = counts_table(official, build_history(official.territory), everywhere)
            sheets.append(replace(counts, name=_("Larger areas")))
        return [*sheets, events_table(inputs, history, everywhere), *input_tables(inputs, projection)]

    def described() -> About:
        sentences = [
            projection_sentences(request.chosen, base.dates[-1], official),
            boundaries_sentences(BOUNDARIES, request.boundaries),
            *[figures_name(inputs)] * bool(inputs.corrections),
            *[_("Some figures were set by hand: see the notes.")] * bool(request.fixed),
        ]
        shown = zip(rows, selected, strict=True)
        above = lineages(
            geography, projection.tree, projection.members, shown, base.working.view.day, dates[0]
        )
        return about(inputs, request.where, [official], " ".join(sentences), above)

    low, high = projection.low, projection.high
    unprorated = _("Without prorating, the areas need not add up to the source's figures.")
    subtitle = _("Method: %(method)s. From the counts of %(date)s. Boundaries: %(boundaries)s.") % {
        "method": _(request.chosen.name),
        "date": day(base.dates[-1]),
        "boundaries": choice_name(BOUNDARIES, request.boundaries),
    }
    behind = areas_behind(history, rows, [dates[-1].toordinal()])
    return ProjectionResult(
        title=_("%(dataset)s: projected population") % {"dataset": dataset.name},
        subtitle=f"{subtitle} {figures_name(inputs)}",
        rows=rows,
        dates=dates,
        exists=projection.exists[selected],
        population=projection.population[selected],
        growth_rate=projection.growth_rate[selected],
        flags=projection.flags[selected],
        boundaries_day=base.working.view.day,
        glossary=PROJECTION_FLAGS,
        charted=charted,
        counted=Counted(base.dates, np.where(base.exists, base.population, np.nan)[selected[charted]]),
        interval=None if low is None or high is None else (low[selected], high[selected]),
        is_projection=True,
        notes=_notes(dataset, request, inputs, official, projection),
        about=described,
        warnings=[
            *geography_warnings(
                geography,
                history,
                behind,
                rows,
                (territory.dates[0], dates[-1]),
                projection.flags[selected],
            ),
            *correction_warnings(inputs, behind),
            *([unprorated] if official and not request.prorate else []),
            *[auto_is_top_down()] * (request.control == "none" and request.chosen.is_automatic),
            *loaded.remarks,
            *unused_warnings(geography, projection.known),
        ],
        reports=[
            *([learnt_table(projection.learnt)] if projection.learnt else []),
            *fit_tables([(request.method, fit) for fit in projection.fits], base.dates),
            *(working_tables(projection, geography, selected) if is_short else []),
        ],
        tables=tables,
        projection=projection,
        shown=selected,
        formulas=_("Live formulas are written for series only."),
    )


def _dates(request: ProjectionRequest, inputs: Inputs, official: Inputs | None) -> list[dt.date]:
    census, when = without_partial(inputs.territory).dates[-1], request.when
    first, last = census, default_end(when, census, official)
    if official and official.territory.dates[-1] > census:
        first = max(first, official.territory.dates[0])
    dates = when.resolve(min(first, last), last)
    check_horizon(request, inputs, dates)
    return dates


def default_end(when: When, census: dt.date, official: Inputs | None) -> dt.date:
    """Ten years from the last census, or those of them that the source of the larger areas has."""
    last = dt.date(min(max(when.first or census, census).year + _DEFAULT_YEARS, dt.MAXYEAR), 12, 31)
    return (
        min(last, official.territory.dates[-1])
        if official and official.territory.dates[-1] > census
        else last
    )


def check_horizon(request: ProjectionRequest, inputs: Inputs, dates: list[dt.date]) -> None:
    """Areas are fitted to each other, so the whole territory is projected whatever is shown."""
    census = without_partial(inputs.territory).dates[-1]
    rows = len(inputs.territory.tree) * (_AGE_ROWS if request.by else 1)
    # Single years make five times the rows of five-year groups, but are not raked.
    rows *= 2 if request.ages == SINGLE or request.ages.count(",") > _AGE_ROWS // 2 else 1
    most = MOST_FIGURES // 5 // rows
    if len(dates) > most:
        message = _("That is %(count)s dates, and the limit is %(limit)s. Ask for fewer.")
        raise Refusal(message % {"count": number(len(dates)), "limit": number(most)})
    cost.expect(counts=rows * len(dates) // 10)
    if (request.by or request.chosen.model) and dates[-1].year > census.year + FURTHEST:
        message = _("This method, and any split by sex or age, looks at most %(years)s years ahead.")
        raise Refusal(message % {"years": FURTHEST})


def _find(request: ProjectionRequest, geography: Geography, text: str, option: str = "area") -> int:
    """A code means the place that has it on the projection's map."""
    date = as_date(request.boundaries)
    return geography.row_on(text, date) if date and text in geography.row_of else geography.find(text, option)


def _differentials(request: ProjectionRequest, geography: Geography) -> dict[int, tuple[float, ...]]:
    stated = {_find(request, geography, area, "differential"): rates for area, rates in request.differentials}
    if len(stated) < len(request.differentials):
        raise BadOption("differential", _("An area has two differentials. Keep one."))
    return stated


def _check_effect(
    request: ProjectionRequest, projection: Projection, stated: Iterable[int], geography: Geography
) -> None:
    """Refuse a source, or a `stated` area's differential, that changed no figure."""
    reads_parent = request.chosen.needs_parent or request.chosen.follows_parent
    if request.control not in CONTROLS and not (request.prorate or reads_parent):
        message = _("Without prorating, this method would take nothing from the source. Clear one of them.")
        raise BadOption("no_prorate", message)
    for area in stated:
        if not projection.is_shared_out(area):
            message = _("%(area)s is not projected as a share of a larger area, so it takes no differential.")
            raise BadOption("differential", message % {"area": geography.label(area)})


def _fixed(request: ProjectionRequest, geography: Geography) -> list[Fixed]:
    fixed = [
        Fixed(_find(request, geography, figure.area, "fix"), figure.date, figure.population)
        for figure in request.fixed
    ]
    if len({figure[:2] for figure in fixed}) < len(fixed):
        raise BadOption("fix", _("An area has two fixed figures on one date. Keep one."))
    return fixed


def _notes(
    dataset: Dataset,
    request: ProjectionRequest,
    inputs: Inputs,
    official: Inputs | None,
    projection: Projection,
) -> list[Note]:
    geography = inputs.geography
    notes = [
        dataset_note(dataset),
        source_note(_("Source"), inputs),
        figures_note(inputs),
        choice_note(_("Method"), ALL_METHODS, request.method),
        source_note(_("Larger areas"), official) if official else _larger_areas_note(request, projection),
        *request_notes(request, projection.known.evidence.regressors),
    ]
    if projection.model:
        notes.append(Note(_("Rule"), _("Granados describes this method without formulas. The rule is ours.")))
    for area, date, people, reason in request.fixed:
        label = geography.label(_find(request, geography, area))
        notes.append(Note(_("Fixed"), f"{label}, {day(date)}: {number(people)}. {reason}"))
    for area, rates in request.differentials:
        stated = "; ".join(number(rate, 2) for rate in rates)
        notes.append(
            Note(_("Stated differential"), f"{geography.label(_find(request, geography, area))}: {stated}")
        )
    if projection.model or request.by:
        interval = _("There are intervals only for totals, by the methods that read nothing else.")
    elif projection.uncertainty is None:
        interval = _("There are too few past errors of this method in this dataset to give intervals.")
    elif projection.uncertainty.observed:
        interval = _(
            "They should hold four areas in five. "
            "They rest on this dataset's past errors, by size and horizon."
        )
    else:
        interval = _(
            "They should hold four areas in five. With no past errors here, they rest on other countries'."
        )
    return [*notes, Note(_("Intervals"), interval), version_note()]


def _larger_areas_note(request: ProjectionRequest, projection: Projection) -> Note:
    """What was done, which the method and the prorating may have changed from what was asked."""
    if request.control == "none" and request.chosen.needs_parent:
        text = _(
            "The smallest areas share out their parent's own linear or exponential trend, "
            "and larger ones are their sums."
        )
    else:
        text = _(CONTROLS["auto" if projection.fitted else "none"].explanation)
    return Note(_("Larger areas"), text)


def _base_table(projection: Projection, rows: list[Row], selected: Integers) -> Table:
    base = projection.base

    def counts(area: int) -> Iterator[Cell]:
        columns = (array[area].tolist() for array in (base.population, base.exists, base.flags))
        for people, exists, bits in zip(*columns, strict=True):
            yield None if not exists else Marked(people, Mark.NOTED) if bits else people

    lines = [[row.code, row.name, row.level, *counts(area)] for row, area in zip(rows, selected, strict=True)]
    columns = [*area_columns(), *(Column(date, Kind.PEOPLE) for date in base.dates)]
    note = _("Shaded figures are carried back across a boundary change, or flagged for another reason.")
    return Table(_("Base"), _("The counts on the projection's boundaries"), note, columns, lines)
