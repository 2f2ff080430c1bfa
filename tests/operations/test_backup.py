import hashlib
import json
import zipfile
from pathlib import Path

import pytest

from popweb.backup.restoring import restore
from popweb.backup.saving import back_up
from popweb.lib.errors import Refusal

BACKUP = Path(__file__).with_name("released.zip")


def altered(folder, *, counts=lambda text: text, checksum=True, **stated):
    with zipfile.ZipFile(BACKUP) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["manifest.json"]) | stated
    members["registry_count.jsonl"] = counts(members["registry_count.jsonl"])
    for table in manifest["tables"] if checksum else []:
        table["sha256"] = hashlib.sha256(members[f"{table['name']}.jsonl"]).hexdigest()
    with zipfile.ZipFile(folder / "altered.zip", "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return folder / "altered.zip"


def test_everything_goes_to_postgresql_and_back(released, on_postgres, tmp_path):
    there, back = tmp_path / "there.zip", tmp_path / "back.zip"
    original = released.call("enrich_and_back_up", there)
    kinds = ["releases.Part", "maps.Outline", "api.Token", "registry.HistoricalCount", "auth.User_groups"]
    assert all(original[kind] for kind in kinds)
    assert there.stat().st_mode & 0o077 == 0

    on_postgres.run("restore", there)
    assert on_postgres.call("back_up_while_others_write", back) == original

    # Group 2 was deleted before the first backup, and its id is not given out again.
    assert released.call("restore_and_take_an_id", back) == (original, 3)


@pytest.mark.parametrize("database", ["released", "on_postgres"])
def test_a_restore_that_fails_at_the_end_changes_nothing(request, database, tmp_path):
    site = request.getfixturevalue(database)
    orphan = altered(tmp_path, counts=lambda text: text + b'[99,"",5,777,1,null]\n')
    before, unasked, failed, after = site.call("fail_to_restore", BACKUP, orphan)
    assert "add --replace" in unasked
    assert "nothing was changed" in failed
    assert "777" in failed
    assert after == before
    assert len(after["registry.Count"]) == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"counts": lambda text: text.replace(b"968", b"969"), "checksum": False}, "is damaged"),
        ({"migrations": []}, "is damaged"),
        ({"format": 2, "version": "9.0"}, r"newer popweb \(9.0\)"),
        ({"migrations": [["registry", "9999_future"]]}, "newer popweb"),
    ],
)
def test_an_altered_or_newer_file_is_refused_before_the_database_is_opened(tmp_path, change, message):
    with pytest.raises(Refusal, match=message):
        restore(altered(tmp_path, **change), replace=True)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-200], lambda data: data[:2000] + bytes(300) + data[2300:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_refused(tmp_path, damage):
    (tmp_path / "damaged.zip").write_bytes(damage(BACKUP.read_bytes()))
    with pytest.raises(Refusal, match=r"damaged\.zip is damaged"):
        restore(tmp_path / "damaged.zip", replace=True)


def test_a_path_that_cannot_be_used_is_named(tmp_path):
    with pytest.raises(Refusal, match=r"Cannot read .*absent\.zip"):
        restore(tmp_path / "absent.zip", replace=False)
    with pytest.raises(Refusal, match=r"Cannot write .*new\.zip"):
        back_up(tmp_path / "absent" / "new.zip")
    with pytest.raises(Refusal, match="already exists"):
        back_up(altered(tmp_path))


def test_an_empty_database_gives_no_backup(on_postgres, tmp_path):
    refused = on_postgres.attempt("backup", tmp_path / "new.zip")
    assert refused.returncode == 1
    assert "no popweb database" in refused.stderr
    assert list(tmp_path.iterdir()) == []
