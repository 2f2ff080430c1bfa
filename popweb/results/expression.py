"""Spreadsheet formulas that work out their own value as they are built, so that the two cannot differ.

They are written to the file as they stand, so a function newer than Excel 2007 needs its prefix `_xlfn.`.
"""

import math
from collections.abc import Sequence

_SUM, _PRODUCT, _POWER, _ATOM = range(4)


class Formula:
    __slots__ = ("binding", "text", "value")

    def __init__(self, text: str, value: float, binding: int = _ATOM) -> None:
        self.text, self.value, self.binding = text, value, binding

    def _within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def _join(self, sign: str, other: "Formula", value: float, binding: int) -> "Formula":
        return Formula(f"{self._within(binding)}{sign}{other._within(binding + 1)}", value, binding)

    def __add__(self, other: "Formula") -> "Formula":
        return self._join("+", other, self.value + other.value, _SUM)

    def __sub__(self, other: "Formula") -> "Formula":
        return self._join("-", other, self.value - other.value, _SUM)

    def __mul__(self, other: "Formula") -> "Formula":
        return self._join("*", other, self.value * other.value, _PRODUCT)

    def __truediv__(self, other: "Formula") -> "Formula":
        return self._join("/", other, self.value / other.value if other.value else math.nan, _PRODUCT)

    def __pow__(self, other: "Formula") -> "Formula":
        return self._join("^", other, self.value**other.value, _POWER)

    def __neg__(self) -> "Formula":
        return Formula(f"-{self._within(_ATOM)}", -self.value, _SUM)


def whole(value: int) -> Formula:
    return Formula(str(value), value)


ONE = whole(1)


def product(one: Formula, other: Formula) -> Formula:
    """A factor that is `ONE` is not written."""
    return other if one is ONE else one if other is ONE else one * other


def total(terms: Sequence[Formula]) -> Formula:
    return sum(terms[1:], terms[0]) if terms else whole(0)


def exp(x: Formula) -> Formula:
    return Formula(f"EXP({x.text})", math.exp(x.value))


def ln(x: Formula) -> Formula:
    return Formula(f"LN({x.text})", math.log(x.value))


def absolute(x: Formula) -> Formula:
    return Formula(f"ABS({x.text})", abs(x.value))


def at_least_zero(x: Formula) -> Formula:
    return Formula(f"MAX(0,{x.text})", max(0.0, x.value))


def floor(x: Formula) -> Formula:
    return Formula(f"INT({x.text})", math.floor(x.value))


def rounded(x: Formula) -> Formula:
    """As `methods.core.rounding.round_half_up`."""
    return Formula(f"ROUND(ROUND({x.text},6),0)", math.floor(x.value + 0.5000005))
