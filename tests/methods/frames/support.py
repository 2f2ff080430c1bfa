import io
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[3]


def text(name):
    return (ROOT / f"fixtures/{name}.csv").read_text("utf-8")


def frame(text, dtype=str):
    return pd.read_csv(io.StringIO(text), dtype=dtype)


def fixture(name):
    return frame(text(name))


def assert_same(result, rows):
    expected = pd.DataFrame(rows)
    assert list(result.columns) == list(expected.columns)
    written = (
        frame(result.to_csv(index=False, float_format="%.6f")).fillna("").replace("-0.000000", "0.000000")
    )
    named = expected.get("code", expected.index) != "TOTAL"
    assert written[named].to_dict("records") == expected[named].to_dict("records")
    assert written.drop(columns="name", errors="ignore").equals(
        expected.drop(columns="name", errors="ignore")
    )
