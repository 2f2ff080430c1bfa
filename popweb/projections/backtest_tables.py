"""A backtest's tables. Those by area have Granados's layout: areas down, methods across, measures below."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.utils.translation import gettext as _

from methods.projection.backtesting import Backtest, Score
from methods.projection.catalogue import ALL_METHODS
from popweb.lib.formats import number
from popweb.projections.age_errors import age_table
from popweb.projections.backtest import Report
from popweb.projections.model_tables import code_and_name, fit_tables
from popweb.projections.result import PROJECTION_FLAGS
from popweb.results.tables import Cell, Column, Kind, Mark, Marked, Table


def measure_columns() -> list[Column]:
    """One for each field of `Measures`."""
    return [
        Column(_("Areas"), Kind.PEOPLE),
        Column(_("Mean error"), Kind.DECIMAL),
        Column(_("Median error"), Kind.DECIMAL),
        Column(_("Chi-square"), Kind.PEOPLE),
        Column(_("Over 5"), Kind.DECIMAL),
        Column(_("Over 10"), Kind.DECIMAL),
        Column(_("Too high"), Kind.DECIMAL),
        Column(_("Best"), Kind.DECIMAL),
        Column(_("Worst"), Kind.DECIMAL),
        Column(_("Within interval"), Kind.DECIMAL),
    ]


def method_name(score: Score) -> str:
    return _(ALL_METHODS[score.method].name)


def ranking_table(report: Report) -> Table:
    note = _("Errors are absolute percentages. The columns after chi-square are percentages of the areas.")
    rows: list[list[Cell]] = [[method_name(score), *score.measures] for score in report.test.scores]
    columns = [Column(_("Method"), Kind.NAME), *measure_columns()]
    return Table(_("Ranking"), _("Methods, from the smallest mean error"), note, columns, rows, frozen=1)


def detail_tables(report: Report) -> list[Table]:
    """The errors by sex and age, and the fitted models."""
    fits = [(score.method, fit) for score in report.test.scores for fit in score.fits]
    return [*([age_table(report.ages)] if report.ages else []), *fit_tables(fits, report.test.base_dates)]


def size_labels(test: Backtest) -> list[str]:
    return [
        f"{number(low)}–{number(high - 1)}" if high else f"{number(low)}+" for low, high in test.size_classes
    ]


def size_table(report: Report, scores: list[Score]) -> Table:
    columns = [Column(_("People at the start"), Kind.NAME), Column(_("Areas"), Kind.PEOPLE)]
    rows: list[list[Cell]] = [
        [label, scores[0].by_size[index].areas, *(score.by_size[index].mape for score in scores)]
        for index, label in enumerate(size_labels(report.test))
    ]
    columns += [Column(method_name(score), Kind.DECIMAL) for score in scores]
    return Table(_("By size"), _("Mean error by size of area, per cent"), "", columns, rows, frozen=1)


def _footer(*values: Any) -> list[Cell]:
    return [None, *(Marked(value, Mark.STRONG) for value in values)]


def area_tables(report: Report) -> list[Table]:
    test, start = report.test, code_and_name()
    shaded = _("Shaded figures are flagged: see the sheet “%(sheet)s”.") % {"sheet": _("Flags")}

    def across(field: str) -> Iterator[list[Cell]]:
        for index in range(len(report.rows)):
            values = ((getattr(score, field)[index].item(), score.flags[index]) for score in test.scores)
            yield [Marked(value, Mark.NOTED) if bits else value for value, bits in values]

    def projections() -> Iterator[list[Cell]]:
        for row, first, last, cells in zip(
            report.rows, test.start.tolist(), test.actual.tolist(), across("projected"), strict=True
        ):
            yield [row.code, row.name, first, last, *cells]
        sums = [
            column.sum().item() for column in (test.start, test.actual, *(s.projected for s in test.scores))
        ]
        yield _footer(_("Total"), *sums)

    def errors() -> Iterator[list[Cell]]:
        for row, cells in zip(report.rows, across("error"), strict=True):
            yield [row.code, row.name, *cells]
        yield []
        for index, column in enumerate(measure_columns()):
            yield _footer(column.title, *(score.measures[index] for score in test.scores))

    censuses = [Column(date, Kind.PEOPLE) for date in (test.base_dates[-1], test.target)]
    return [
        Table(
            _("Projections"),
            _("The census, and each method's projection of it"),
            shaded,
            [*start, *censuses, *(Column(method_name(score), Kind.PEOPLE) for score in test.scores)],
            projections(),
        ),
        Table(
            _("Errors"),
            _("Errors by area, per cent"),
            shaded,
            [*start, *(Column(method_name(score), Kind.DECIMAL) for score in test.scores)],
            errors(),
        ),
    ]


def flags_table(report: Report) -> Table:
    """The areas that have a flag under any method."""
    scores, codes = report.test.scores, cache(PROJECTION_FLAGS.codes)
    flags = zip(*(score.flags.tolist() for score in scores), strict=True)
    rows = (
        [row.code, row.name, *map(codes, bits)]
        for row, bits in zip(report.rows, flags, strict=True)
        if any(bits)
    )
    columns = [*code_and_name(), *(Column(method_name(score), Kind.NAME) for score in scores)]
    note = _("The sheet “%(sheet)s” explains each flag.") % {"sheet": _("Notes")}
    return Table(_("Flags"), _("Flags"), note, columns, rows)
