"""What a step answered, and the file that keeps a case's answers."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from compatibility.steps import Case


@dataclass(frozen=True)
class Answer:
    #: The exit or HTTP status, or the exception that nothing caught.
    status: str
    format: str = "text"
    content: bytes = b""
    #: Standard error, warnings and headers.
    messages: list[str] = field(default_factory=list)


def answers_path(folder: Path, case: Case) -> Path:
    """Named after the steps, so a case that is edited is recorded again."""
    return folder / f"{hashlib.sha256(repr((case.steps, case.writes)).encode()).hexdigest()[:24]}.zip"


def write_answers(path: Path, answers: list[Answer]) -> None:
    draft = path.with_suffix(".part")
    with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("answers", json.dumps([asdict(answer) | {"content": None} for answer in answers]))
        for place, answer in enumerate(answers):
            archive.writestr(str(place), answer.content)
    draft.replace(path)


def read_answers(path: Path) -> list[Answer]:
    with ZipFile(path) as archive:
        return [
            Answer(**fields | {"content": archive.read(str(place))})
            for place, fields in enumerate(json.loads(archive.read("answers")))
        ]
