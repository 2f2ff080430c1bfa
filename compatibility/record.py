"""The cached record of a released commit: the data that it stored, and its answers."""

import hashlib
import re
import shutil
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from filelock import FileLock

from compatibility import released
from compatibility.answers import answers_path
from compatibility.side import Side
from compatibility.steps import Case

_PACKAGE = Path(__file__).parent
#: A change to these changes what is stored or how an answer is taken.
_RECORDING = ("answers.py", "side.py", "steps.py", "stored_data.py", "driving/*.py", "fictional/*")


class Record:
    """Worktrees may share a cache: a record is named after all that it rests on, and only ever grows."""

    def __init__(self, cache: Path, commit: str, data: str, real: Path | None, own_environment: bool) -> None:
        self.commit, self.data = commit, data
        self.tree = cache / commit / "tree"
        self.tree.parent.mkdir(parents=True, exist_ok=True)
        python = Path(sys.executable)
        with FileLock(cache / commit / "build.lock"):
            released.build(commit, self.tree)
            if own_environment:
                python = released.own_python(self.tree, cache / commit / "environment")
        self.side = Side(self.tree, python, real)

        digest = hashlib.sha256(sys.version.encode())
        for fact in self._grounds(real, own_environment):
            digest.update(hashlib.sha256(fact).digest())
        self.folder = cache / commit / f"{data}-{digest.hexdigest()[:12]}"
        self.stored, self.answers = self.folder / "stored", self.folder / "answers"

    def complete(self, cases: list[Case]) -> None:
        """Have the released code answer those of the cases that it has not answered yet."""
        if not self._missing(cases):
            return
        self.answers.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / "record.lock"):
            if not self.stored.exists():
                print(f"Storing the {self.data} data with {self.commit}.", file=sys.stderr)
                draft = self.stored.with_suffix(".part")
                shutil.rmtree(draft, ignore_errors=True)
                shutil.copytree(self.tree / "fixtures", draft / "fixtures")
                shutil.copytree(_PACKAGE / "fictional", draft / "fictional")
                self.side.store(self.data, draft)
                draft.rename(self.stored)
            if missing := self._missing(cases):
                print(f"Recording {len(missing)} {self.data} cases with {self.commit}.", file=sys.stderr)
                self.side.answer(missing, self.stored, self.answers)

    def _missing(self, cases: list[Case]) -> list[Case]:
        return [case for case in cases if not answers_path(self.answers, case).exists()]

    def _grounds(self, real: Path | None, own_environment: bool) -> Iterator[bytes]:
        for pattern in _RECORDING:
            yield from (path.read_bytes() for path in sorted(_PACKAGE.glob(pattern)))
        if real:
            for folder in ("data", "spreadsheets"):
                yield from (
                    path.read_bytes() for path in sorted(real.glob(f"{folder}/*.*")) if path.suffix != ".md"
                )
        if not own_environment:
            for name in re.findall(
                r"^([\w.-]+)==", (self.tree / "requirements.txt").read_text("utf-8"), re.M
            ):
                yield from (own.version.encode() for own in metadata.distributions(name=name))
