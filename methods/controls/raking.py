"""Raking, Mera's "tabla cuadrada" (section 4.4): scale rows and columns until both meet their totals.

A table is a list of cells, each with its row and its column. Tables that share no row or column may be
given as one list, and are then raked all at once.
"""

import datetime as dt
from collections.abc import Callable

import numpy as np
from scipy import sparse

from methods.controls.errors import Category, ImpossibleTable, MarginsDisagree
from methods.controls.maximum_flow import maximum_flow
from methods.controls.sparse_cells import distinct, factors, scaled, sums
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.tree import components

#: Raking stops when every column is this near its total, in proportion.
TOLERANCE = 1e-12
#: A proportion beyond which two sums differ by more than the noise of adding.
_NOISE = 1e-8
_SWEEPS = 40
_NEWTON_STEPS = 100


def rake(
    seed: Floats,
    row: Integers,
    column: Integers,
    row_totals: Floats,
    column_totals: Floats,
    *,
    area: int,
    date: dt.date,
    category: Callable[[int], Category] = lambda column: (column,),
    slack: float = 0.0,
) -> Floats:
    """The raked cells, or a refusal that names `area`, `date` and the `category` of a column.

    Zeros stay zero, and a seed that fits is unchanged. A column may miss its total by `slack` people.
    """
    total, by_column = float(row_totals.sum()), float(column_totals.sum())
    if abs(total - by_column) > _NOISE * total:
        raise MarginsDisagree(area, date, total, by_column)
    cells = nearest_fit(seed, row, column, row_totals, column_totals)
    reached = sums(column, cells, len(column_totals))
    if (np.abs(column_totals - reached) > slack + _NOISE * total).any():
        worst = int(np.argmax(column_totals - reached))
        raise ImpossibleTable(area, date, category(worst), float(column_totals[worst]), float(reached[worst]))
    return cells


def nearest_fit(
    seed: Floats, row: Integers, column: Integers, row_totals: Floats, column_totals: Floats
) -> Floats:
    """Where raking tends to: each row with a seed meets its total, and columns come as near as zeros allow.

    So it is the raked table if there is one, and it moves without a jump as a table becomes impossible.
    """
    usable = (seed > 0) & (row_totals > 0)[row] & (column_totals > 0)[column]
    # A row whose columns should all be empty must still put its people somewhere.
    no_usable_cell = np.bincount(row[usable], minlength=len(row_totals)) == 0
    cells = scaled(seed * (usable | no_usable_cell[row]), row, row_totals)
    pending = np.flatnonzero(usable)
    while pending.size:
        tables = _Tables(row[pending], column[pending], row_totals, column_totals)
        cells[pending] = tables.sweep(cells[pending])
        pending = pending[tables.unsettled(cells[pending])]
        if not pending.size:
            break
        tables = _Tables(row[pending], column[pending], row_totals, column_totals)
        emptied = tables.emptied()
        if not emptied.any():
            cells[pending] = tables.newton(cells[pending])
            break
        cells[pending[emptied]] = 0
        pending = pending[~emptied]
    return cells


class _Tables:
    """Cells in connected tables, with each table's column totals prorated to the sum of its row totals."""

    def __init__(self, row: Integers, column: Integers, row_totals: Floats, column_totals: Floats) -> None:
        (rows, self.row), (columns, self.column) = distinct(row), distinct(column)
        table = components(len(rows) + len(columns), self.row, len(rows) + self.column)
        self.row_table, self.column_table = table[: len(rows)], table[len(rows) :]
        self.row_totals = row_totals[rows]
        self.people = sums(self.row_table, self.row_totals)
        self.column_totals = scaled(column_totals[columns], self.column_table, self.people)

    def sweep(self, cells: Floats) -> Floats:
        """x(i,j) times C(j) / Σ_i x(i,j), then times R(i) / Σ_j x(i,j), in turn, for the totals C and R."""
        cells = scaled(cells, self.row, self.row_totals)
        for _ in range(_SWEEPS):
            reached = sums(self.column, cells)
            if self._gaps(reached).max() <= TOLERANCE:
                break
            cells = scaled(
                cells * factors(self.column_totals, reached)[self.column], self.row, self.row_totals
            )
        return cells

    def unsettled(self, cells: Floats) -> Booleans:
        """The cells of the tables that do not fit yet."""
        return (self._largest(self._gaps(sums(self.column, cells))) > TOLERANCE)[self.column]

    def emptied(self) -> Booleans:
        """The cells that raking empties in an impossible table.

        Some columns there need more than all their rows hold, so those rows have nothing for other columns.
        They are the far side of the least cut, when people flow from rows to columns through the cells.
        """
        from scipy.sparse.csgraph import dijkstra

        whole_table = 1 << 29
        unit = self.people / whole_table
        held = np.ceil(self.row_totals / unit[self.row_table]).astype(np.int64)
        needed = np.floor(self.column_totals / unit[self.column_table]).astype(np.int64)
        row, column, size = self.row, len(held) + self.column, len(held) + len(needed)
        flow = maximum_flow(row, column, np.full(len(row), 2 * whole_table), np.append(held, -needed))
        short = len(held) + np.flatnonzero(np.bincount(self.column, flow) < needed)
        if not short.size:
            return np.zeros(len(row), dtype=bool)
        # A column could draw on any of its rows, and a row on any column that it now feeds.
        links = np.append(column, row[flow > 0]), np.append(row, column[flow > 0])
        draws_on = sparse.csr_array((np.ones(len(links[0])), links), (size, size))
        used_up = np.isfinite(dijkstra(draws_on, indices=short, min_only=True))
        return used_up[row] & ~used_up[column]

    def newton(self, cells: Floats) -> Floats:
        """The same answer by Newton's method on the logarithms of the columns' factors.

        Sweeps take thousands of rounds over a table that is only just possible.
        """
        from scipy.sparse.linalg import spsolve

        for _ in range(_NEWTON_STEPS):
            reached = sums(self.column, cells)
            gap = self._largest(self._gaps(reached))
            if gap.max() <= TOLERANCE:
                break
            table = sparse.csc_array((cells / np.sqrt(self.row_totals[self.row]), (self.row, self.column)))
            # Scaling all of a table's columns alike changes nothing, so without this there is no one step.
            ridge = self.column_totals * (np.minimum(gap, 1) + TOLERANCE) / 100
            slopes = sparse.diags_array(reached + ridge, format="csc") - table.T @ table
            step = spsolve(slopes, self.column_totals - reached)
            length = self._largest(np.abs(step)) * 2 + TOLERANCE
            step *= np.log1p(length) / length
            cells = scaled(cells * np.exp(step)[self.column], self.row, self.row_totals)
        return cells

    def _gaps(self, reached: Floats) -> Floats:
        return np.abs(reached / self.column_totals - 1)

    def _largest(self, values: Floats) -> Floats:
        """For each column, the largest value among the columns of its table."""
        largest = np.zeros(len(self.people))
        np.maximum.at(largest, self.column_table, values)
        return largest[self.column_table]
