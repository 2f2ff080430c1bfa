import gzip

import pytest

from popweb.lib.errors import Refusal
from popweb.tabular import limits
from popweb.tabular.readers import read_workbook
from tests.imports.files import COUNTS, EVENTS, workbook, zipped

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")
TEXT = COUNTS.encode("cp1252")


@pytest.mark.parametrize("content", [TEXT, workbook([["Alba", 5]])], ids=["text", "workbook"])
def test_a_packed_file_is_read_as_itself(content):
    clutter = {"README.txt": "Read me", "__MACOSX/data/._table.csv": b"\0\5", "notes.pdf": "%PDF"}
    for packed in (gzip.compress(content), zipped({"data/table.csv": content} | clutter)):
        assert read_workbook(packed) == read_workbook(content)


def test_each_text_file_of_an_archive_is_a_sheet():
    content = zipped({"counts.csv": TEXT, "more/events.csv": EVENTS})
    book = read_workbook(content, "counts")
    assert book.sheet_names == ["counts", "events"]
    assert [sheet.rows for sheet in book.sheets] == [read_workbook(TEXT).sheets[0].rows]


def test_the_sheets_of_zipped_workbooks_are_named_after_their_files():
    content = zipped(
        {"north.xlsx": workbook({"Data": [[1]], "Notes": [[2]]}), "south.xls": workbook([[3]], "xls")}
    )
    assert read_workbook(content).sheet_names == ["north Data", "north Notes", "south"]
    for wanted, read in (("data", {"north": [[1]], "south": [[3]]}), ("north Notes", {"north Notes": [[2]]})):
        assert {sheet.name: sheet.rows for sheet in read_workbook(content, wanted).sheets} == read


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"1,2\n" * 9000), "is larger than"),
        (zipped({"a.csv": "1,2\n" * 5000, "b.csv": "1,2\n" * 5000}), "is larger than"),
        (zipped({f"{n}.csv": "1,2" for n in range(101)}), "more than 100 tables"),
        (zipped({"a.csv": TEXT, "b.csv": "Alba,\5"}), "b: Line 1 holds a character"),
        (gzip.compress(gzip.compress(TEXT)), "Unpack it"),
    ],
    ids=range(5),
)
def test_what_an_archive_holds_is_within_the_limits_and_readable(monkeypatch, content, cause):
    monkeypatch.setattr(limits, "FILE_BYTES", 30_000)
    with pytest.raises(Refusal, match=cause):
        read_workbook(content)
