"""The flags that a result can carry, in the reader's language."""

from typing import TYPE_CHECKING, NamedTuple

from django.utils.translation import gettext_lazy

from methods.core.flag_bits import FlagBits
from methods.core.flags import Flag

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class FlagText(NamedTuple):
    bit: int
    #: As written in files.
    code: str
    label: "StrOrPromise"
    meaning: "StrOrPromise"


class Glossary(NamedTuple):
    """Of one kind of result. Different kinds may give one bit different meanings."""

    flags: list[FlagText]

    @classmethod
    def of(cls, declared: type[FlagBits]) -> "Glossary":
        return cls(
            [
                FlagText(int(flag), flag.code, gettext_lazy(flag.label), gettext_lazy(flag.meaning))
                for flag in declared.possible()
            ]
        )

    def within(self, bits: int) -> list[FlagText]:
        return [flag for flag in self.flags if bits & flag.bit]

    def codes(self, bits: int) -> str:
        return " ".join(flag.code for flag in self.within(bits))

    def labels(self, bits: int) -> str:
        return "; ".join(str(flag.label) for flag in self.within(bits))


SERIES_FLAGS = Glossary.of(Flag)
