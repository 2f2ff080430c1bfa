"""Showing what was read from a file."""

import datetime as dt

from django import template

from popweb.imports.report import as_read
from popweb.lib.formats import day
from popweb.tabular.grid import Cell

register = template.Library()


@register.filter
def is_figure(cell: Cell) -> bool:
    return isinstance(cell, int | float)


@register.filter
def shown(cell: Cell) -> str:
    if isinstance(cell, dt.date):
        return day(cell)
    return as_read(cell) if isinstance(cell, int | float) else str(cell or "")
