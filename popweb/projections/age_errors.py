"""A backtest's errors by sex and age group, as notes and as a table."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from methods.projection.age_errors import AgeErrors
from methods.projection.catalogue import ALL_METHODS
from popweb.lib.formats import dimension_label, number
from popweb.results.result import Note
from popweb.results.tables import Cell, Column, Kind, Table


def age_notes(ages: AgeErrors) -> list[Note]:
    text = _(
        "By sex and age, its mean error is %(error)s per cent over %(cells)s cells. With the same totals "
        "and a constant structure it is %(constant)s."
    )
    notes = []
    for method, _labels, (cells, mape, _medape, constant, *_rest) in ages.measures[: len(ages.scores)]:
        facts = {"error": number(mape, 2), "cells": number(cells), "constant": number(constant, 2)}
        notes.append(Note(_(ALL_METHODS[method].name), text % facts))
    return notes


def age_table(ages: AgeErrors) -> Table:
    errors = (_("Mean error"), _("Median error"), _("Mean, if constant"), _("Median, if constant"))
    columns = [
        Column(_("Method"), Kind.NAME),
        *(Column(str(capfirst(dimension_label(name))), Kind.CODE) for name in ages.by),
        Column(_("Cells"), Kind.PEOPLE),
        *(Column(title, Kind.DECIMAL) for title in errors),
    ]
    rows: list[list[Cell]] = [
        [_(ALL_METHODS[method].name), *(label or _("All") for label in labels), *measures]
        for method, labels, measures in ages.measures
    ]
    note = _("“If constant” splits the same totals by each area's structure at the base census.")
    return Table(_("By sex and age"), _("Errors by sex and age, per cent"), note, columns, rows, frozen=1)
