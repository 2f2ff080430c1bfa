"""The declared corrections of wrong results."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from compatibility.released import RELEASED
from compatibility.steps import Case

CORRECTED = Path(__file__).with_name("corrected.toml")


@dataclass(frozen=True)
class Correction:
    commit: str
    cases: str
    reason: str
    only_exact: bool = False

    def covers(self, name: str) -> bool:
        return fnmatchcase(name, self.cases)

    def is_unused(self, cases: list[Case], outcomes: dict[str, str | None], exact: bool) -> bool:
        """A run that left out some of its cases cannot tell."""
        covered = [case for case in cases if self.covers(case.name)]
        if not covered:
            return True
        names = [case.name for case in covered if exact or not case.only_exact]
        return bool(names) and all(name in outcomes and outcomes[name] is None for name in names)


def read_corrections(commit: str, exact: bool, path: Path = CORRECTED) -> list[Correction]:
    try:
        entries = [Correction(**own) for own in tomllib.loads(path.read_text("utf-8")).get("corrected", [])]
    except (TypeError, tomllib.TOMLDecodeError) as error:
        raise SystemExit(f"{path.name}: {error}") from None
    for entry in entries:
        if entry.commit not in RELEASED or not entry.reason.strip():
            raise SystemExit(
                f"{path.name}: the entry for {entry.cases} needs a released commit and a reason."
            )
    return [entry for entry in entries if entry.commit == commit and (exact or not entry.only_exact)]
