"""The child process: a pickled (content, sheet) in, a pickled `Workbook`, `Files` or `Unreadable` out."""

import io
import re
import zipfile
from functools import partial

from popweb.tabular import limits
from popweb.tabular.apart import serve
from popweb.tabular.grid import Unreadable, Workbook
from popweb.tabular.workbooks.archives import Files, gunzip, unzip
from popweb.tabular.workbooks.html import read_html
from popweb.tabular.workbooks.ods import read_ods
from popweb.tabular.workbooks.xls import read_xls
from popweb.tabular.workbooks.xlsx import read_xlsx
from popweb.tabular.workbooks.xml_spreadsheet import NAMESPACE, read_xml_spreadsheet


def read(content: bytes | str, sheet: str) -> Workbook | Files:
    """A web page or XML comes as text, already decoded. An archive gives the files in it."""
    if isinstance(content, str):
        return _read_markup(content, sheet)
    if content.startswith(b"\x1f\x8b"):
        return gunzip(content)
    if not content.startswith(b"PK"):
        return read_xls(content, sheet)
    archive = zipfile.ZipFile(io.BytesIO(content))
    # zipfile never inflates a member past the size that it declares.
    if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
        raise Unreadable("unpacked", "")
    names = {name.lower() for name in archive.namelist()}
    if "content.xml" in names:
        styles = ["styles.xml"] if "styles.xml" in names else []
        return read_ods([partial(archive.open, name) for name in (*styles, "content.xml")], sheet)
    if names & {"[content_types].xml", "xl/workbook.xml"}:
        return read_xlsx(archive, sheet)
    return unzip(archive)


def _read_markup(text: str, sheet: str) -> Workbook:
    root = re.search(r"<(?:\w+:)?(\w+)[^<>]*", text)
    # The declaration names an encoding that no longer holds.
    xml = re.sub(r"^<\?xml[^>]*>", "", text.lstrip("\ufeff \t\r\n"))
    if root and root[1] == "Workbook" and NAMESPACE in root[0]:
        return read_xml_spreadsheet(xml.encode(), sheet)
    if root and root[1] == "document" and "opendocument" in root[0]:
        return read_ods([partial(io.BytesIO, xml.encode())], sheet)
    return read_html(text)


if __name__ == "__main__":
    serve(read)
