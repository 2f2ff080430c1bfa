import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from tests.helpers import run
from tests.maps.files import squares


def test_boundaries_are_recognised_checked_imported_and_exported(split, tmp_path):
    file = tmp_path / "outlines.txt"
    file.write_bytes(squares("001", "002", "999"))
    _, report = run("import", file, "--dry-run")
    assert "Shapes with no area: 999." in report
    assert "Areas with no shape: Cerro (003)." in report
    assert not split.outlines.exists()
    run("import", file)

    file.write_bytes(squares("001", y=5))
    with pytest.raises(CommandError, match=r"outlines\.txt: --replace"):
        run("import", file, "--kind", "boundaries")
    run("import", file, "--replace", "--code-property", "code")

    output = io.StringIO()
    call_command("export", "--dataset=test", "--kind=boundaries", stdout=output)
    features = json.loads(output.getvalue())["features"]
    assert {own["id"]: own["geometry"]["coordinates"][0][0][0][1] for own in features} == {"001": 5, "002": 0}
    run("export", "--kind", "boundaries", "--output", file)
    assert "Outlines: 2." in run("import", file)[1]


def test_the_upload_page_takes_a_map_too(client, split, editor):
    client.force_login(editor)
    response = client.post(
        "/datasets/test/upload/", {"file": SimpleUploadedFile("a.geojson", squares("001"))}
    )
    assert response.url == "/datasets/test/map/preview/"
