"""Rounding by largest remainder, as `methods.core.rounding` does it."""

from collections.abc import Sequence

from popweb.results.expression import Formula, floor, whole
from popweb.series.formulas.sheet import span

_PARTS = 1_000_000


def remainder(quota: Formula) -> Formula:
    """In millionths of a person."""
    fraction = (quota - floor(quota)) * whole(_PARTS)
    return Formula(f"ROUND({fraction.text},0)", int(fraction.value + 0.5))


def largest_remainder(quotas: Sequence[Formula], remainders: Sequence[Formula]) -> list[Formula]:
    """Each quota rounded down, plus one if fewer remainders rank above its own than people are left over.

    The remainders must be in cells one under another.
    """
    cells = span(remainders[0], remainders[-1])
    left_over = (int(sum(r.value for r in remainders)) + _PARTS // 2) // _PARTS
    winners = set(sorted(range(len(quotas)), key=lambda index: -remainders[index].value)[:left_over])
    figures = []
    for index, (quota, fraction) in enumerate(zip(quotas, remainders, strict=True)):
        above = f'COUNTIF({cells},">"&{fraction.text})'
        if index:
            above += f"+COUNTIF({span(remainders[0], remainders[index - 1])},{fraction.text})"
        extra = Formula(f"IF({above}<ROUND(SUM({cells})/{_PARTS},0),1,0)", int(index in winners))
        figures.append(floor(quota) + extra)
    return figures
