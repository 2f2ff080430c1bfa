"""What a reader must know about a figure. A cell's flags are the bits of one integer."""

import enum


class Flag(enum.IntEnum):
    """The name in lower case is the code written in files."""

    EXTRAPOLATED = 1 << 0
    HELD_CONSTANT = 1 << 1
    FLOORED_AT_ZERO = 1 << 2
    ZERO_COUNT = 1 << 3
    IMPLAUSIBLE_GROWTH = 1 << 4
    MISSING_COUNT = 1 << 5
    PARENT_MISMATCH = 1 << 6
    UNEXPLAINED_AREA = 1 << 7
    UNEXPLAINED_WITHIN = 1 << 8
    UNEXPLAINED_NEARBY = 1 << 9
    EVENT_YEAR_ONLY = 1 << 10
    EVENT_MONTH_ONLY = 1 << 11
    EVENT_DATE_UNKNOWN = 1 << 12
    EVENT_DATE_MOVED = 1 << 13
    EVENT_NOT_APPLIED = 1 << 14
    NEGATIVE_TRANSFER = 1 << 15
    SPLIT_ASSUMED = 1 << 16
    SHARE_ADJUSTED = 1 << 17
    STATED_NOT_USED = 1 << 18
    ASSUMED_DISSOLVED = 1 << 19
    CARRIED_BACK = 1 << 20
    #: On a smooth curve, this figure is above both neighbouring counts or below both.
    OVERSHOOT = 1 << 21
    #: The first or last interval of a long series, where a spline or Karup-King's formula is least sure.
    END_INTERVAL = 1 << 22
    #: The area has too few successive counts above zero for the curve, so the exponential is used.
    TOO_FEW_COUNTS = 1 << 23
    #: The curve would pass ten times the larger count or a tenth of the smaller, so the exponential is used.
    CURVE_UNSTABLE = 1 << 24
    #: The followed series lacks the area or does not span the interval, so the exponential is used.
    NOT_FOLLOWED = 1 << 25
    #: The followed series is zero or under half the count, so a straight line is used.
    FOLLOWED_TOO_LOW = 1 << 26

    @property
    def code(self) -> str:
        return self.name.lower()


EVENT_DATE_FLAGS = (
    Flag.EVENT_YEAR_ONLY | Flag.EVENT_MONTH_ONLY | Flag.EVENT_DATE_UNKNOWN | Flag.EVENT_DATE_MOVED
)


def flags_in(bits: int) -> list[Flag]:
    return [flag for flag in Flag if bits & flag]
