import re
from collections import Counter

from compatibility.cases import all_cases
from compatibility.corrections import read_corrections
from compatibility.released import RELEASED, TODAY


def test_no_two_cases_share_a_name():
    assert [name for name, count in Counter(case.name for case in all_cases()).items() if count > 1] == []


def test_every_declared_correction_names_a_case():
    names = [case.name for case in all_cases()]
    corrections = [own for commit in RELEASED for own in read_corrections(commit, exact=True)]
    assert [own.cases for own in corrections if not any(map(own.covers, names))] == []


def test_only_stable_names_are_imported():
    source = "".join(path.read_text("utf-8") for path in TODAY.glob("compatibility/**/*.py"))
    imported = set(re.findall(r"^\s*(?:from|import) ((?:popweb|methods)\S*)", source, re.M))
    assert imported <= {"popweb.cli", "popweb.wsgi", "methods"}
