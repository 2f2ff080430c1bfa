import csv

from django.core.management import call_command


def figures(path):
    with path.open(encoding="utf-8-sig") as file:
        return sorted((row["code"], row["date"], row["population"]) for row in csv.DictReader(file))


def test_colombias_counts_come_back_as_they_went_in(db, real_data, tmp_path):
    original, exported = real_data / "data/colombia_municipalities.csv", tmp_path / "counts.csv"
    call_command("import", str(original), "--dataset", "colombia")
    call_command("export", "--dataset", "colombia", "--output", str(exported))
    assert figures(exported) == figures(original)
