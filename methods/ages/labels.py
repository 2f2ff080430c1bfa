"""Age labels in English, Spanish and Portuguese, read as ranges of completed years, both ends included."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from methods.core.arrays import Floats, Integers
from methods.core.errors import CannotEstimate
from methods.core.labels import OLDEST, Range, is_unspecified, range_of
from methods.core.text import fold, key_of, terms

_AGE_WORDS = terms(
    "age, ages, agegroup, edad, edades, idade, idades, etario, etarios, etaria, etarias, etareo"
)
_QUALIFIERS = terms(
    "group, groups, band, bands, range, ranges, class, single, year, years, five, 5, 1, grupo, grupos, "
    "faixa, faixas, rango, tramo, simple, simples, quinquenal, quinquenales, quinquenais, anos, "
    "quinquenio, quinquenios, decenal, decenales, grandes, broad, completed, cumplidos, completos, 10"
)
_OVER = re.compile(
    r"(?:>|over|above|more than|older than|mai?s de|ma[yi]or(?:es)? (?:de|a|que)|acima de) ?([0-9]{1,3})"
    r"(?: anos| years)?(?: de edad| de idade| old)?"
)
#: Spellings that are clear only where the labels are known to be ages, and what `range_of` reads instead.
_RESPELLINGS = (
    (r"\.0$|\s*\*+$|\s+(?:[0-9a-z]/|/[0-9a-z]|\([0-9a-z]\))$", ""),
    (r"^y([0-9]+)t([0-9]+)$", r"\1-\2"),
    (r"(?<=[a-z]{2})_|_(?=[a-z]{3})|\b(?:cumplidos|completos)\b", " "),
    (r"^(?:hasta|ate|up to|<=|≤) ?([0-9]+)", r"0-\1"),
    (r"^([0-9]+)(?: anos| years)? (?:[yoe]|ou|and|or) (?:menos|under|less|younger)$", r"0-\1"),
    (r"^\[?([0-9]+) ?(?:-|mas|mais|, ?inf[)\]])$", r"\1+"),
)
#: From the first age to just below the second.
_UP_TO = re.compile(
    r"[^0-9(]*([0-9]{1,3})(?: anos)? ?(?:,(?=.*\)$)|a menos de|to under|\|-+) ?([0-9]{1,3})\D*"
)
_MONTHS = re.compile(r"\D*(?:[0-9]\D+)?(?:(?:[0-9]|1[01]) ?(?:mes|meses|months?)|[0-9]+ (?:dias?|days?))")
#: Eurostat's code for all who are older than the other labels.
_OPEN = "y_open"
_UNSTATED_CODES = terms("999, ns/nr, ns/nc, n.e., ne, n.s., ns, n/d, nd, s/d, s/i, _U, no sabe, nao sabe")


class NotAnAge(CannotEstimate):
    def __init__(self, label: str) -> None:
        super().__init__(f"ages: {label!r} is not an age group. Write it as 7, 0-4, 80+ or not stated")
        self.label = label


def is_age_dimension(name: str) -> bool:
    """By its name: `age`, `age_group`, `grupo_edad` or `faixa_etaria`, but not `age_of_mother`."""
    words = set(re.findall(r"[0-9]+|[^0-9 ]+", key_of(name))) - _QUALIFIERS
    return bool(words) and words <= _AGE_WORDS


def read_ages(labels: Iterable[str]) -> dict[str, Range | None]:
    """The range of each of one table's labels; None where the age is not stated.

    They are read together, since a label's neighbours settle its ends: 0-5 stops at 4 if 5-10 follows it, and
    "over 64" starts at 65.
    """
    found = {label: _range(label) for label in labels}
    spans = {span for span in found.values() if span}
    for label, span in found.items():
        if fold(label) == _OPEN:
            found[label] = (
                int(max((high for _low, high in spans if high <= OLDEST), default=-1)) + 1,
                math.inf,
            )
        elif span and _OVER.fullmatch(fold(label)):
            # Offices write both "over 59" and "over 60" for the group that follows 55-59.
            age = span[0]
            is_taken = (age, age) in spans or (age % 5 and any(high == age for _low, high in spans))
            found[label] = age + bool(age % 5 == 4 or is_taken), math.inf
    months = [label for label in found if _MONTHS.fullmatch(fold(label))]
    if months and any(span and not span[0] and label not in months for label, span in found.items()):
        # The same infants are there twice.
        raise NotAnAge(months[0])
    starts = {span[0] for span in found.values() if span and span[0] < span[1]}
    return {
        label: span and (span[0], span[1] - (span[0] < span[1] and span[1] in starts))
        for label, span in found.items()
    }


def _range(label: str) -> Range | None:
    if is_unspecified(label) or key_of(label) in _UNSTATED_CODES:
        return None
    span = _ends(fold(label))
    if not span or span[0] > min(span[1], OLDEST):
        raise NotAnAge(label)
    # 85-999 is how some offices code an open group.
    return span if span[1] <= OLDEST else (span[0], math.inf)


def _ends(text: str) -> Range | None:
    if text == _OPEN:
        return OLDEST, math.inf
    if _MONTHS.fullmatch(text):
        return 0, 0
    if over := _OVER.fullmatch(text):
        return int(over[1]), math.inf
    if up_to := _UP_TO.fullmatch(text):
        return int(up_to[1]), int(up_to[2]) - 1
    respelt = text
    for pattern, replacement in _RESPELLINGS:
        respelt = re.sub(pattern, replacement, respelt)
    return range_of(text, single_ages=True) or range_of(respelt, single_ages=True)


def label_of(ages: Range) -> str:
    """As results write it: 7, 0-4 or 80+."""
    low, high = ages
    return f"{low}+" if math.isinf(high) else str(low) if low == high else f"{low}-{int(high)}"


def group_of(ages: Floats, labels: Sequence[str]) -> Integers:
    """The place in `labels` of the group that holds each exact age, or -1 if none does.

    An age of 14.9 is 14 completed years. NaN goes to the label for those not stated, if there is one.
    """
    ranges = read_ages(labels)
    by_year = np.full(OLDEST + 3, -1)
    unstated, impossible = OLDEST + 1, OLDEST + 2
    for place, label in enumerate(labels):
        span = ranges[label]
        by_year[slice(span[0], int(min(span[1], OLDEST)) + 1) if span else unstated] = place
    years = np.where((ages >= 0) & (ages < OLDEST + 1), ages, np.where(np.isnan(ages), unstated, impossible))
    return by_year[years.astype(np.int64)]
