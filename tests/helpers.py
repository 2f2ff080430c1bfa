"""Small datasets, commands and spreadsheets for the tests."""

import csv
import io
import os
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from django.core.management import call_command
from openpyxl.utils import coordinate_to_tuple

from popweb.demo.datasets import load_demo
from popweb.imports.importing import import_file
from tests.replay import once

COUNTS = "code,name,parent_code,parent_name,date,population\n"
EVENTS = "date,kind,from_code,to_code,population\n"

#: Fictional. Bravo leaves Álamo in 2005; together they grow from 1,000 to 1,210, and Cerro from 400 to 900.
SEGREGATION = (
    COUNTS
    + """001,Álamo,N,Norte,2000-01-01,1000
001,Álamo,N,Norte,2010-01-01,968
002,Bravo,N,Norte,2010-01-01,242
003,Cerro,S,Sur,2000-01-01,400
003,Cerro,S,Sur,2010-01-01,900
""",
    EVENTS + "2005-01-01,segregation,001,002,\n",
)


def upload(dataset, *texts, source="census"):
    """To set a test up: the importer may not run. To test the importer, use the fixture `load`."""

    def fill():
        for text in texts:
            import_file(
                dataset=dataset, user=None, file_name="test.csv", content=text.encode(), source=source
            )

    if dataset.areas.exists() or dataset.sources.exists():
        fill()
    else:
        once((dataset.pk, dataset.name, source, texts), fill)
    return dataset


def add_demo():
    """The datasets of `popweb serve --demo`, in a database that has none of them."""
    once("demo", load_demo)


def upload_real(dataset, folder, *names, source="census"):
    return upload(
        dataset, *((folder / "data" / f"{name}.csv").read_text("utf-8") for name in names), source=source
    )


def run(command, *arguments, dataset="test"):
    """The rows that a command writes, and its standard error."""
    output, errors = io.StringIO(), io.StringIO()
    call_command(command, "--dataset", dataset, *map(str, arguments), stdout=output, stderr=errors)
    return list(csv.DictReader(io.StringIO(output.getvalue()))), errors.getvalue()


def figures(rows, column="population", kind=int):
    return {(row["code"], row["date"]): kind(row[column]) for row in rows}


def check_addresses(content):
    """openpyxl counts along where a cell or a row has no address, but R's openxlsx takes it as missing."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/sheet")]
    for sheet in sheets:
        line = 0
        for row in ElementTree.fromstring(sheet).iterfind("{*}sheetData/{*}row"):
            assert int(row.attrib["r"]) > line
            line, column = int(row.attrib["r"]), 0
            for cell in row:
                address = coordinate_to_tuple(cell.attrib["r"])
                assert address[0] == line
                assert address[1] > column
                column = address[1]


def open_workbook(content, values=True):
    check_addresses(content)
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def body(sheet):
    """The rows under a sheet's header."""
    return [list(row) for row in sheet.iter_rows(min_row=5, values_only=True)]


def program(*names):
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip(f"{names[0]} is not installed")
    return path


def libreoffice(*arguments, folder):
    """Run it in a folder. Its profile takes a while to make, so the tests share one."""
    profile = f"-env:UserInstallation={Path(os.environ['POPWEB_DATA_DIR'], 'libreoffice').as_uri()}"
    command = [program("soffice", "libreoffice"), profile, "--headless", *arguments]
    # Without this, glibc returns the memory of each workbook and has it cleared again for the next.
    environment = os.environ | {"MALLOC_TRIM_THRESHOLD_": str(2**30), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, timeout=600)


def opened(page):
    """The hidden field in which a page's form carries the version that it was opened on."""
    return dict(re.findall(r'name="(_opened)" value="([^"]*)"', page.text))


def submit(client, address, form=(), **options):
    """Open a form and send it, as a browser does."""
    return client.post(address, opened(client.get(address)) | dict(form), **options)
