"""How pages and commands grow with the number of areas, on fictional countries.

python -m benchmarks.scale
"""

import os
import random
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import verdict
from benchmarks.processes import Cost, popweb

_CENSUSES = ("2000-06-30", "2010-06-30", "2020-06-30")


def import_country(folder: Path, areas: int) -> Cost:
    """Regions of 200 areas. One area in twenty leaves the one before it in 2004."""
    rng, counts, events = random.Random(0), ["code,name,parent_code,parent_name,date,population"], []
    for area in range(areas):
        people, is_new = rng.randint(500, 50_000), area % 20 == 1
        for date in _CENSUSES[is_new:]:
            people = round(people * rng.uniform(0.9, 1.3))
            counts.append(f"A{area},Area {area},R{area // 200},Region {area // 200},{date},{people}")
        events += [f"2004-03-01,segregation,A{area - 1},A{area}"] * is_new
    costs = []
    for name, lines in (("counts", counts), ("events", ["date,kind,from_code,to_code", *events])):
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        costs.append(popweb(folder, "import", folder / f"{name}.csv", "--dataset", f"n{areas}"))
    seconds, megabytes, elapsed = zip(*costs, strict=True)
    return Cost(sum(seconds), max(megabytes), sum(elapsed))


def commands() -> Iterator[bool]:
    costs = []
    for areas in (30_000, 300_000):
        with tempfile.TemporaryDirectory() as name:
            imported = import_country(Path(name), areas)
            costs.append(
                (imported, popweb(Path(name), "series", "--dataset", f"n{areas}", "--every", "year"))
            )
    for task, small, large in zip(("import", "yearly series"), *costs, strict=True):
        for unit, one, other in zip(("s", "MB"), small, large, strict=True):
            yield _report(f"{task}, 30,000 and 300,000 areas", one, other, unit, 12)


def pages() -> Iterator[bool]:
    with tempfile.TemporaryDirectory() as name:
        for areas in (1_000, 35_000):
            import_country(Path(name), areas)
        os.environ |= {
            "POPWEB_DATA_DIR": name,
            "DATABASE_URL": "",
            "DJANGO_SETTINGS_MODULE": "popweb.settings",
        }
        import django
        from django.test import Client

        django.setup()
        from popweb.registry.models import Dataset

        Dataset.objects.update(is_public=True)
        client = Client(headers={"host": "localhost"})

        def milliseconds(url: str) -> float:
            start = time.process_time()
            assert client.get(url).status_code == 200
            return 1000 * (time.process_time() - start)

        for page in (
            "areas/A21/",
            "series/?area=A21&every=month",
            "areas/R2/",
            "series/?area=R2&every=month",
        ):
            runs = [
                [milliseconds(f"/datasets/n{areas}/{page}") for areas in (1_000, 35_000)] for _ in range(9)
            ]
            small, large = map(min, zip(*runs, strict=True))
            yield _report(f"{page}, 1,000 and 35,000 areas", small, large, "ms", 2)


def _report(label: str, small: float, large: float, unit: str, limit: float) -> bool:
    ratio = large / small
    print(f"{label}: {small:.1f} and {large:.1f} {unit}, {ratio:.1f} times ({verdict(ratio, limit)})")
    return ratio <= limit


if __name__ == "__main__":
    met = [*pages(), *commands()]
    raise SystemExit(not all(met))
