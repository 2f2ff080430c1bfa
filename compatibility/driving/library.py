"""Calls the functions of `methods.__all__`."""

import inspect
import json
import warnings
from typing import Any

import pandas as pd

import methods
from compatibility.answers import Answer
from compatibility.steps import Call, Frame


def call(step: Call) -> Answer:
    arguments = {
        name: pd.read_csv(value.path, dtype=str) if isinstance(value, Frame) else value
        for name, value in step.arguments.items()
    }
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        try:
            frame = getattr(methods, step.function)(**arguments)
        except Exception as error:
            facts = {
                "classes": {own.__name__: True for own in type(error).__mro__},
                "attributes": {name: repr(value) for name, value in vars(error).items()},
            }
            return Answer("raised", "json", _json(facts), [str(error)])
    facts = {
        "types": {name: str(own) for name, own in frame.dtypes.items()},
        "warned": {own.category.__name__: True for own in raised},
    }
    content = _json(facts | {"rows": frame.to_dict("records")})
    return Answer("returned", "json", content, [str(own.message) for own in raised])


def signatures() -> Answer:
    """Annotations are wording: they name types, which may move."""
    facts, written = {}, []
    for name in sorted(methods.__all__):
        signature = inspect.signature(getattr(methods, name))
        facts[name] = {
            own.name: {
                "place": "keyword" if own.kind is own.KEYWORD_ONLY else place,
                "default": repr(own.default),
            }
            for place, own in enumerate(signature.parameters.values())
        }
        written.append(f"{name}{signature}")
    return Answer("returned", "json", _json(facts), written)


def _json(facts: Any) -> bytes:
    return json.dumps(facts, default=str).encode()
