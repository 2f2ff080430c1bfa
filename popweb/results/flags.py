"""Each flag in plain words. Pages, workbooks and commands all read this list."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from methods.core.flags import Flag
from methods.growth.flags import ComponentFlag

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class FlagText(NamedTuple):
    bit: int
    #: As written in files.
    code: str
    label: "StrOrPromise"
    meaning: "StrOrPromise"


_WORDS = {
    Flag.EXTRAPOLATED: (
        _("Extrapolated"),
        _("The date is outside the counts, so the growth of the nearest interval is continued."),
    ),
    Flag.HELD_CONSTANT: (
        _("Held constant"),
        _("The area has one count and no known growth, so that count is repeated."),
    ),
    Flag.FLOORED_AT_ZERO: (
        _("Stopped at zero"),
        _("The line would fall below zero, so the figure stays at zero."),
    ),
    Flag.ZERO_COUNT: (
        _("Count of zero"),
        _("One end of the interval is zero, which no growth rate can reach, so a straight line is used."),
    ),
    Flag.IMPLAUSIBLE_GROWTH: (
        _("Implausible growth"),
        _(
            "The counts imply a rise of over 10 per cent a year or a fall of over 7. "
            "Look for a wrong count or an unrecorded boundary change."
        ),
    ),
    Flag.MISSING_COUNT: (
        _("Missing count"),
        _(
            "A count behind the figure is missing from a census, and is interpolated; "
            "or it is a sum that lacks a category, and may be too low."
        ),
    ),
    Flag.PARENT_MISMATCH: (
        _("Parts do not add up"),
        _(
            "An area's own count differs from the sum of the areas within it. "
            "Bottom-up keeps the parts, and top-down keeps the total."
        ),
    ),
    Flag.UNEXPLAINED_AREA: (
        _("Appears or vanishes"),
        _(
            "The area appears or vanishes with no recorded boundary change, "
            "so it has figures only between its own counts."
        ),
    ),
    Flag.UNEXPLAINED_WITHIN: (
        _("Part is missing"),
        _(
            "An area within this one appears or vanishes with no recorded boundary change. "
            "Its people may be missing between censuses, and the total may jump at a census."
        ),
    ),
    Flag.UNEXPLAINED_NEARBY: (
        _("Covers a missing area"),
        _("The figure includes a share of a neighbour that appears or vanishes with no recorded change."),
    ),
    Flag.EVENT_YEAR_ONLY: (
        _("Change dated by year"),
        _("Only the year of a boundary change is known, so it is placed on 1 July."),
    ),
    Flag.EVENT_MONTH_ONLY: (
        _("Change dated by month"),
        _("Only the month of a boundary change is known, so it is placed on the 15th."),
    ),
    Flag.EVENT_DATE_UNKNOWN: (
        _("Undated change"),
        _("A boundary change has no date, so it is placed halfway between the censuses."),
    ),
    Flag.EVENT_DATE_MOVED: (
        _("Change moved"),
        _(
            "The date of a boundary change does not fit the counts or the other changes, "
            "so it is moved to the nearest day that does."
        ),
    ),
    Flag.EVENT_NOT_APPLIED: (
        _("Change not applied"),
        _("A recorded boundary change could not be applied to these counts, and the figure ignores it."),
    ),
    Flag.NEGATIVE_TRANSFER: (
        _("Negative transfer"),
        _(
            "At their common growth rate, the counts imply that people moved against the direction "
            "of a boundary change. The areas probably grew at different rates."
        ),
    ),
    Flag.SPLIT_ASSUMED: (
        _("Split assumed"),
        _("The counts allow several ways to divide people among these changes. The most even one is used."),
    ),
    Flag.SHARE_ADJUSTED: (
        _("Share adjusted"),
        _("The changes would leave an area with nobody for a time, so it keeps its counted share."),
    ),
    Flag.STATED_NOT_USED: (
        _("People moved not used"),
        _(
            "The people moved are stated for only some linked changes, or contradict the counts, "
            "so they are worked out from the counts instead."
        ),
    ),
    Flag.ASSUMED_DISSOLVED: (
        _("Assumed dissolved"),
        _("An area gives up land and is not counted again, so it is taken to end at its last change."),
    ),
    Flag.CARRIED_BACK: (
        _("Carried back"),
        _("The area had other boundaries on this date. The figure is an estimate for its latest ones."),
    ),
    Flag.OVERSHOOT: (
        _("Overshoot"),
        _(
            "The curve passes above or below both neighbouring counts. "
            "Under monotone, only a sum or an adjusted figure can."
        ),
    ),
    Flag.END_INTERVAL: (
        _("End of the series"),
        _("In the first and last intervals the curve has counts on one side only, and is less sure."),
    ),
    Flag.TOO_FEW_COUNTS: (
        _("Too few counts"),
        _("The area has too few successive counts above zero for this curve, so the exponential is used."),
    ),
    Flag.CURVE_UNSTABLE: (
        _("Unstable curve"),
        _("The curve would swing far from the counts, so the exponential is used."),
    ),
    Flag.NOT_FOLLOWED: (
        _("No series to follow"),
        _("The earlier series lacks the area or does not span the interval, so the exponential is used."),
    ),
    Flag.FOLLOWED_TOO_LOW: (
        _("Earlier series too low"),
        _("The earlier series is zero or under half the count, so a straight line is used."),
    ),
    ComponentFlag.POSTCENSAL: (
        _("Carried forward"),
        _("The last count plus the births, deaths and migration since. No later count has checked it."),
    ),
    ComponentFlag.NO_COMPONENTS: (
        _("No components"),
        _(
            "Births or deaths are not registered for the whole period in this area, or in one that it adds "
            "up or is fitted to, so the exponential is used there. A balance names the missing days."
        ),
    ),
    ComponentFlag.NO_MIGRATION: (
        _("Migration taken as zero"),
        _(
            "Migration is not registered for all or part of the period. Between counts it is spread with "
            "the gap; after the last count it is left out."
        ),
    ),
    ComponentFlag.COMPONENTS_BRIDGED: (
        _("Hole in the components"),
        _("Some days are not registered. They take the daily figures of a period within a year of them."),
    ),
}


class Glossary:
    """The flags that one kind of result can carry. Different kinds may give one bit different meanings."""

    def __init__(self, *words: "Mapping[Any, tuple[StrOrPromise, StrOrPromise]]") -> None:
        self.words = words
        self.flags = [FlagText(int(flag), flag.code, *text) for own in words for flag, text in own.items()]

    def plus(self, words: "Mapping[Any, tuple[StrOrPromise, StrOrPromise]]") -> "Glossary":
        return Glossary(*self.words, words)

    def within(self, bits: int) -> list[FlagText]:
        return [flag for flag in self.flags if bits & flag.bit]

    def codes(self, bits: int) -> str:
        return " ".join(flag.code for flag in self.within(bits))

    def labels(self, bits: int) -> str:
        return "; ".join(str(flag.label) for flag in self.within(bits))


SERIES_FLAGS = Glossary(_WORDS)
