"""Levels that a single column of areas shows only by bold and indent, or only by its sums."""

from collections.abc import Sequence

from popweb.imports.cells.labels import indent_of
from popweb.imports.counts.blocks import Stub
from popweb.imports.counts.places import Path
from popweb.imports.table import Table

#: For each row of a section, the position of its parent, or None.
Parents = list[int | None]
Figures = Sequence[int | None]


class Outliner:
    """Nests each section of a file: the rows of one sheet, date and category.

    Sections that list the same areas are nested alike, since the formatting of the later ones often slips.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[Path, ...], list[Path]] = {}
        self._nested: dict[Path, set[Path]] = {}

    def nest(self, table: Table, column: int, rows: list[int], stubs: list[Stub], figures: Figures) -> None:
        flat = tuple(stubs[row].path or () for row in rows)
        if flat not in self._known:
            parents = _by_looks(table, column, rows, figures)
            if parents is None and not any(path[0].code for path in flat):
                parents = _by_sums(figures)
            self._known[flat] = self._paths(flat, parents)
        for row, path in zip(rows, self._known[flat], strict=True):
            stubs[row].path = path

    def _paths(self, flat: tuple[Path, ...], parents: Parents | None) -> list[Path]:
        if parents is None:
            return [min(known) if len(known := self._nested.get(path, set())) == 1 else path for path in flat]
        paths: list[Path] = []
        for own, parent in zip(flat, parents, strict=True):
            paths.append(own if parent is None else paths[parent] + own)
            self._nested.setdefault(own, set()).add(paths[-1])
        return paths


def _by_looks(table: Table, column: int, rows: list[int], figures: Figures) -> Parents | None:
    sheet = table.sheet
    cells = [(table.body[row], column) for row in rows]
    looks = [sheet.looks.get(cell, (0, False)) for cell in cells]
    indents = [2 * look[0] + indent_of(sheet.cell(*cell)) for cell, look in zip(cells, looks, strict=True)]
    # A table that opens with a name and no figures uses such rows as headings.
    has_headings = figures[0] is None and len(_filled(table, rows[0])) == 1
    ranks = [
        (indent, not look[1], not (has_headings and len(_filled(table, row)) == 1))
        for indent, look, row in zip(indents, looks, rows, strict=True)
    ]
    parents: Parents = []
    open_rows: list[int] = []
    for position, rank in enumerate(ranks):
        while open_rows and ranks[open_rows[-1]] >= rank:
            open_rows.pop()
        parents.append(open_rows[-1] if open_rows else None)
        open_rows.append(position)

    sums: dict[int, int] = {}
    for parent, figure in zip(parents, figures, strict=True):
        if parent is not None:
            sums[parent] = sums.get(parent, 0) + (figure or 0)
    compared = [(figure, total, p) for p, total in sums.items() if (figure := figures[p]) is not None]
    if not compared:
        return parents if (sums and parents[1:2] == [0]) or len(sums) > 1 else None
    # Bold may be mere emphasis, so the sums must bear it out. An indent may also mean "of which".
    adds_up = 2 * sum(abs(figure - total) <= 0.02 * figure for figure, total, _p in compared) >= len(compared)
    of_which = all(total <= figure and indents[p + 1] > indents[p] + 1 for figure, total, p in compared)
    return parents if adds_up or of_which else None


def _filled(table: Table, position: int) -> list[object]:
    return [cell for cell in table.sheet.rows[table.body[position]] if cell is not None]


def _by_sums(figures: Figures) -> Parents | None:
    """Each row that equals the sum of the next few is their parent, if that explains the whole table."""
    parents: Parents = [None] * len(figures)
    tops: list[int] = []
    for position in range(len(figures) - 1, -1, -1):
        figure, total, taken = figures[position] or 0, 0, 0
        while total < figure and taken < len(tops):
            taken += 1
            total += figures[tops[-taken]] or 0
        if figure and total == figure:
            for _ in range(taken):
                parents[tops.pop()] = position
        tops.append(position)
    branches = set(parents) - {None}
    is_explained = branches.issuperset(tops) and len(figures) >= 2 * len(branches) + 1
    return parents if is_explained and len(branches) > 1 else None
