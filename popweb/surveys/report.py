"""What a calibration did, as a summary, tables and a chart."""

import itertools
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from django.utils.translation import gettext as _

from methods.controls import weight_report
from methods.controls.weighting import Weighting
from popweb.lib.formats import category_label, day, dimension_label, number
from popweb.results.charts import COLOURS, Chart
from popweb.results.result import Note
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Table, category_columns
from popweb.surveys.calibration import Calibrated
from popweb.surveys.warnings import margin_label, margin_names


def summary(calibrated: Calibrated) -> list[Note]:
    weighting = calibrated.weighting
    found, spread = weighting.found, weight_report.spread(weighting)
    unmet = _("Not met: %(margins)s") % {"margins": margin_names(weighting.unmet)}
    factors = {"least": number(spread.least_factor, 3), "greatest": number(spread.greatest_factor, 3)}
    notes = [
        Note(_("Margins"), unmet if weighting.unmet else _("All met")),
        Note(_("Date"), day(calibrated.date)),
        Note(_("Records"), number(len(found.old))),
    ]
    if weighting.household is not None:
        notes.append(Note(_("Households"), number(weight_report.households(weighting)[0])))
    notes += [
        Note(_("Sum of the old weights"), number(found.old.sum())),
        Note(_("Sum of the new weights"), number(np.nansum(found.weights))),
        Note(_("Overall factor"), number(found.overall, 4)),
        Note(_("Range of the factors"), _("%(least)s to %(greatest)s") % factors),
        Note(_("Median factor"), number(spread.median_factor, 3)),
    ]
    if weighting.trim:
        notes.append(Note(_("Factors at a limit"), number(spread.trimmed)))
    return [
        *notes,
        Note(_("Kish's design effect, before"), number(spread.design_effect_before, 3)),
        Note(_("Kish's design effect, after"), number(spread.design_effect_after, 3)),
        Note(_("Effective sample size"), number(spread.records / spread.design_effect_after)),
        Note(_("Thin cells"), number(weighting.thin.sum())),
    ]


def method_notes(weighting: Weighting) -> list[Note]:
    """What was done to each margin, and to the survey's columns."""
    notes = []
    for at, margin in enumerate(weighting.margins):
        before, after = (number(100 * miss, 2) for miss in weight_report.largest_misses(weighting, at))
        message = _(
            "Its furthest cell was %(before)s per cent from its control before, and is %(after)s after."
        )
        label = _("Margin %(margin)s") % {"margin": margin_label(margin.dimensions)}
        notes.append(Note(label, message % {"before": before, "after": after}))
    if weighting.grouped:
        message = _(
            "The survey's values were read as years of age, and put into the groups of: %(dimensions)s."
        )
        notes.append(
            Note(_("Ages"), message % {"dimensions": ", ".join(map(dimension_label, weighting.grouped))})
        )
    if merged := [len(cell.rows) for cell in weighting.cells if len(cell.rows) > 1]:
        message = _("%(before)s cells were merged into %(after)s. Only the sum of their controls is met.")
        notes.append(
            Note(_("Merged cells"), message % {"before": number(sum(merged)), "after": number(len(merged))})
        )
    return notes


def tables(calibrated: Calibrated) -> list[Table]:
    """Their rows are made as they are read."""
    weighting = calibrated.weighting
    found = [_margins(weighting)]
    if weighting.thin.any():
        note = _(
            "These have fewer than %(least)s records, so their weights rest on few people. Merge the thin "
            "cells, or calibrate to larger areas or wider age groups."
        ) % {"least": number(weighting.min_records)}
        thin = np.flatnonzero(weighting.thin)
        thinnest_first = thin[np.argsort(weighting.found.records[thin], kind="stable")].tolist()
        found.append(_cells(calibrated, _("Thin cells"), note, thinnest_first))
    if _is_scaled(weighting):
        note = _("Each weight is multiplied by its cell's factor.")
    else:
        note = _("A cell's factor is the sum of its new weights over that of its old ones.")
    found.append(_cells(calibrated, _("Factors"), note, range(len(weighting.cells))))
    return found + ([_unknown(weighting)] if weighting.unknown else [])


def _is_scaled(weighting: Weighting) -> bool:
    return len(weighting.margins) == 1 and weighting.household is None and not weighting.trim


def _dimensions(weighting: Weighting) -> list[str]:
    return list(dict.fromkeys(name for margin in weighting.margins for name in margin.dimensions))


def _margins(weighting: Weighting) -> Table:
    names = [margin_label(margin.dimensions) for margin in weighting.margins]
    lines: Iterator[list[Cell]] = (
        [
            *(names[line.margin], category_label(*line.categories)),
            *(line.records, line.control, line.before, line.after),
            *(
                100 * (sum_ / line.control - 1) if line.control else None
                for sum_ in (line.before, line.after)
            ),
            Marked(line.missed, Mark.NOTED) if line.missed else 0,
        ]
        for line in weight_report.category_sums(weighting)
    )
    columns = [
        Column(_("Margin"), Kind.CATEGORY),
        Column(_("Category"), Kind.CATEGORY),
        Column(_("Records"), Kind.PEOPLE),
        Column(_("Control total"), Kind.PEOPLE),
        Column(_("Sum of the old weights"), Kind.PEOPLE),
        Column(_("Sum of the new weights"), Kind.PEOPLE),
        Column(_("Difference before, per cent"), Kind.DECIMAL),
        Column(_("Difference after, per cent"), Kind.DECIMAL),
        Column(_("Areas not met"), Kind.PEOPLE),
    ]
    note = _("Added up over all the areas. The weights are calibrated within each.")
    return Table(_("Margins"), _("Each margin, before and after"), note, columns, lines)


def _cells(calibrated: Calibrated, name: str, note: str, cells: Iterable[int]) -> Table:
    weighting = calibrated.weighting
    found, dimensions = weighting.found, _dimensions(weighting)
    figures = {
        _("Records"): found.records,
        _("Sum of the old weights"): found.weighted,
        _("Control total"): found.controls,
    } | ({} if _is_scaled(weighting) else {_("Sum of the new weights"): found.reached})
    problems = {
        _("Empty cell"): found.empty,
        _("Not met"): found.missed & ~found.empty,
        _("Extreme factor"): found.extreme,
    }
    flags = cache(calibrated.glossary.labels)

    def line(at: int) -> list[Cell]:
        row, cell, factor = weighting.row(at), weighting.cells[at], found.factors[at].item()
        labels = dict(zip(weighting.margins[cell.margin].dimensions, cell.categories, strict=True))
        remarks = [text for text, applies in problems.items() if applies[at]]
        return [
            *(row.code, row.name, *map(labels.get, dimensions)),
            *(values[at].item() for values in figures.values()),
            Marked(factor, Mark.NOTED) if remarks else factor,
            "; ".join(filter(None, [*remarks, flags(calibrated.flags[at])])),
        ]

    columns = [
        Column(_("Code"), Kind.CODE),
        Column(_("Area"), Kind.NAME),
        *category_columns(dimensions),
        *(Column(title, Kind.PEOPLE) for title in figures),
        Column(_("Factor"), Kind.PRECISE),
        Column(_("Remarks"), Kind.NAME),
    ]
    return Table(name, name, note, columns, map(line, cells))


def _unknown(weighting: Weighting) -> Table:
    columns = [Column(_("Code"), Kind.CODE), *category_columns(_dimensions(weighting))]
    return Table(
        _("Unknown codes"),
        _("Unknown codes"),
        _("These have no control total on the date, so their records have no new weight."),
        [*columns, Column(_("Records"), Kind.PEOPLE)],
        ([*key, count] for key, count in weighting.unknown.most_common()),
        frozen=0,
    )


def histogram(weighting: Weighting) -> list[tuple[str, int]]:
    """The range of factors of each bar, and its records."""
    edges, records = weight_report.histogram(weighting)
    decimals = next(n for n in itertools.count() if n == 12 or (edges.round(n) == edges).all())
    ends = itertools.pairwise(number(edge, decimals) for edge in edges.tolist())
    return [(f"{start}–{end}", count) for (start, end), count in zip(ends, records.tolist(), strict=True)]


def histogram_chart(weighting: Weighting) -> Chart:
    bars = histogram(weighting)
    trace = {
        "type": "bar",
        "x": [label for label, _count in bars],
        "y": [count for _label, count in bars],
        "marker": {"color": COLOURS[0]},
        "hovertemplate": "%{x}: %{y:,d}<extra></extra>",
    }
    layout = {"xaxis": {"type": "category"}, "yaxis": {"tickformat": ",d"}, "bargap": 0.05}
    return Chart("factors", _("Records by factor"), {"data": [trace], "layout": layout})
