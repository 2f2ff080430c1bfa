"""Small answers that take long to work out, kept in memory for a day."""

import hashlib
import pickle
from collections.abc import Callable
from typing import TypeVar, cast

from django.core.cache import cache

_SECONDS_KEPT = 24 * 3600
T = TypeVar("T")


def remembered(name: str, inputs: object, work: Callable[[], T]) -> T:
    """`inputs` must hold all that the answer depends on. It is found by their content, so is never stale."""
    key = f"{name}-{hashlib.sha256(pickle.dumps(inputs)).hexdigest()}"
    return cast(T, cache.get_or_set(key, work, _SECONDS_KEPT))
