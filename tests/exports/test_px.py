"""The code page, periods and provenance of a PC-Axis file."""

import datetime as dt
import os
import subprocess
from dataclasses import replace

import pytest
from django.utils import timezone
from pyaxis import pyaxis

from popweb.exports.files import result_file
from popweb.lib.errors import Refusal
from popweb.results.result import Note
from tests.exports.test_exchange import hostile  # noqa: F401
from tests.helpers import SEGREGATION, program, upload

ENCODINGS = {"px": "utf-8", "px-latin1": "iso-8859-1"}


@pytest.fixture
def download(client, owner, dataset, tmp_path):
    upload(dataset, *SEGREGATION)
    client.force_login(owner)

    def download(file_format="px", language="en", **options):
        query = {"format": file_format, **options}
        response = client.get("/datasets/test/series/", query, headers={"accept-language": language})
        assert response["Content-Type"] == f"text/plain; charset={ENCODINGS[file_format]}"
        (tmp_path / "a.px").write_bytes(response.getvalue())
        return tmp_path / "a.px"

    return download


def metadata(path, encoding="utf-8"):
    return pyaxis.parse(str(path), encoding=encoding)["METADATA"]


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_pyaxis_reads_the_same_table_in_the_code_page_that_each_file_names(download, language):
    files = [pyaxis.parse(str(download(name, language)), encoding=page) for name, page in ENCODINGS.items()]
    assert [file["METADATA"]["CODEPAGE"][0] for file in files] == list(ENCODINGS.values())
    assert files[0]["DATA"].equals(files[1]["DATA"])
    assert "001 Álamo" in set(files[1]["DATA"].iloc[:, 0])
    assert "<U+" not in str(files[1]["METADATA"])


@pytest.mark.parametrize(("file_format", "argument"), [("px-latin1", ""), ("px", ', encoding = "UTF-8"')])
def test_pxr_reads_the_accents_and_the_figures(download, file_format, argument):
    script = f"""
        if (!requireNamespace("pxR", quietly = TRUE)) quit(status = 9)
        suppressMessages(library(pxR))
        write.csv(as.data.frame(read.px("a.px"{argument})), row.names = FALSE, quote = FALSE)
    """
    done = subprocess.run(
        [program("Rscript"), "-e", script],
        cwd=download(file_format, "es", every="year", at="start").parent,
        env=os.environ | {"LC_ALL": "C.UTF-8"},
        capture_output=True,
    )
    if done.returncode == 9:
        pytest.skip("pxR is not installed")
    assert "2010-01-01,Población,001 Álamo,968" in done.stdout.decode().splitlines(), done.stderr


def test_a_name_that_latin1_lacks_is_refused(hostile):  # noqa: F811
    with pytest.raises(Refusal, match=r"東京都 Ωμέγα.*UTF-8"):
        result_file(hostile, "px-latin1")


def test_latin1_has_plain_marks_and_numbers_the_other_letters_of_a_note(hostile):  # noqa: F811
    rows = [hostile.rows[0]._replace(code="1", name="Sa\u0303o Joa\u0303o d\u2019Alian\u00e7a")]
    content = result_file(replace(hostile, rows=rows, notes=[Note("By", "Łódź")]), "px-latin1").content
    assert "1 São João d'Aliança".encode("latin-1") in content
    assert b"By: <U+0141>\xf3d<U+017A>" in content


@pytest.mark.parametrize(
    ("dates", "timeval"),
    [
        ("2001-06-30,2002-06-30", 'TLIST(A1),"2001","2002"'),
        ("2001-06-30,2001-12-31,2002-06-30", 'TLIST(H1),"20011","20012","20021"'),
        ("2001-07-01,2001-10-01,2002-01-01", 'TLIST(Q1),"20013","20014","20021"'),
        ("2001-12-31,2002-01-31,2002-02-28", 'TLIST(M1),"200112","200201","200202"'),
        ("2001-01-01,2002-01-01,2004-01-01", ""),
        ("2001-01-31,2001-02-01", ""),
        ("2001-01-01", ""),
    ],
)
def test_timeval_lists_the_periods_of_a_regular_series(download, dates, timeval):
    path = download(dates=dates)
    text = path.read_text("utf-8").replace("\n", "")
    assert text.partition('TIMEVAL("Date")=')[2].partition(";")[0] == timeval
    assert metadata(path)["CODES(Date)"] == dates.split(",")


@pytest.mark.parametrize("at", ["start", "mid", "end"])
@pytest.mark.parametrize(("every", "scale"), [("year", "A1"), ("quarter", "Q1"), ("month", "M1")])
def test_each_step_has_its_scale(download, every, scale, at):
    assert f"TLIST({scale})" in download(every=every, at=at).read_text("utf-8")


def test_it_names_its_source_and_its_day(download):
    before = timezone.localdate()
    meta = metadata(download())
    assert "census (" in meta["SOURCE"][0]
    updated = dt.datetime.strptime(meta["LAST-UPDATED(Population)"][0], "%Y%m%d %H:%M")
    assert before <= updated.date() <= timezone.localdate()
