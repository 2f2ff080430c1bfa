"""The child process that opens a Stata or SPSS file."""

import io
from typing import Any

import pyreadstat

from popweb.tabular.apart import serve


def read(content: bytes, file_format: str, encoding: str, as_stored: bool) -> Any:
    """Its data frame, and pyreadstat's description of it."""
    reader = pyreadstat.read_dta if file_format == "dta" else pyreadstat.read_sav
    return reader(
        io.BytesIO(content),
        encoding=encoding or None,
        user_missing=as_stored or file_format == "sav",
        disable_datetime_conversion=as_stored,
    )


if __name__ == "__main__":
    serve(read)
