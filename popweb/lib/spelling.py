"""Finding a name that was typed with a mistake."""

import re
from collections.abc import Iterable
from typing import TypeVar

from methods.core.text import fold
from popweb.lib.lists import lists_by_key

Key = TypeVar("Key")
_WORD = re.compile(r"\w+")
_MOST_WORDS = 10


def near_misses(typed: str, names: Iterable[tuple[Key, str]], limit: int = 50) -> list[Key]:
    """The keys of the folded names that have each word typed, or nearly: the closest and shortest first.

    A word of three letters or more may have one letter wrong, missing, added or swapped with the next, and
    one of seven may have two. It may also be only the start of a word, at the cost of half a mistake.
    """
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    listed = list(names)
    holders = lists_by_key(
        (word, index) for index, (_key, name) in enumerate(listed) for word in _WORD.findall(name)
    )
    words = list(holders)
    totals: dict[int, float] | None = None
    for wanted in _WORD.findall(fold(typed[:200]))[:_MOST_WORDS]:
        allowed = 0 if wanted.isdigit() else (len(wanted) >= 3) + (len(wanted) >= 7)
        starts = [word[: len(wanted)] for word in words]
        mistakes: dict[int, float] = {}
        for texts, cost, most in ((words, 0.0, allowed), (starts, 0.5, allowed if len(wanted) > 4 else 0)):
            for _text, distance, at in extract(
                wanted, texts, scorer=OSA.distance, score_cutoff=most, limit=None
            ):
                for index in holders[words[at]]:
                    mistakes[index] = min(mistakes.get(index, allowed + 1), distance + cost)
        before = dict.fromkeys(mistakes, 0.0) if totals is None else totals
        totals = {index: before[index] + more for index, more in mistakes.items() if index in before}
    ranked = sorted((total, len(listed[index][1]), index) for index, total in (totals or {}).items())
    return list(dict.fromkeys(listed[index][0] for *_order, index in ranked))[:limit]
