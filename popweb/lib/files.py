"""Writing a file whole or not at all, and recognising a full disk."""

import errno
import os
import re
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal

#: Names for a stream that the process already has open, whatever lies behind it.
_OPEN_STREAM = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+")
#: SQLite's names and PostgreSQL's code. SQLite reports a lack of room for its shared index as an I/O error.
_DATABASE_FULL = {"SQLITE_FULL", "SQLITE_IOERR_SHMSIZE", "53100"}


@contextmanager
def whole_file(path: Path, *, private: bool = False) -> Iterator[IO[bytes]]:
    """A stream whose bytes take the place of `path` once they are all on the disk. Every file is written so.

    A file that exists keeps its permissions, and a symbolic link keeps leading to it. A device or a pipe is
    written directly. A new `private` file is readable by its owner alone.
    """
    try:
        if _OPEN_STREAM.fullmatch(path.as_posix()) or (path.exists() and not path.is_file()):
            with path.open("ab") as stream:
                yield stream
        else:
            with replacing(Path(os.path.realpath(path)), private) as stream:
                yield stream
    except OSError as error:
        message = _("Cannot write %(path)s: %(reason)s.")
        raise Refusal(message % {"path": path, "reason": _reason(error)}) from None


def unreadable(path: Path, error: OSError) -> Refusal:
    return Refusal(_("Cannot read %(path)s: %(reason)s.") % {"path": path, "reason": _reason(error)})


def _reason(error: OSError) -> str | None:
    """The system's own words are in English, so the usual ones are translated."""
    if is_disk_full(error):
        return _("the disk is full. Free some space and try again")
    usual: dict[int | None, str] = {
        errno.ENOENT: _("No such file or directory"),
        errno.EACCES: _("Permission denied"),
        errno.EISDIR: _("Is a directory"),
        errno.ENOTDIR: _("Not a directory"),
    }
    return usual.get(error.errno, error.strerror)


@contextmanager
def replacing(path: Path, private: bool) -> Iterator[IO[bytes]]:
    """`whole_file` without its wording of errors, which cannot be translated while the settings load."""
    old = path.stat() if os.path.lexists(path) else None
    if old and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = path.with_name(f".popweb-{secrets.token_hex(8)}.part")
    mode = 0o600 if private or old else 0o666
    try:
        with open(draft, "xb", 2**18, opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old:
            _inherit(draft, old)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _inherit(path: Path, old: os.stat_result) -> None:
    """As far as the system allows: only root gives a file away, and some disks keep no permissions."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def is_disk_full(error: BaseException | None) -> bool:
    """Whether an error, or one that led to it, is a lack of room for a file or for the database."""
    return is_database_full(error) or any(
        isinstance(cause, OSError)
        and (cause.errno in (errno.ENOSPC, errno.EDQUOT) or "No usable temporary directory" in str(cause))
        for cause in _causes(error)
    )


def is_database_full(error: BaseException | None) -> bool:
    return any(
        getattr(cause, name, None) in _DATABASE_FULL
        for cause in _causes(error)
        for name in ("sqlite_errorname", "sqlstate")
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__context__
