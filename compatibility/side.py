"""Starts the one process in which a tree's code stores data or answers cases."""

import os
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from compatibility.steps import Case

_OF_AN_INSTALLATION = ("POPWEB_", "DJANGO_", "DATABASE_URL", "PYTHONWARNINGS")
_ENVIRONMENT = {
    "COLUMNS": "100",
    "NO_COLOR": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
}


@dataclass(frozen=True)
class Side:
    tree: Path
    python: Path
    #: The folder of real data.
    real: Path | None

    def store(self, data: str, folder: Path) -> None:
        self._run(folder, ["store", data], "")

    def answer(self, cases: list[Case], stored: Path, answers: Path) -> None:
        with tempfile.TemporaryDirectory(prefix="popweb-compatibility-") as folder:
            shutil.copytree(stored, folder, dirs_exist_ok=True)
            self._run(Path(folder), ["answer", str(answers)], "\n".join(case.name for case in cases))

    def _run(self, folder: Path, arguments: list[str], names: str) -> None:
        """Cases name their files from `folder`, so that messages are the same wherever it is."""
        environment = {key: own for key, own in os.environ.items() if not key.startswith(_OF_AN_INSTALLATION)}
        environment |= _ENVIRONMENT | {
            "POPWEB_DATA_DIR": str(folder / "data"),
            "PYTHONPATH": os.pathsep.join([str(self.tree), str(Path(__file__).resolve().parent.parent)]),
        }
        if self.real:
            (folder / "real").symlink_to(self.real)
        done = subprocess.run(
            [self.python, "-P", "-m", "compatibility.driving", self.tree, *arguments],
            input=names.encode(),
            cwd=folder,
            env=environment,
        )
        (folder / "real").unlink(missing_ok=True)
        if done.returncode:
            raise SystemExit(f"The code in {self.tree} could not be run.")
