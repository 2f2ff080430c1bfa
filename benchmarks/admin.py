"""Admin pages with 35,000 areas against the same pages with 1,000. The data is fictional.

python -m benchmarks.admin
"""

import os
import sys
import tempfile
import time
import tracemalloc
from typing import Any

import django
from django.db import connection

from benchmarks.common import verdict

SMALL, LARGE = 1_000, 35_000
YEARS = (2000, 2010, 2020)
#: For 35 times the rows.
MOST_SLOWDOWN = 3
REPEATS = 9


def build(size: int) -> Any:
    """A dataset of `size` towns in 25 regions, with a boundary change for every twentieth, and its owner."""
    from django.contrib.auth.models import User

    from popweb.imports.importing import import_file
    from popweb.registry.actions import create_dataset

    owner = User.objects.create_user(f"owner-{size}")
    dataset = create_dataset(user=owner, slug=f"towns-{size}", name=f"{size} fictional towns")
    counts = ["code,name,parent_code,parent_name,date,population"] + [
        f"T{town:05},São Tomé {town},R{town % 25},Region {town % 25},{year}-07-01,{town + year}"
        for town in range(size)
        for year in YEARS
    ]
    events = ["date,kind,from_code,to_code"]
    events += [f"2005,transfer,T{town:05},T{town + 1:05}" for town in range(0, size, 20)]
    for name, lines in (("counts.csv", counts), ("events.csv", events)):
        import_file(dataset=dataset, user=owner, file_name=name, content="\n".join(lines).encode())
    return dataset


def pages(dataset: Any) -> dict[str, str]:
    """Each address shows as many rows at one size as at the other."""
    area = dataset.areas.get(code="T00500")
    count, start = area.counts.first(), "/admin/registry"
    suggest = "/admin/autocomplete/?app_label=registry&model_name=count&field_name=area"
    return {
        "list of areas": f"{start}/area/",
        "search of areas": f"{start}/area/?q=tome+T00500",
        "list of counts": f"{start}/count/",
        "search of counts": f"{start}/count/?q=tome+T00500",
        "an area's counts": f"{start}/count/?area={area.pk}",
        "list of changes": f"{start}/event/",
        "search of changes": f"{start}/event/?q=tome+T00500",
        "area form": f"{start}/area/{area.pk}/change/",
        "count form": f"{start}/count/{count.pk}/change/",
        "history of a count": f"{start}/count/{count.pk}/history/",
        "autocomplete": f"{suggest}&term=tome+50",
    }


class Site:
    """One dataset in a database file of its own, and its owner's browser."""

    def __init__(self, folder: str, size: int) -> None:
        from django.test import Client

        from popweb.server.database import prepare_database

        self.file = os.path.join(folder, f"{size}.sqlite3")
        self.connect()
        prepare_database()
        self.dataset = build(size)
        self.pages = pages(self.dataset)
        self.client = Client(headers={"host": "localhost"})
        self.client.force_login(self.dataset.memberships.get().user)

    def connect(self) -> None:
        connection.close()
        connection.settings_dict["NAME"] = self.file

    def seconds(self, address: str, form: dict[str, str] | None = None) -> float:
        """Processor time, which other work on the machine disturbs least. SQLite runs in this process."""
        self.connect()
        if form:
            form = form | {"_opened": self.client.get(address).context_data["check"].token}
        start = time.process_time()
        response = self.client.post(address, form) if form else self.client.get(address)
        assert response.status_code == (302 if form else 200), address
        return time.process_time() - start


def compare(small: Site, large: Site) -> bool:
    """Print each page's best time at both sizes, taken in turns. Gives whether any missed the target."""
    print(f"{'':20}{SMALL:>9,}{LARGE:>9,}")
    missed = False
    for name in small.pages:
        turns = [[site.seconds(site.pages[name]) for site in (small, large)] for _ in range(REPEATS)]
        few, many = map(min, zip(*turns, strict=True))
        times = f"{few * 1000:6.0f} ms{many * 1000:6.0f} ms"
        print(f"{name:20}{times}  {many / few:4.1f} times, {verdict(many / few, MOST_SLOWDOWN)}")
        missed |= many / few > MOST_SLOWDOWN
    return missed


def delete(site: Site) -> None:
    address = f"/admin/registry/dataset/{site.dataset.pk}/delete/"
    asking = site.seconds(address)
    tracemalloc.start()
    deleting = site.seconds(address, {"post": "yes"})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"Deleting {site.dataset.name}: {asking:.2f} s to ask, {deleting:.2f} s to delete, "
        f"{peak / 1e6:.1f} MB of Python memory"
    )


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(POPWEB_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="popweb.settings", DATABASE_URL="")
        django.setup()
        small, large = Site(folder, SMALL), Site(folder, LARGE)
        missed = compare(small, large)
        delete(small)
        delete(large)
        connection.close()
    return missed


if __name__ == "__main__":
    sys.exit(main())
