import errno
import os
import re
import stat
from pathlib import Path

import pytest

from popweb.lib.errors import Refusal
from popweb.lib.files import whole_file


def write(path, failure=None, **options):
    with whole_file(path, **options) as stream:
        stream.write(b"new")
        if failure:
            raise failure


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_bytes(b"old")
    return tmp_path / "old.csv"


def test_a_full_disk_leaves_the_old_file_and_nothing_else(old):
    with pytest.raises(Refusal, match=r"old\.csv: the disk is full"):
        write(old, OSError(errno.ENOSPC, "No space left on device"))
    assert (list(old.parent.iterdir()), old.read_bytes()) == ([old], b"old")


def test_an_interruption_leaves_no_new_file(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "new.csv", KeyboardInterrupt())
    assert list(tmp_path.iterdir()) == []


def test_a_link_and_the_permissions_outlast_the_file(old):
    old.chmod(0o640)
    link = old.with_name("link.csv")
    link.symlink_to(old.name)
    with pytest.raises(Refusal):
        write(link, OSError(errno.ENOSPC, ""))
    assert old.read_bytes() == b"old"
    write(link)
    assert (link.is_symlink(), old.read_bytes(), stat.S_IMODE(old.stat().st_mode)) == (True, b"new", 0o640)


def test_a_new_file_has_the_usual_permissions_unless_it_is_private(old):
    write(usual := old.with_name("u" * 255))
    write(private := old.with_name("private"), private=True)
    assert (usual.stat().st_mode, stat.S_IMODE(private.stat().st_mode)) == (old.stat().st_mode, 0o600)


def test_a_pipe_and_an_open_stream_are_written_directly(old):
    os.mkfifo(pipe := old.with_name("pipe"))
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write(pipe)
        assert reader.read() == b"new"
    with old.open("ab") as appending:
        write(Path(f"/dev/fd/{appending.fileno()}"))
    assert old.read_bytes() == b"oldnew"


def test_no_other_module_writes_a_file():
    writes = re.compile(r"""\.write_(bytes|text)\(|mkstemp|(?<!archive\.)\bopen\([^)]*["'][wax]b?["']""")
    sources = (Path(__file__).parents[2] / "popweb").rglob("*.py")
    assert [path.name for path in sources if writes.search(path.read_text("utf-8"))] == ["files.py"]
