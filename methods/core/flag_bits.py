"""How flags are kept: a figure's flags are the bits of one integer.

Bits are given out in the order of declaration and are never stored, so a flag may be added anywhere. An array
of flags takes the narrowest integers that hold them all, and beyond 63 Python's own, which have no limit.
"""

import enum
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[Any]


class FlagBits(enum.IntEnum):
    """Declare each flag as its code in files, its label and its meaning."""

    code: str
    label: str
    meaning: str

    def __new__(cls, code: str, label: str, meaning: str) -> Self:
        place = len(cls.inherited()) + len(cls.__members__)
        # numpy reads bit 63 as an unsigned integer, which it cannot combine with signed ones.
        bit = 1 << (place if place < 63 else place + 1)
        flag = int.__new__(cls, bit)
        flag._value_, flag.code, flag.label, flag.meaning = bit, code, label, meaning
        return flag

    @classmethod
    def inherited(cls) -> list["FlagBits"]:
        """The other flags that a figure with these can carry."""
        return []

    @classmethod
    def possible(cls) -> list["FlagBits"]:
        return [*cls.inherited(), *cls]

    @classmethod
    def within(cls, bits: int) -> list["FlagBits"]:
        return [flag for flag in cls.possible() if int(bits) & flag]

    @classmethod
    def dtype(cls) -> np.dtype[Any]:
        count = len(cls.inherited()) + len(cls)
        return np.dtype(np.int32 if count < 32 else np.int64 if count < 64 else object)

    @classmethod
    def zeros(cls, shape: int | tuple[int, ...]) -> Flags:
        return np.zeros(shape, dtype=cls.dtype())


def any_of(flags: Flags) -> int:
    """The bits that occur."""
    return int(np.bitwise_or.reduce(flags, axis=None, initial=0))
