"""How a count's categories are stored: one canonical text, so the database can keep cells unique."""

import json
from collections.abc import Mapping


def encode_categories(categories: Mapping[str, str]) -> str:
    """{"zone": "rural"} as sorted, compact JSON. Empty labels are left out, and a total is ""."""
    given = {dimension: label for dimension, label in categories.items() if label}
    return json.dumps(given, ensure_ascii=False, separators=(",", ":"), sort_keys=True) if given else ""


def decode_categories(stored: str) -> dict[str, str]:
    return json.loads(stored) if stored else {}
