"""`python -m compatibility`."""

import argparse
import os
import sys
import tempfile
from fnmatch import fnmatchcase
from pathlib import Path

from platformdirs import user_cache_path

from compatibility.answers import answers_path, read_answers
from compatibility.cases import all_cases
from compatibility.comparing import compare_case
from compatibility.corrections import read_corrections
from compatibility.differences import Rules
from compatibility.record import Record
from compatibility.released import RELEASED, TODAY, compile_translations, documented_words
from compatibility.report import report
from compatibility.side import Side
from compatibility.steps import Case


def main() -> int:
    options, cases = _options(), all_cases()
    chosen = _choose(cases, options)
    if options.list:
        for case in chosen:
            print(case.name, *case.steps, sep="\n    ")
        return 0
    compile_translations(TODAY)
    passed = True
    for commit in RELEASED:
        corrections = read_corrections(commit, options.exact)
        print(f"Comparing {TODAY} with {commit}{', exactly' if options.exact else ''}.", flush=True)
        outcomes: dict[str, str | None] = {}
        for data in sorted({case.data for case in chosen}):
            outcomes |= _compare(commit, data, [case for case in chosen if case.data == data], options)
        passed &= report(cases, outcomes, corrections, options.exact)
    return int(not passed)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "python -m compatibility",
        description="Compare this tree's answers with those of each released commit.",
    )
    add = parser.add_argument
    add("patterns", nargs="*", metavar="PATTERN", help="the start of cases' names, which may have * and ?")
    add("--quick", action="store_true", help="only the fictional data")
    add("--exact", action="store_true", help="also wording, whole workbooks and pages, as for a refactoring")
    add("--list", action="store_true", help="list the chosen cases with their steps, and run none")
    add("--own-environment", action="store_true", help="run the released code with its own requirements.txt")
    add(
        "--cache",
        type=Path,
        metavar="FOLDER",
        default=os.environ.get("POPWEB_COMPATIBILITY_CACHE") or user_cache_path("popweb-compatibility"),
        help="default: POPWEB_COMPATIBILITY_CACHE, or else %(default)s",
    )
    parser.set_defaults(real=os.environ.get("POPWEB_REAL_DATA"))
    return parser.parse_intermixed_args()


def _choose(cases: list[Case], options: argparse.Namespace) -> list[Case]:
    if not options.quick and not options.real:
        print("POPWEB_REAL_DATA is not set, so the cases on real data are left out.", file=sys.stderr)
    if options.quick or not options.real:
        cases = [case for case in cases if case.data != "real"]
    cases = [case for case in cases if options.exact or not case.only_exact]
    chosen = set()
    for pattern in options.patterns or [""]:
        if not (names := {case.name for case in cases if fnmatchcase(case.name, f"{pattern}*")}):
            raise SystemExit(f"No case matches {pattern}. Some need --exact, or real data.")
        chosen |= names
    return [case for case in cases if case.name in chosen]


def _compare(commit: str, data: str, cases: list[Case], options: argparse.Namespace) -> dict[str, str | None]:
    real = Path(options.real).resolve() if data == "real" else None
    record = Record(options.cache.resolve(), commit, data, real, options.own_environment)
    record.complete(cases)
    rules = Rules(options.exact, documented_words(record.tree))
    with tempfile.TemporaryDirectory(prefix="popweb-answers-") as folder:
        Side(TODAY, Path(sys.executable), real).answer(cases, record.stored, Path(folder))
        return {
            case.name: compare_case(
                read_answers(answers_path(record.answers, case)),
                read_answers(answers_path(Path(folder), case)),
                rules,
            )
            for case in cases
        }


if __name__ == "__main__":
    sys.exit(main())
