"""The child process: a pickled (content, sheet) in, a pickled `Workbook` or `Unreadable` out."""

import gc
import io
import pickle
import sys
import warnings
import zipfile
from contextlib import suppress

from popweb.tabular import limits
from popweb.tabular.grid import Unreadable, Workbook


def read(content: bytes, sheet: str) -> Workbook:
    if not content.startswith(b"PK"):
        from popweb.tabular.workbooks.xls import read_xls

        return read_xls(content, sheet)
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never inflates a member past the size that it declares.
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise Unreadable("unpacked", "")
    if "content.xml" in archive.namelist():
        from popweb.tabular.workbooks.ods import read_ods

        return read_ods(archive, sheet)
    if "xl/workbook.xml" in archive.namelist():
        from popweb.tabular.workbooks.xlsx import read_xlsx

        return read_xlsx(content, archive, sheet)
    raise Unreadable("format", "")


def main() -> None:
    if sys.platform != "win32":
        import resource

        # macOS refuses this limit, and so does a system that has set a lower one.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (limits.READ_MEMORY_BYTES, limits.READ_MEMORY_BYTES))
    # Nearly all that is made here is kept to the end, so looking for garbage only costs time.
    gc.disable()
    warnings.simplefilter("ignore")
    result: Workbook | Unreadable
    try:
        result = read(*pickle.load(sys.stdin.buffer))
    except Unreadable as problem:
        result = problem
    except MemoryError:
        result = Unreadable("effort", "")
    except Exception:  # A damaged file can fail anywhere in the libraries, with any type of error.
        result = Unreadable("damaged", "")
    pickle.dump(result, sys.stdout.buffer)


if __name__ == "__main__":
    main()
