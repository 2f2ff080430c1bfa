"""Levels that a single column of areas shows only by bold, indent and capitals, or only by its sums."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import islice

from methods.core.deadline import check_deadline, timed
from methods.core.text import fold
from popweb.imports.counts.blocks import Stub
from popweb.imports.counts.places import Path, is_total_name, without_total
from popweb.imports.counts.sums import Numbers, Parents, parents_by_marked_sums, parents_by_sums
from popweb.imports.table import Table
from popweb.tabular.cells.labels import indent_of

#: The characters of a name that are compared, since a comparison is quadratic and cannot be interrupted.
_COMPARED = 1000


class Outliner:
    """Nests each section of a file: the rows of one sheet, date and category.

    Sections that list the same areas are nested alike, since the formatting of the later ones often slips.
    """

    def __init__(self) -> None:
        self._known: dict[tuple[Path, ...], list[Path]] = {}
        self._nested: dict[Path, set[Path]] = {}

    def nest(self, table: Table, column: int, rows: list[int], stubs: list[Stub], figures: Numbers) -> None:
        flat = tuple(stubs[row].path or () for row in rows)
        # The first section may open with a row for the whole country, which the others lack.
        twins = (
            k
            for k in islice(self._known, 20)
            if 0 <= len(k) - len(flat) <= 1 and _is_respelled(k[-len(flat) :], flat)
        )
        if flat not in self._known and (twin := next(twins, None)):
            self._known[flat] = self._known[twin][-len(flat) :]
        if flat not in self._known:
            parents = _parents(table, column, rows, figures, is_coded=any(path[0].code for path in flat))
            self._known[flat] = self._paths(flat, parents)
        for row, path in zip(rows, self._known[flat], strict=True):
            stubs[row].path = path

    def nest_under_subtotals(self, sections: list[list[int]], stubs: list[Stub], figures: Numbers) -> bool:
        """Read "Total North" as North, over the rows that it sums. Nothing changes unless all add up."""
        nested: dict[int, Path] = {}
        for rows in sections:
            labels = [(stubs[row].path or ())[0] for row in rows]
            marked = {at for at, label in enumerate(labels) if not label.code and is_total_name(label.name)}
            if len({labels[at].name for at in marked}) < max(2, len(marked)):
                return False
            for at in marked:
                labels[at] = labels[at]._replace(name=without_total(labels[at].name))
            parents = parents_by_marked_sums([figures[row] for row in rows], marked)
            if parents is None or any(is_total_name(labels[at].name) for at in marked):
                return False
            nested.update(zip(rows, self._paths(tuple((label,) for label in labels), parents), strict=True))
        for row, path in nested.items():
            stubs[row].path = path
        return bool(nested)

    def _paths(self, flat: tuple[Path, ...], parents: Parents | None) -> list[Path]:
        if parents is None:
            return [min(known) if len(known := self._nested.get(path, set())) == 1 else path for path in flat]
        paths: list[Path] = []
        for unnested, parent in zip(flat, parents, strict=True):
            path = unnested
            while parent is not None:
                check_deadline()
                path, parent = flat[parent] + path, parents[parent]
            paths.append(path)
            self._nested.setdefault(unnested, set()).add(path)
        return paths


def _is_respelled(one: tuple[Path, ...], other: tuple[Path, ...]) -> bool:
    """Whether two long lists are the same but for a slip in a few names."""
    most = len(one) // 20
    slips = list(islice(((a[0], b[0]) for a, b in zip(one, other, strict=True) if a != b), most + 1))
    return len(slips) <= most and all(
        not (a.code or b.code or any(map(str.isdigit, a.name + b.name)))
        and SequenceMatcher(None, fold(a.name)[:_COMPARED], fold(b.name)[:_COMPARED]).ratio() >= 0.85
        for a, b in timed(slips)
    )


def _parents(table: Table, column: int, rows: list[int], figures: Numbers, is_coded: bool) -> Parents | None:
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
    parents = _outline(ranks, indents, figures)
    # Codes have their say before the weaker signs do.
    if is_coded:
        return parents
    if parents:
        return _with_upper_levels(parents, figures)
    capitals = [
        (*rank, not str(sheet.cell(*cell)).isupper()) for rank, cell in zip(ranks, cells, strict=True)
    ]
    return parents_by_sums(figures) or (None if None in figures else _outline(capitals, indents, figures))


def _with_upper_levels(parents: Parents, figures: Numbers) -> Parents:
    """Where every level but the lowest is bold alike, only the sums tell those levels apart."""
    sums = [0] * len(parents)
    for position in reversed(range(len(parents))):
        sums[position] = figures[position] or sums[position]
        if (parent := parents[position]) is not None:
            sums[parent] += sums[position]
    tops = [position for position, parent in enumerate(parents) if parent is None]
    above = dict(zip(tops, parents_by_sums([sums[top] for top in tops]) or [], strict=False))
    moved = {top: tops[parent] for top, parent in above.items() if parent is not None}
    if not set(moved.values()).isdisjoint(parents):
        return parents
    return [moved.get(position, parent) for position, parent in enumerate(parents)]


def _outline(ranks: Sequence[tuple[int, ...]], indents: list[int], figures: Numbers) -> Parents | None:
    """Each row goes under the nearest one above it that stands out more, if the figures allow."""
    parents: Parents = []
    open_rows: list[tuple[int, tuple[int, ...]]] = []
    sums: dict[int, int] = {}
    for position, (rank, figure) in enumerate(zip(ranks, figures, strict=True)):
        while open_rows and open_rows[-1][1] >= rank:
            open_rows.pop()
        # After parts that already make up their total, one more is a row with the wrong indent.
        if figure and open_rows and sums.get(open_rows[-1][0], 0) == figures[open_rows[-1][0]] != 0:
            rank = open_rows.pop()[1]
        parents.append(parent := open_rows[-1][0] if open_rows else None)
        open_rows.append((position, rank))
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
