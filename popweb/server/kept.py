"""Keeping the files that were costly to make, for as long as all that they were made from is unchanged."""

import hashlib
import json
import logging
import os
import re
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection
from django.db.models import Model
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import get_language
from filelock import FileLock

from popweb.lib import cost
from popweb.lib.errors import Refusal
from popweb.lib.files import whole_file
from popweb.office.models import Office
from popweb.server.bounds import Work, asks_for_a_file, work_of
from popweb.server.fingerprints import paths_to, program_fingerprint, stored_fingerprint, values_in_hand
from popweb.server.places import Kind
from popweb.server.sending import file_response, is_file, not_modified, written

#: The day is part of a file's name, so by then it is of no use.
_SECONDS_KEPT = 25 * 3600
_TABLE_READ = re.compile(r'\b(?:FROM|JOIN)\s+"?(\w+)', re.IGNORECASE)

logger = logging.getLogger(__name__)


class _Interrupted(Exception):
    pass


def kept_file(
    request: HttpRequest,
    subject: Model,
    make: Callable[[], HttpResponseBase],
    standing: Callable[[], object] = tuple,
) -> HttpResponseBase:
    """The response of `make`, or the file that it gave before. Call it after checking access to `subject`.

    A file must depend only on the address, the language, the day, the office, `subject`, which is a dataset
    or a release, and its `standing`, which time alone may change; and never on who asks. `make` may be
    interrupted and called again.
    """
    work = work_of(request)
    if not work or not asks_for_a_file(request) or request.method not in ("GET", "HEAD") or work.ticket.kind:
        return make()

    def stop_if_heavy(counts: int, figures: int) -> None:
        if work.kind_of(counts, figures):
            raise _Interrupted

    path_now = partial(_path, request, subject, values_in_hand(subject), standing)
    # A small file is made at once. For a heavy one the fingerprint must be taken before anything is read.
    with suppress(_Interrupted), cost.reported_to(stop_if_heavy):
        return make()
    work.take(Kind.MEDIUM)
    while True:
        path = path_now()
        if response := not_modified(request, _etag(path)) or _opened(path):
            return response
        with suppress(_Interrupted):
            return _made(work, make, type(subject), path, path_now)


def _made(
    work: Work,
    make: Callable[[], HttpResponseBase],
    root: type[Model],
    path: Path,
    path_now: Callable[[], Path],
) -> HttpResponseBase:
    """It is kept only if it read no table that the fingerprint leaves out, and nothing changed meanwhile."""
    tables: set[str] = set()

    def note_tables(execute: Callable[..., Any], sql: str, *others: Any) -> Any:
        tables.update(_TABLE_READ.findall(sql))
        return execute(sql, *others)

    def expect(counts: int, figures: int) -> None:
        held = work.ticket.kind
        work.expect(counts, figures)
        # Another request may have made the file while this one waited.
        if work.ticket.kind != held and path.exists():
            raise _Interrupted

    with cost.reported_to(expect), connection.execute_wrapper(note_tables):
        response = make()
        if not is_file(response):
            return response
        file, headers = written(response), dict(response.headers)
    is_covered = tables <= {Office._meta.db_table, *(model._meta.db_table for model in paths_to(root))}
    if is_covered and path_now() == path:
        headers["ETag"] = _etag(path)
        try:
            _keep(path, file, headers)
        except (OSError, Refusal) as error:
            logger.warning("A file could not be kept in %s: %s", path.parent, error)
        file.seek(0)
    return file_response(file, headers)


def _path(request: HttpRequest, subject: Model, in_hand: list[Any], standing: Callable[[], object]) -> Path:
    """The first half of the name is for what was asked, and the second for what it is made from today."""
    asked = (request.build_absolute_uri(request.path), sorted(request.GET.lists()), get_language())
    state = (
        in_hand,
        standing(),
        stored_fingerprint(subject),
        values_in_hand(Office.current()),
        program_fingerprint(),
        settings.TIME_ZONE,
        timezone.localdate(),
    )
    halves = (hashlib.sha256(repr(half).encode()).hexdigest()[:32] for half in (asked, state))
    return settings.DATA_DIR / "kept" / f"{'-'.join(halves)}.file"


def _etag(path: Path) -> str:
    """Weak, since a workbook that is made again has another time in it."""
    return f'W/"{path.stem}"'


def _opened(path: Path) -> HttpResponseBase | None:
    """A kept file is a line of headers, and then the content. Its time is that of its last use."""
    try:
        os.utime(path)
        file = path.open("rb")
    except OSError:
        return None
    return file_response(file, json.loads(file.readline()))


def _keep(path: Path, content: IO[bytes], headers: dict[str, str]) -> None:
    first_line = f"{json.dumps(headers)}\n".encode()
    room = settings.KEPT_BYTES - len(first_line) - content.seek(0, os.SEEK_END)
    if room < 0:
        return
    path.parent.mkdir(mode=0o700, exist_ok=True)
    with FileLock(path.parent.with_suffix(".lock")):
        for left_by_a_killed_process in path.parent.glob("*.part"):
            left_by_a_killed_process.unlink()
        _make_room(path, room)
        with whole_file(path) as file:
            file.write(first_line)
            content.seek(0)
            shutil.copyfileobj(content, file, 2**23)


def _make_room(path: Path, room: int) -> None:
    """Leave `room` bytes of the files used last, without the earlier answers to the same request."""
    asked = path.name.partition("-")[0]
    files = {other: other.stat() for other in path.parent.glob("*.file")}
    for other, facts in sorted(files.items(), key=lambda item: -item[1].st_mtime_ns):
        is_useless = other.name.startswith(asked) or facts.st_mtime < time.time() - _SECONDS_KEPT
        if is_useless or facts.st_size > room:
            other.unlink()
        else:
            room -= facts.st_size
