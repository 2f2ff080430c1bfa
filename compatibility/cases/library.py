"""The functions of `methods.__all__`."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from compatibility.cases.making import BOUNDARIES, CURVES, METHODS, RECONCILIATIONS
from compatibility.steps import Call, Case, Frame, Signatures

_DEMO = {"counts": Frame("fixtures/fictional/census.csv"), "events": Frame("fixtures/fictional/events.csv")}
_PROJECTION = Frame("fixtures/fictional/projection.csv")
_GAPS = {"counts": Frame("fictional/gaps.csv"), "events": None}
_TWO_CENSUSES = {"counts": Frame("fixtures/costa_rica.csv"), "events": None}
_DATES = {"interpolate": ["1985-06-30", "2005-06-30", "2015-06-30"], "project": ["2025-06-30", "2035-06-30"]}

_OTHERS: dict[str, dict[str, dict[str, Any]]] = {
    "interpolate": {
        "das-gupta": {"method": "das-gupta", "follow": _PROJECTION},
        "karup-king": {"counts": _PROJECTION, "events": None, "method": "karup-king", "dates": "2010-01-01"},
        "extrapolate": {"extrapolate": True, "dates": "2025-01-01", "day_count": "celade"},
        "gaps": _GAPS | {"dates": ["1995-01-01", "2005-01-01"]},
        "error/outside": {"dates": "1900-01-01"},
        "error/runaway": {"dates": "9000-01-01", "extrapolate": True},
        "error/unequal": {
            "counts": Frame("fixtures/rio_negro.csv"),
            "events": None,
            "method": "karup-king",
            "dates": "1970-01-01",
        },
        "error/too-few": _TWO_CENSUSES | {"method": "karup-king", "dates": "2005-01-01"},
        "error/nothing-to-follow": {"method": "das-gupta"},
        "error/follow-unused": {"follow": _PROJECTION},
        "error/method": {"method": "nothing"},
        "error/components": {"method": "components"},
        "error/boundaries": {"boundaries": "nothing"},
        "error/date": {"dates": "soon"},
        "error/counts": {"counts": Frame("fictional/faulty.csv")},
        "error/columns": {"counts": _DEMO["events"]},
        "error/events": {"events": Frame("fictional/islas_events.csv")},
    },
    "project": {
        "summed": {"control": "none"},
        "official": {"control": _PROJECTION},
        "not-prorated": {"method": "share-linear", "prorate": False},
        "bounds": {"method": "share-logistic", "bounds": (0, 0.9)},
        "gaps": _GAPS,
        "bounds-in-people": {"method": "pearl-reed", "bounds": (0, 5_000_000)},
        "error/early": {"dates": "2000-01-01"},
        "error/method": {"method": "nothing"},
        "error/too-few": _TWO_CENSUSES | {"method": "cubic"},
        "error/bounds": {"method": "linear", "bounds": (0, 1)},
        "error/official-ends": {"control": _PROJECTION, "dates": "2050-01-01"},
        "error/detailed": {"method": "cohort-ratio"},
    },
    "backtest": {
        "default": {},
        "by-area": {"methods": ["linear", "vsg"], "by_area": True, "control": "census"},
        "target": {"methods": "lin-exp", "target": "2010-06-13", "control": "none"},
        "error/target": {"target": "2001-01-01"},
        "error/too-few": _TWO_CENSUSES | {"methods": "linear"},
    },
}


def cases() -> Iterator[Case]:
    yield Case("library/signatures", (Signatures(),))
    for curve, view, way in product(CURVES[:6], BOUNDARIES, RECONCILIATIONS):
        yield _call(
            "interpolate", f"{curve}/{view}/{way}", {"method": curve, "boundaries": view, "reconcile": way}
        )
    yield from (_call("project", method, {"method": method}) for method in METHODS)
    for function, calls in _OTHERS.items():
        yield from (_call(function, name, arguments) for name, arguments in calls.items())


def _call(function: str, name: str, arguments: dict[str, Any]) -> Case:
    dates = {"dates": _DATES[function]} if function in _DATES else {}
    return Case(f"library/{function}/{name}", (Call(function, _DEMO | dates | arguments),))
