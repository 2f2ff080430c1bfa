"""The released commits, and building one so that it can run."""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import polib

RELEASED = ("cbe8b68",)
#: The working tree that is compared with them.
TODAY = Path(__file__).resolve().parent.parent


def build(commit: str, tree: Path) -> None:
    if tree.exists():
        return
    archive = subprocess.run(["git", "-C", TODAY, "archive", commit], capture_output=True)
    if archive.returncode:
        raise SystemExit(f"Cannot read the commit {commit}: {archive.stderr.decode().strip()}")
    draft = tree.with_suffix(".part")
    shutil.rmtree(draft, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(draft, filter="data")
    # Both sides are driven by today's copy of this package.
    shutil.rmtree(draft / "compatibility", ignore_errors=True)
    compile_translations(draft)
    draft.rename(tree)


def compile_translations(tree: Path) -> None:
    for catalogue in tree.glob("[!.]*/**/LC_MESSAGES/*.po"):
        compiled = catalogue.with_suffix(".mo")
        if not compiled.exists() or compiled.stat().st_mtime < catalogue.stat().st_mtime:
            draft = catalogue.with_suffix(f".{os.getpid()}.mo")
            polib.pofile(str(catalogue)).save_as_mofile(str(draft))
            draft.replace(compiled)


def own_python(tree: Path, environment: Path) -> Path:
    """That of a virtual environment with the versions that the commit pins."""
    python = environment / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (environment / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", environment], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", "-r", tree / "requirements.txt"], check=True
        )
        (environment / "installed").touch()
    return python


def documented_words(tree: Path) -> frozenset[str]:
    """They include every flag code of the commit, so a code that is not among them is a new one."""
    text = "".join(page.read_text("utf-8") for page in tree.glob("docs/**/*.md"))
    return frozenset(re.findall(r"`(\w+)`", text))
