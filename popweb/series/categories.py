"""A result of totals, with each area's categories added under it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from methods.controls import errors
from methods.controls.flags import ControlFlag
from methods.controls.labelled import REST_LABEL, CategoryRows, Labelled, has_dimension, labelled_counts
from methods.controls.split import Controls
from methods.core.arrays import Booleans, Integers
from methods.core.declarations import MERA
from methods.interpolation.series import Series
from methods.projection.continuation import Continuation
from methods.projection.continued_categories import split_continued
from popweb.inputs.loading import Inputs, dimensions_by_source, load
from popweb.inputs.notes import source_note
from popweb.inputs.refusals import worded
from popweb.inputs.scope import check_dates
from popweb.lib import cost, progress
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import category_label, day, dimension_label, number, some_of
from popweb.lib.lists import lists_by_key
from popweb.results.flags import Glossary
from popweb.results.result import MOST_FIGURES, Note, Result, Row
from popweb.results.tables import Cell, Column, Kind, Table, area_columns, category_columns
from popweb.series.age_notes import age_notes, age_warnings
from popweb.series.category_refusals import explain
from popweb.series.request import SeriesRequest
from popweb.series.sources import SeriesResult, Sources

_WARNINGS_SHOWN = 5


def load_shares(sources: Sources, request: SeriesRequest) -> Sources:
    """With the source of the categories, once the request is known to suit it."""
    inputs, dataset = sources.counts, sources.counts.store.dataset
    dates = len(request.when.resolve(*sources.span))
    if not request.by and request.shares_from:
        raise BadOption("by", _("Choose a dimension to split by, or clear the source of the shares."))
    if not 1 <= len(request.by) <= 2:
        raise BadOption("by", _("Choose one or two dimensions to split by."))
    is_same = request.shares_from in ("", inputs.source.name)
    shares = inputs if is_same else load(dataset, request.shares_from, "shares_from", inputs)
    for dimension in (name for name in request.by if not has_dimension(shares, name)):
        if others := [name for name, has in dimensions_by_source(dataset).items() if dimension in has]:
            message = _(
                "The source “%(source)s” has no counts by “%(dimension)s”. "
                "Take the shares from one that has: %(sources)s."
            )
            facts = {
                "source": shares.source.short_label,
                "dimension": dimension,
                "sources": ", ".join(others),
            }
            raise BadOption("shares_from", message % facts)
        message = _(
            "The source “%(source)s” has no counts by “%(dimension)s”. Its dimensions are: %(known)s. "
            "Choose one of them, or take the shares from another source."
        )
        known = ", ".join(shares.dimensions) or "–"
        raise BadOption(
            "by", message % {"source": shares.source.short_label, "dimension": dimension, "known": known}
        )
    # Raking ties every area to every other, so the whole territory is worked out whatever is shown.
    cells = max(len(inputs.geography.codes), np.bincount(shares.categories.census).max())
    check_dates(dates, MOST_FIGURES // 5 // cells)
    cost.expect(counts=int(cells) * dates // 10)
    return replace(sources, shares=shares)


def split_by_category(
    totals: SeriesResult, shares: Inputs, request: SeriesRequest, later: Continuation | None
) -> SeriesResult:
    series, shown = totals.series, totals.shown
    assert series is not None
    with worded(shares.geography):
        labelled = labelled_counts(shares, request.by, request)
    _check_size(series, labelled)
    controls = _split(series, shares, labelled, request, later)
    layout = CategoryRows(controls, labelled, shown, len(series.tree))
    result = replace(
        totals,
        title=_("%(title)s by %(dimensions)s")
        % {"title": totals.title, "dimensions": ", ".join(map(dimension_label, request.by))},
        rows=_rows(totals.rows, layout),
        dimensions=request.by,
        exists=totals.exists[layout.area],
        population=layout.joined("population", totals.population),
        growth_rate=layout.joined("growth_rate", totals.growth_rate),
        flags=layout.joined("flags", totals.flags),
        interval=totals.interval and layout.interval(totals.interval),
        glossary=Glossary.of(later.flag_class if later else ControlFlag),
        series=series if request.grouping else None,
        unrounded=None if totals.unrounded is None else layout.joined("unrounded", totals.unrounded),
        charted=np.searchsorted(layout.area, totals.charted).tolist(),
        notes=[*totals.notes[:3], *_notes(shares, controls), *age_notes(labelled), *totals.notes[3:]],
        warnings=[
            *totals.warnings,
            *_warnings(controls, shares, labelled, totals.used),
            *age_warnings(labelled, request, request.day_count),
        ],
        tables=lambda: [*totals.tables(), _counts_table(shares, labelled)],
        formulas=_("Live formulas are not written for categories, since raking has no formula."),
    )
    return replace(result, reports=[_raking_report(totals, result, layout)])


def _check_size(series: Series, labelled: Labelled) -> None:
    """Split age groups make more figures than were counted."""
    ages, counts = labelled.counts.ages, labelled.counts
    if ages and not ages.shared.are_within(ages.asked).all():
        cells = max(len(series.tree), len(counts.area) // len(ages.shared)) * len(ages.asked)
        check_dates(len(series.dates), MOST_FIGURES // 2 // cells)
        cost.expect(counts=cells * len(series.dates) // 10)


def _rows(areas: Sequence[Row], layout: CategoryRows) -> list[Row]:
    """Each is its area's row with a category. They are many, so they are made a field at a time."""

    def spread(values: Sequence[object], places: Integers) -> Iterator[object]:
        return np.fromiter(values, object, len(values))[places].flat

    fields = {name: spread([getattr(row, name) for row in areas], layout.area) for name in Row._fields}
    fields["categories"] = spread(layout.names, layout.category)
    fields["is_total"] = spread([not any(names) for names in layout.names], layout.category)
    return list(map(Row._make, zip(*fields.values(), strict=True)))


def _split(
    series: Series, shares: Inputs, labelled: Labelled, request: SeriesRequest, later: Continuation | None
) -> Controls:
    progress.stage(_("Splitting each date by category"))
    try:
        with worded(shares.geography):
            return split_continued(
                series,
                labelled,
                later,
                method=request.method,
                day_count=request.day_count,
                after_each_date=progress.counter(len(series.dates)),
            )
    except (errors.MissingCategory, errors.MarginsDisagree, errors.ImpossibleTable) as problem:
        raise Refusal(explain(problem, shares, labelled)) from None


def _warnings(controls: Controls, shares: Inputs, labelled: Labelled, used: Booleans) -> list[str]:
    reaching = used | shares.territory.tree.above(used)
    problems = [problem for problem in controls.warnings if reaching[problem.area]]
    warnings = [explain(problem, shares, labelled) for problem in problems[:_WARNINGS_SHOWN]]
    if (more := len(problems) - _WARNINGS_SHOWN) > 0:
        warnings.append(_("… and %(count)s more like that.") % {"count": number(more)})
    for dimension, counting in zip(labelled.dimensions, controls.censuses, strict=True):
        if passed := [day(date) for date in shares.territory.dates if date not in counting]:
            message = _(
                "These dates have no counts by “%(dimension)s”, and do not shape the shares: %(dates)s."
            )
            warnings.append(message % {"dimension": dimension_label(dimension), "dates": some_of(passed)})
    return warnings


def _notes(shares: Inputs, controls: Controls) -> list[Note]:
    text = _(
        "Each category of each area grows at its own rate between censuses, which gives its share. "
        "The shares are applied to the totals, raked to the whole territory's categories, "
        "and rounded so that all add up."
    )
    notes = [source_note(_("Shares from"), shares), Note(_("Categories"), f"{text} {MERA}")]
    if any(controls.partial):
        notes.append(Note(REST_LABEL, _("The people whom no category of the dimension covers.")))
    return notes


def _raking_report(totals: Result, result: Result, layout: CategoryRows) -> Table:
    """For each category of each dimension, over the smallest areas shown."""
    moved = layout.joined("moved", np.zeros(totals.exists.shape))
    parents = {row.parent for row in totals.rows}
    is_smallest = np.array([row.code not in parents for row in totals.rows], dtype=bool)
    is_margin = np.array([sum(map(bool, names)) == 1 for names in layout.names], dtype=bool)
    listed = np.flatnonzero(is_smallest[layout.area] & is_margin[layout.category]).tolist()
    by_category = lists_by_key((layout.labels[index], index) for index in listed)
    lines: list[list[Cell]] = []
    for indexes in sorted(by_category.values(), key=lambda rows: not result.rows[rows[0]].categories[0]):
        people, sizes = result.population[indexes].astype(np.float64), np.abs(moved[indexes])
        index, column = divmod(int(sizes.argmax()), sizes.shape[1])
        row = result.rows[indexes[index]]
        largest = moved[indexes[index], column].item()
        place = [f"{row.name} ({row.code})", result.dates[column]] if abs(largest) >= 0.5 else [None, None]
        share = largest / people[index, column].item() if people[index, column] else math.nan
        mean = 100 * sizes.sum().item() / max(people.sum().item(), 1)
        lines.append([row.category_label, mean, largest, 100 * share, *place])
    columns = [
        Column(_("Category"), Kind.NAME),
        Column(_("Mean move, per cent"), Kind.PRECISE),
        Column(_("Largest move, people"), Kind.PEOPLE),
        Column(_("As per cent of its cell"), Kind.PRECISE),
        Column(_("Area"), Kind.NAME),
        Column(_("Date"), Kind.DATE),
    ]
    note = _("The difference between each area's raked figure and the one that its own shares gave.")
    return Table(_("Raking"), _("How far raking moved the figures"), note, columns, lines, frozen=1)


def _counts_table(shares: Inputs, labelled: Labelled) -> Table:
    counts, geography = labelled.counts, shares.geography

    label = cache(category_label)

    def lines() -> Iterator[list[Cell]]:
        for area, category, people in zip(
            counts.area.tolist(), counts.categories.tolist(), counts.counts.tolist(), strict=True
        ):
            yield [
                geography.codes[area],
                geography.names[area],
                *map(label, labelled.names(category)),
                *people,
            ]

    columns = [*area_columns()[:2], *category_columns(labelled.dimensions)]
    columns += [Column(date, Kind.PEOPLE) for date in counts.dates]
    title = _("Counts used, from the source “%(source)s”") % {"source": shares.source.short_label}
    return Table(_("Counts by category"), title, "", columns, lines())
