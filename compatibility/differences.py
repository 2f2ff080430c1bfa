"""Finds the first difference between two values made of lists and dictionaries."""

import math
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

#: The columns that tell a reader which row it is.
_NAMING = ("method", "code", "area", "REF_AREA", "dimension 0", "date", "TIME_PERIOD")
_SHOWN = 100


@dataclass(frozen=True)
class Rules:
    #: Nothing may be added, and numbers must be equal to the last bit.
    exact: bool
    #: Any other code is a new flag, which a figure may gain.
    known_flags: frozenset[str] = frozenset()


def first_difference(before: Any, after: Any, rules: Rules, place: str = "") -> str | None:
    if isinstance(before, dict) and isinstance(after, dict):
        return _in_dictionaries(before, after, rules, place)
    if isinstance(before, list) and isinstance(after, list):
        return _in_lists(before, after, rules, place)
    if _is_same(before, after, rules):
        return None
    old, new = repr(before), repr(after)
    shared = next((at for at, (one, other) in enumerate(zip_longest(old, new)) if one != other), 0)
    start = max(0, shared - _SHOWN // 2) if max(len(old), len(new)) > _SHOWN else 0
    return f"{place or 'content'}: was {_cut(old, start)}, is {_cut(new, start)}"


def _in_dictionaries(before: dict[str, Any], after: dict[str, Any], rules: Rules, place: str) -> str | None:
    for name, old in before.items():
        if name not in after:
            return f"{_within(place, name)}: is gone, was {_cut(repr(old))}"
        new = after[name]
        if name == "flag" and not rules.exact and isinstance(old, str) and isinstance(new, str):
            had = old.split()
            old = " ".join(sorted(had))
            new = " ".join(sorted(code for code in new.split() if code in had or code in rules.known_flags))
        if found := first_difference(old, new, rules, _within(place, name)):
            return found
    if rules.exact and (added := [name for name in after if name not in before]):
        return f"{_within(place, added[0])}: is new, {_cut(repr(after[added[0]]))}"
    return None


def _in_lists(before: list[Any], after: list[Any], rules: Rules, place: str) -> str | None:
    lengths = f" ({len(before)} before, {len(after)} now)" if len(before) != len(after) else ""
    for index, (old, new) in enumerate(zip(before, after, strict=False)):
        if repr(old) != repr(new) and (
            found := first_difference(old, new, rules, _within(place, _item(index, old)))
        ):
            return found + lengths
    if not lengths:
        return None
    index = min(len(before), len(after))
    extra, change = (before[index], "is gone") if len(before) > index else (after[index], "is new")
    return f"{_within(place, _item(index, extra))}: {change}, {_cut(repr(extra))}{lengths}"


def _is_same(before: Any, after: Any, rules: Rules) -> bool:
    if not rules.exact and isinstance(before, float) and isinstance(after, float):
        return repr(before) == repr(after) or math.isclose(before, after, rel_tol=1e-9, abs_tol=1e-9)
    return repr(before) == repr(after)


def _item(index: int, value: Any) -> str:
    if not isinstance(value, dict):
        return f"{'line' if isinstance(value, str) else 'item'} {index + 1}"
    names = ", ".join(str(value[name]) for name in _NAMING if name in value)
    return f"row {index + 1} ({names})" if names else f"row {index + 1}"


def _within(place: str, name: str) -> str:
    return f"{place} > {name}" if place else name


def _cut(text: str, start: int = 0) -> str:
    return f"{'…' if start else ''}{text[start : start + _SHOWN]}{'…' if len(text) > start + _SHOWN else ''}"
