"""What a reader must know about a projected figure."""

import enum

from methods.core.flags import Flag, flags_in


class ProjectionFlag(enum.IntEnum):
    """The name in lower case is the code written in files."""

    #: The method does not apply, and the area grows linearly or declines exponentially instead.
    USED_LIN_EXP = 1 << 32
    #: The method does not apply, and the area keeps its share of its parent instead.
    USED_CONSTANT_SHARE = 1 << 33

    # Why the method does not apply. Each comes with one of the two above.
    #: The area has fewer counts than the method needs.
    SHORT_HISTORY = 1 << 34
    #: The method takes the logarithm of a count that is zero, or divides by it.
    ZERO_IN_BASE = 1 << 35
    #: A count or share is not strictly between the asymptotes.
    OUTSIDE_BOUNDS = 1 << 36
    #: The parent hardly changed, so there are no parts of its growth to keep.
    FLAT_PARENT = 1 << 37
    #: No curve of this kind passes through the counts, or the one that does explodes.
    NO_USABLE_CURVE = 1 << 38
    #: The method shares out a parent's figure, and this area is where the sharing starts.
    NO_PARENT = 1 << 39

    #: A curve that should level off does not: the counts speed up or change direction.
    BROKEN_ASSUMPTION = 1 << 40
    #: The counts change direction, so the curve exists only at whole steps; this figure is between two.
    BETWEEN_STEPS = 1 << 41
    #: `census-bureau` would leave nobody, so the share's falling rate is compounded.
    RATE_COMPOUNDED = 1 << 42
    #: The parent goes against the areas' past growth, which the method turns round or cancels.
    TREND_REVERSED = 1 << 43
    #: `apportionment` looks as far back as it looks ahead, and the counts do not go back so far.
    SHORT_BASE = 1 << 44
    #: The area is all of its parent, and takes its figure.
    ONLY_CHILD = 1 << 45
    #: The share passed 100% and is held there.
    CAPPED_AT_PARENT = 1 << 46
    #: Fitting to the parent moved the method's own figure by more than a tenth.
    STRONGLY_PRORATED = 1 << 47
    #: A count behind the figure is an estimate on today's boundaries.
    BASE_CARRIED_BACK = 1 << 48
    #: Under 100 people at the last census: a few families move the figure.
    TINY_AREA = 1 << 49
    #: More than 15 years after the last census.
    LONG_HORIZON = 1 << 50

    #: Taken from the official source.
    FROM_SOURCE = 1 << 51
    #: The source differs from the last census by over 1% for the area it gives, or from its own sums.
    SOURCE_DISAGREES = 1 << 52
    #: The analyst's figure, or the path to it or on from it.
    FIXED = 1 << 53
    #: Moved to make room for the analyst's figure of another area.
    REFITTED = 1 << 54

    #: In a backtest: several areas scored as one, because their boundaries changed.
    SCORED_AS_UNION = 1 << 55
    #: In a backtest: the census found nobody, so there is no percentage error.
    NOBODY_COUNTED = 1 << 56

    #: The area, or one within it, lacks something that the method reads besides totals.
    NO_INPUTS = 1 << 57
    #: A census has no table by sex and age for the area or for one within it, so a larger area's is used.
    AGES_BORROWED = 1 << 58
    #: The date is over a year after an indicator's last value, so the indicator is itself projected.
    INPUT_EXTENDED = 1 << 59

    @property
    def code(self) -> str:
        return self.name.lower()


#: The method that each fallback flag stands for.
FALLBACKS = {ProjectionFlag.USED_LIN_EXP: "lin-exp", ProjectionFlag.USED_CONSTANT_SHARE: "constant-share"}


def all_flags_in(bits: int) -> list[Flag | ProjectionFlag]:
    return [*flags_in(bits), *(flag for flag in ProjectionFlag if bits & flag)]
