"""What a reader must know about a category's figure."""

import enum


class ControlFlag(enum.IntEnum):
    """The name in lower case is the code written in files."""

    #: The date is before the first census that counts the categories, or after the last.
    SHARES_EXTRAPOLATED = 1 << 48
    #: The shares are those of a single census.
    SHARES_HELD = 1 << 49
    #: The categories were counted only for a larger area.
    SHARES_BORROWED = 1 << 50
    #: A census counted the categories on other boundaries.
    SHARES_RECAST = 1 << 51
    #: No census gives the area a category that most areas have, and no total shows that it is empty.
    CATEGORY_ASSUMED_ZERO = 1 << 52
    #: The two dimensions were not counted together, and are taken to be independent.
    CROSS_ASSUMED = 1 << 53
    #: The empty cells left no way to meet a category's target, so the nearest figure was taken.
    TARGET_MISSED = 1 << 54
    #: The shares come from far more people, or far fewer, than they are applied to.
    SOURCES_DIFFER = 1 << 55

    @property
    def code(self) -> str:
        return self.name.lower()


def control_flags_in(bits: int) -> list[ControlFlag]:
    return [flag for flag in ControlFlag if bits & flag]
