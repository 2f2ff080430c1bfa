"""Writing Brazil's workbook to publish, against writing the plain one. The calculation is left out.

POPWEB_REAL_DATA=... python -m benchmarks.publication
"""

import os
import tempfile
import time
from functools import partial
from pathlib import Path

import django
from django.http import QueryDict

from benchmarks.common import best_time, verdict
from benchmarks.national import import_brazil

_REQUESTS = {
    "monthly, 1991-2022": "from=1991-09-01&to=2022-08-01&every=month",
    "yearly, 2000-2022": "from=2000-01-01&to=2022-08-01&at=mid",
    "one date": "dates=2020-07-01",
}


def ratios() -> list[float]:
    from popweb.exports.files import result_file
    from popweb.exports.publication import Publication
    from popweb.registry.models import Dataset
    from popweb.timeline.answer import compute_timeline
    from popweb.timeline.forms import TimelineForm

    found = []
    for label, query in _REQUESTS.items():
        form = TimelineForm(QueryDict(query))
        assert form.is_valid()
        result = compute_timeline(Dataset.objects.get(), form.request())
        writers = [partial(result_file, result, "xlsx", publication=each) for each in (None, Publication())]
        rounds = [[best_time(write, 1, time.process_time) for write in writers] for _ in range(4)]
        plain, published = map(min, zip(*rounds, strict=True))
        found.append(published / plain)
        print(
            f"{label}: {plain:.2f} s and {published:.2f} s; {found[-1]:.2f} times ({verdict(found[-1], 1.2)})"
        )
    return found


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        import_brazil(Path(name))
        os.environ.update(POPWEB_DATA_DIR=name, DATABASE_URL="", DJANGO_SETTINGS_MODULE="popweb.settings")
        django.setup()
        raise SystemExit(max(ratios()) > 1.2)


if __name__ == "__main__":
    main()
