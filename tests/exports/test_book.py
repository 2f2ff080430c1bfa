import datetime as dt
import io
import itertools
import threading
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from popweb.exports import array_text, zip_file
from popweb.exports.book import new_book
from popweb.lib import progress
from popweb.lib.errors import Refusal
from popweb.results.tables import Column, Kind, Mark, Run, Table
from tests.helpers import open_workbook

VALUES = np.where(np.arange(110 * 30).reshape(110, 30) % 7, np.arange(110 * 30).reshape(110, 30) / 8, np.nan)
NOTED = VALUES % 3 == 0


@pytest.fixture(autouse=True)
def many_pieces(monkeypatch):
    monkeypatch.setattr(array_text, "BLOCK", 100)


def write_grid(content, rows=None):
    columns = [Column("Code", Kind.CODE), *(Column(f"Day {day}", Kind.DECIMAL) for day in range(30))]
    runs = [[f"{row:03}", Run(VALUES[row], NOTED[row], Mark(row % 2))] for row in range(len(VALUES))]
    with new_book(content, "Fictional") as book:
        book.add_table(Table("Figures", "Fictional", "", columns, rows(runs) if rows else runs))


def test_each_number_of_a_run_is_at_its_address_in_its_style():
    write_grid(content := io.BytesIO())
    sheet = open_workbook(content.getvalue())["Figures"]
    for (row, column), value in np.ndenumerate(VALUES):
        cell = sheet.cell(row + 5, column + 2)
        if np.isnan(value):
            assert cell.value is None
        else:
            assert (cell.value, cell.number_format) == (value, "#,##0.00")
            assert (cell.font.bold, cell.font.italic) == (row % 2 == 1, NOTED[row, column])
    assert openpyxl.load_workbook(content, read_only=True)["Figures"].calculate_dimension() == "A1:AE114"


def test_records_keep_their_types_and_text_stays_text():
    words = ["=1+1", " a & <b> ", "<r>x</r>", "bell\a\r", "_x0041_", "\uffff"]
    others = [
        1.5,
        -3,
        dt.datetime(2020, 2, 29, 6, 30),
        None,
        float("inf"),
        dt.date(1900, 3, 1),
        dt.date(1899, 1, 1),
    ]
    with new_book(content := io.BytesIO(), "Fictional") as book:
        book.add_records("Data", ["a"], [words, [], others, ["😀" * 20_000]])
    rows = list(open_workbook(content.getvalue())["Data"].values)
    assert [unescape(text) for text in rows[1][:6]] == words
    assert rows[3] == (*others[:4], None, dt.datetime(1900, 3, 1), "1899-01-01")
    assert rows[4][0] == "😀" * 16_383 + "…"


def test_pieces_join_into_a_member_with_the_right_checksum():
    parts = [b"", b"a", np.random.default_rng(1).bytes(70_001), b"", b"\0" * 300_000]
    zip_file.write_zip(content := io.BytesIO(), {"all": list(map(zip_file.deflate, parts)), "none": []})
    with zipfile.ZipFile(content) as archive:
        assert (archive.read("all"), archive.read("none")) == (b"".join(parts), b"")


def deflating_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("deflate")]


@pytest.mark.parametrize("failing", [0, 12, 27])
def test_an_error_in_a_thread_is_raised_and_nothing_is_written(monkeypatch, failing):
    deflate, calls = zip_file.deflate, itertools.count()

    def fail_once(data):
        if threading.current_thread() in deflating_threads() and next(calls) == failing:
            raise MemoryError
        return deflate(data)

    monkeypatch.setattr(zip_file, "deflate", fail_once)
    with pytest.raises(MemoryError):
        write_grid(content := io.BytesIO())
    assert (content.getvalue(), deflating_threads()) == (b"", [])


def test_a_cancel_is_noticed_within_a_sheet_and_ends_the_threads():
    watched = progress.Progress()

    def cancel_halfway(runs):
        for done, run in enumerate(progress.track(runs)):
            watched.cancelled = done == 55
            yield run

    with progress.watch(watched), pytest.raises(progress.Cancelled):
        write_grid(content := io.BytesIO(), cancel_halfway)
    assert (watched.fraction, content.getvalue(), deflating_threads()) == (0.5, b"", [])


def test_a_sheet_too_large_for_a_zip_file_is_refused(monkeypatch):
    monkeypatch.setattr(zip_file, "MOST_BYTES", 10_000)
    with pytest.raises(Refusal, match="more than a worksheet can hold"):
        write_grid(io.BytesIO())
