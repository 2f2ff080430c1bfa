import io

import openpyxl
import pytest
from django.urls import reverse

from tests.imports import stored
from tests.imports.files import COUNTS

pytestmark = pytest.mark.usefixtures("workbooks_in_this_process")


def download(analyst, route, detail, language="en", **query):
    url = reverse(route, args=[analyst.dataset.slug, detail])
    return analyst.client.get(url, query, headers={"Accept-Language": language})


@pytest.mark.parametrize("language", ["en", "es", "pt-br"])
def test_the_templates_import_once_they_are_filled_in(analyst, dataset, load, language):
    counts = [
        ["01", "Norte", "0", "País", "2005-06-30", "120"],
        ["02", "Sur", "0", "País", "2005-06-30", "8"],
    ]
    events = [["2004", "transfer", "01", "02", "Norte", "Sur", "5", "Ley 1"]]
    for kind, rows in (("counts", counts), ("events", events)):
        book = openpyxl.load_workbook(io.BytesIO(download(analyst, "template", kind, language).content))
        for row in rows:
            book.worksheets[0].append(row)
        book.save(content := io.BytesIO())
        assert load(content.getvalue()).report.warnings() == []

        header = download(analyst, "template", kind, language, format="csv").content
        assert load(header + "".join(",".join(row) + "\n" for row in rows).encode()).upload is None
    assert stored.parents(dataset) == {"0": None, "01": "0", "02": "0"}
    assert stored.counts(dataset) == {("01", "2005-06-30"): 120, ("02", "2005-06-30"): 8}
    assert stored.events(dataset) == [("2004", "transfer", "01", "02", 5, "Ley 1")]


@pytest.mark.parametrize("file_format", ["xlsx", "csv"])
def test_an_empty_template_says_to_fill_it_in(analyst, file_format):
    template = download(analyst, "template", "counts", format=file_format).content
    assert "has a header but no rows" in analyst.upload(template)


def test_an_export_has_the_rows_of_its_source(analyst, load):
    load(COUNTS)
    load(COUNTS.replace("7406", "7000"), source="Old release")
    response = download(analyst, "export", "counts", source="Old release")
    assert "05003,La Peña,05,Montaña,2005-06-30,7000" in response.text
    assert response["Content-Disposition"] == 'attachment; filename="test-old-release-counts.csv"'


def test_what_cannot_be_exported_is_refused(analyst):
    assert download(analyst, "export", "counts", source="nope").status_code == 400
    assert download(analyst, "export", "counts", format="pdf").status_code == 404
    assert download(analyst, "export", "recipes").status_code == 404


def test_the_original_file_is_kept(analyst, load):
    content = COUNTS.encode("cp1252")
    assert download(analyst, "import-file", load(content).upload.pk).content == content
