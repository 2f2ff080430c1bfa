"""Fictional cases of each kind of boundary change. Each `case.json` says how it was worked out."""

import json
from pathlib import Path

import pytest

from tests.helpers import run, upload

CASES = sorted((Path(__file__).parent / "cases").iterdir())
KEY = ("code", "date", "age_group")


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_a_case(dataset, folder):
    upload(dataset, *(path.read_text("utf-8") for path in sorted(folder.glob("*.csv"))))
    for each in json.loads((folder / "case.json").read_text("utf-8"))["runs"]:
        rows, _errors = run(each["command"], *each["options"].split())
        for want in each["want"]:
            found = [row for row in rows if all(row.get(key, "") == want.get(key, "") for key in KEY)]
            people = [] if want["population"] is None else [want["population"]]
            assert [int(row["population"]) for row in found] == pytest.approx(
                people, abs=want.get("within", 0)
            ), want
            if want.get("flagged"):
                assert found[0]["flag"], want
