"""The names that Stata and SPSS allow a variable."""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple


class _Rules(NamedTuple):
    illegal: re.Pattern[str]
    #: Whole names: reserved words, and those that begin badly.
    refused: re.Pattern[str]
    #: In bytes.
    longest: int
    #: Names that are equal after this are one name.
    compared: Callable[[str], str]


_RULES = {
    "dta": _Rules(
        re.compile(r"\W+"),
        re.compile(
            r"_(all|b|coef|cons|n|N|pi|pred|rc|se|skip)|byte|double|float|if|in|int|long|strL|str\d+|using|with"
            r"|\d.*|"
        ),
        32,
        str,
    ),
    "sav": _Rules(
        re.compile(r"[^\w.$#@]+|\.$"),
        re.compile(r"all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with|[\d_.$#].*|", re.IGNORECASE),
        64,
        str.casefold,
    ),
}


def legal_names(names: Sequence[str], file_format: str) -> list[str]:
    """A name that is legal, and the first of its kind, stays. "2nd visit" becomes v2nd_visit."""
    rules = _RULES[file_format]

    def legal(name: str, ending: str = "") -> str:
        name = rules.illegal.sub("_", name)
        name = f"v{name}" if rules.refused.fullmatch(name) else name
        return name.encode()[: rules.longest - len(ending)].decode(errors="ignore") + ending

    found, taken = list(names), set()
    for at in sorted(range(len(names)), key=lambda at: legal(names[at]) != names[at]):
        endings = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
        candidates = (legal(names[at], ending) for ending in endings)
        found[at] = next(name for name in candidates if rules.compared(name) not in taken)
        taken.add(rules.compared(found[at]))
    return found
