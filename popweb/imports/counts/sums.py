"""Finding the subtotals in a list of figures, where nothing else marks them."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, product
from math import gcd, prod
from typing import NamedTuple

import numpy as np

from methods.core.deadline import check_deadline

#: The figures of some rows, in their order.
Numbers = Sequence[int | None]
#: For each row, the position of its parent, or None.
Parents = list[int | None]
#: No country has more levels, so deeper nesting is chance.
_DEEPEST = 8
_RETRIES = 12
_SUBSET_ROWS = 30


def adds_up(total: int, of_parts: int, parts: int) -> bool:
    """Whether they differ by no more than rounding each part can explain. Small figures must be exact."""
    return abs(total - of_parts) <= min((parts + 1) // 2, total // 1000)


def odds(totals: Iterable[int | None], figures: Iterable[int | None]) -> int:
    """Roughly how many to one it is against these all being sums by chance. Round figures agree easily."""
    step = gcd(*filter(None, figures)) or 1
    return prod(total // step for total in sorted(set(filter(None, totals)))[-20:])


def parents_by_sums(figures: Numbers, total: int | None = None) -> Parents | None:
    """Each row that sums the few next to it is their parent, if that explains the list or its total."""
    for nesting in _nestings(figures):
        branches = nesting.branches()
        # The total of the table may stand at the other end, or a capital district may have no parts.
        is_explained = len(set(nesting.tops) - branches.keys()) <= 1 and 2 < 2 * len(branches) < len(figures)
        is_proved = bool(branches) and total == sum(figures[top] or 0 for top in nesting.tops)
        if (is_explained or is_proved) and odds((figures[branch] for branch in branches), figures) >= 1000:
            return nesting.parents
    return None


def parents_by_marked_sums(figures: Numbers, marked: set[int]) -> Parents | None:
    """The `marked` rows are known to be subtotals. Each must equal the rows just before it, or just after."""
    rows = range(len(figures))
    for is_exact, order in product((True, False), (rows, rows[::-1])):
        nesting = _nest(figures, order, is_exact, set(rows) - marked)
        # No sum shows which side a row without people is on.
        if nesting.branches().keys() == marked and all(figures[top] for top in nesting.tops):
            return nesting.parents
    return None


def likely_subtotals(figures: Numbers) -> list[int]:
    """The rows that sum their neighbours, where that covers too much of the list to be chance."""
    for nesting in _nestings(figures):
        branches = {row: parts for row, parts in nesting.branches().items() if (figures[row] or 0) >= 100}
        is_telling = odds((figures[row] for row in branches), figures) >= 10 * len(figures)
        if is_telling and len(branches) < sum(branches.values()) >= len(figures) / 2:
            return sorted(branches)
    return []


def sums_of_next(figures: Numbers) -> Iterator[tuple[int, range]]:
    """Each row that equals the sum of several that follow it, with those rows."""
    sums, ends = _running_sums(figures)
    for position, figure in enumerate(figures):
        if figure and len(parts := range(position + 1, ends.get(sums[position] + figure, 0))) > 1:
            yield position, parts


def runs_that_make(figures: Numbers, total: int) -> Iterator[range]:
    """The runs of rows that add up to a total, but for rounding."""
    sums = [0, *_running_sums(figures)[0]]
    for start in range(len(figures)):
        after = bisect_right(sums, sums[start] + total)
        for stop in (after - 1, after):
            if start < stop < len(sums) and adds_up(total, sums[stop] - sums[start], stop - start):
                yield range(start, stop)
                break


def subset_that_makes(total: Sequence[int], rows: Sequence[Sequence[int]]) -> list[int]:
    """Some of the first rows that add up to `total` in every column, where chance could not explain it.

    The more independent columns there are, the more rows can be tried. Each half's subsets are listed,
    with one number standing for all the columns, and the two lists are matched.
    """
    table = np.array([total, *rows], np.int64)
    steps = np.maximum(np.gcd.reduce(table), 1)
    rank = np.linalg.matrix_rank(table / np.maximum(table.max(), 1), tol=1e-6)
    bits = np.sort(np.log2(np.maximum(table[0] // steps, 1)))[:rank]
    # Figures of one area resemble one another, so each after the first tells less.
    count = int(min(len(rows), _SUBSET_ROWS, bits[:1].sum() + np.maximum(bits[1:] - 7, 0).sum() - 15))
    if count < 2:
        return []
    keys = table.view(np.uint64) @ np.random.default_rng(0).integers(1, 2**63, len(total), np.uint64)
    halves = []
    for half in (keys[1 : 1 + count // 2], keys[1 + count // 2 : 1 + count]):
        sums = np.zeros(1, np.uint64)
        for key in half:
            sums = np.concatenate([sums, sums + key])
        halves.append(sums)
    _sums, first, second = np.intersect1d(halves[0], keys[:1] - halves[1], return_indices=True)
    chosen = int(first[0]) | int(second[0]) << count // 2 if len(first) else 0
    return [row for row in range(count) if chosen >> row & 1] if chosen.bit_count() > 1 else []


def _running_sums(figures: Numbers) -> tuple[list[int], dict[int, int]]:
    """Each row's sum with those before it; and for each such sum, the most rows that make it."""
    sums = list(accumulate(figure or 0 for figure in figures))
    return sums, {total: position + 1 for position, total in enumerate(sums)}


class _Nesting(NamedTuple):
    parents: Parents
    tops: list[int]

    def branches(self) -> Counter[int]:
        """The rows that have parts, and how many."""
        return Counter(parent for parent in self.parents if parent is not None)


def _nestings(figures: Numbers) -> Iterator[_Nesting]:
    """With each subtotal above its parts or below them, and with sums that are exact or rounded."""
    rows = range(len(figures))
    for is_exact, order in product((True, False), (rows[::-1], rows)):
        not_sums: set[int] = set()
        nesting = _nest(figures, order, is_exact, not_sums)
        if 2 * len(nesting.tops) > len(figures):
            yield nesting
            continue
        # A row that equals its neighbours by chance takes them from their real parent, which is left bare.
        parts = nesting.branches()
        for suspect in sorted((top for top in nesting.tops if parts[top]), key=parts.__getitem__)[:_RETRIES]:
            other = _nest(figures, order, is_exact, not_sums | {suspect})
            if len(other.tops) < len(nesting.tops):
                nesting, not_sums = other, not_sums | {suspect}
        yield nesting


def _nest(figures: Numbers, order: range, is_exact: bool, not_sums: set[int]) -> _Nesting:
    """Each row in turn takes the last rows that have no parent yet, if they add up to it."""
    check_deadline()
    parents: Parents = [None] * len(figures)
    tops: list[int] = []
    heights: list[int] = []
    sums_of_tops = [0]
    for position in order:
        figure, height = figures[position] or 0, 0
        after = bisect_right(sums_of_tops, sums_of_tops[-1] - figure)
        for start in (after - 1, after) if figure and position not in not_sums else ():
            if not 0 <= start < len(tops):
                continue
            parts, of_parts = len(tops) - start, sums_of_tops[-1] - sums_of_tops[start]
            is_sum = figure == of_parts or (not is_exact and parts > 1 and adds_up(figure, of_parts, parts))
            if not is_sum:
                continue
            check_deadline()
            if (below := max(heights[start:])) < _DEEPEST:
                height = 1 + below
                for top in tops[start:]:
                    parents[top] = position
                del tops[start:], heights[start:], sums_of_tops[start + 1 :]
                break
        tops.append(position)
        heights.append(height)
        sums_of_tops.append(sums_of_tops[-1] + figure)
    return _Nesting(parents, tops)
