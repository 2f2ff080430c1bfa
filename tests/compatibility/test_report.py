"""When a run passes, and what a declared correction changes."""

import pytest

from compatibility.corrections import Correction, read_corrections
from compatibility.released import RELEASED
from compatibility.report import report
from compatibility.steps import Case

CASES = [Case("series/a", ()), Case("series/b", ()), Case("rates/a", ())]
SAME = dict.fromkeys(case.name for case in CASES)
SERIES = Correction(RELEASED[0], "series/*", "It was wrong.")


def test_a_difference_fails_unless_it_is_declared(capsys):
    assert report(CASES, SAME, [], exact=False)
    assert not report(CASES, SAME | {"series/a": "was 1, is 2"}, [], exact=False)
    assert "DIFFERENT series/a\n    was 1, is 2" in capsys.readouterr().out
    assert report(CASES, SAME | {"series/a": "was 1, is 2"}, [SERIES], exact=False)
    assert "CORRECTED series/*: It was wrong." in capsys.readouterr().out
    assert not report(CASES, SAME | {"series/a": "other", "rates/a": "other"}, [SERIES], exact=False)


def test_a_correction_must_match_a_difference():
    assert not report(CASES, SAME, [SERIES], exact=False)
    assert not report(CASES, {"rates/a": None}, [Correction(RELEASED[0], "misspelt/*", "Why.")], exact=False)


def test_a_run_of_some_cases_does_not_judge_a_correction_of_others():
    assert report(CASES, {"series/a": None}, [SERIES], exact=False)


def test_a_correction_needs_a_reason(tmp_path):
    path = tmp_path / "corrected.toml"
    path.write_text(f'[[corrected]]\ncommit = "{RELEASED[0]}"\ncases = "series/*"\nreason = ""')
    with pytest.raises(SystemExit, match="a reason"):
        read_corrections(RELEASED[0], False, path)
