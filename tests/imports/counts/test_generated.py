from popweb.imports import importing
from popweb.registry.models import Dataset
from tests.imports.counts.generated import Country, Layout, faults


def test_a_table_in_any_layout_is_read_rightly_or_asked_about(db, monkeypatch):
    asked = 0
    for seed in range(80):
        layout = Layout(country := Country(seed))
        monkeypatch.setattr(importing, "read_workbook", lambda *_file, layout=layout: layout.workbook())
        preview = importing.preview_file(dataset=Dataset(slug="new"), content=b"")
        if preview.plan and all(question.assumed for question in preview.report.questions):
            assert faults(country, preview.reading.tree) == [], (seed, str(layout))
        else:
            asked += 1
    assert asked <= 4
