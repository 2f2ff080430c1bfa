"""Turning millions of numbers into text with array operations.

A line or a cell is a list of fields. A field is an array of byte strings of one width, in which shorter texts
are filled out with a byte that UTF-8 never uses. `rows_of` sets the fields side by side and drops that byte.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methods.core.arrays import Booleans, Floats, Integers

Field = NDArray[np.bytes_]
#: How many figures to take at a time: enough to repay a call to numpy, and few enough to stay in the cache.
BLOCK = 30_000
_FILLER = b"\xff"


def texts(items: Iterable[str], width: int = 1) -> Field:
    encoded = [item.encode() for item in items]
    width = max([width, *map(len, encoded)])
    return np.frombuffer(b"".join([item.ljust(width, _FILLER) for item in encoded]), f"S{width}")


# Digits are looked up three at a time, in four bytes, which numpy copies faster than three.
_THREES = [f"{number:03}" for number in range(1000)]
_SHORT = [str(number) for number in range(1000)]
#: With all their digits, and then, from 1000 on, as they are written at the head of a number.
_UNITS, _THOUSANDS = texts([*_THREES, *_SHORT], 4), texts([*_THREES, "", *_SHORT[1:]], 4)
#: With all their digits, and then, from 1000 on, without the zeros that they end in.
_WITH_AND_WITHOUT_ZEROS = [*_THREES, *(digits.rstrip("0") for digits in _THREES)]
_DECIMALS = texts(_WITH_AND_WITHOUT_ZEROS, 4)


@cache
def _first_decimals(point: str) -> Field:
    """`_DECIMALS` after a point, which goes too if no digit is left."""
    return texts(point + digits if digits else "" for digits in _WITH_AND_WITHOUT_ZEROS)


def labels(values: NDArray[Any], label: Callable[[Any], str]) -> Field:
    """`label` of each value. It is called once for each run of equal values."""
    flat = values.ravel()
    starts = np.flatnonzero(np.concatenate([[True], flat[1:] != flat[:-1]])[: flat.size])
    found = texts(map(label, flat[starts].tolist()))
    return found.repeat(np.diff(starts, append=flat.size)).reshape(values.shape)


def whole_numbers(values: Integers) -> list[Field]:
    """As `str` writes them."""
    return [*_sign(values < 0), *_digits(np.abs(values, dtype=np.int64).view(np.uint64))]


def six_decimals(values: Floats, point: str = ".") -> list[Field]:
    """As the format `z.6f` writes them, and nothing for NaN."""
    small = np.abs(values) < 1e9
    scaled = np.where(small, values, 0).astype(np.float64, copy=False) * 1e6
    rounded = np.rint(scaled)
    # Multiplying can round a number onto a half, though never across one, so only the halves are in doubt.
    sure = small & (np.abs(scaled - rounded) != 0.5)
    whole, first, last = _millionths(rounded)
    fields = [*whole, _first_decimals(point).take(first), _DECIMALS.take(last)]
    return _or_else(fields, sure, values, lambda value: f"{value:z.6f}".replace(".", point))


def numbers(values: Floats, point: str = ".") -> list[Field]:
    """To 15 significant digits, which is all that a spreadsheet keeps, and nothing for NaN."""

    def written(value: float) -> str:
        return f"{value:.15g}".replace(".", point)

    small = np.abs(values) < 1e9
    usable = np.where(small, values, 0).astype(np.float64, copy=False)
    if np.array_equal(usable, np.rint(usable)):
        return _or_else(whole_numbers(usable.astype(np.int64)), small, values, written)
    rounded = np.rint(usable * 1e6)
    whole, first, last = _millionths(rounded)
    fields = [*whole, _first_decimals(point).take(first + 1000 * (last == 0)), _DECIMALS.take(last + 1000)]
    return _or_else(fields, small & (rounded / 1e6 == usable), values, written)


def rows_of(fields: Sequence[Field | bytes], shown: Booleans) -> list[bytes]:
    """The text of each row of `shown`: for each column that is true, all the fields in turn."""
    arrays = [np.asarray(field) for field in fields]
    cells = np.empty(shown.shape, [(str(place), array.dtype) for place, array in enumerate(arrays)])
    for place, array in enumerate(arrays):
        cells[str(place)] = array
    cells.view(f"S{cells.itemsize}")[~shown] = _FILLER * cells.itemsize
    return [row.tobytes().translate(None, _FILLER) for row in cells.view(np.uint8)]


def _sign(negative: Booleans) -> list[Field]:
    return [texts(["", "-"]).take(negative.astype(np.intp))] if negative.any() else []


def _digits(rest: NDArray[Any]) -> list[Field]:
    # Narrow integers divide several times as fast.
    rest = rest.astype(np.uint32 if rest.max(initial=0) < 2**32 else np.uint64)
    fields: list[Field] = []
    while not fields or rest.any():
        above = rest // 1000
        place = rest - 1000 * above + np.uint16(1000) * (above == 0)
        fields.insert(0, (_THOUSANDS if fields else _UNITS).take(place.astype(np.intp)))
        rest = above
    return fields


def _millionths(count: Floats) -> tuple[list[Field], Integers, Integers]:
    """The text before the point, the first three decimals and the last three."""
    millionths = np.abs(count).astype(np.int64)
    thousandths = millionths // 1000
    whole = thousandths // 1000
    return [*_sign(count < 0), *_digits(whole)], thousandths - 1000 * whole, millionths - 1000 * thousandths


def _or_else(
    fields: list[Field], sure: Booleans, values: Floats, text: Callable[[float], str]
) -> list[Field]:
    """Where the fields are not `sure` to be right, Python writes the number."""
    if sure.all():
        return fields
    unsure = ~sure
    for field in fields:
        field[unsure] = _FILLER * field.itemsize
    unsure &= ~np.isnan(values)
    if not unsure.any():
        return fields
    written = texts(map(text, values[unsure].tolist()))
    others = np.full(values.shape, _FILLER * written.itemsize)
    others[unsure] = written
    return [*fields, others]
