"""Load on a server that this starts on loopback.

python -m benchmarks.load [imports] [downloads] [sqlite] [postgresql] [waitress] [gunicorn]

imports: twenty signed-in clients for a minute, during imports, under waitress.
downloads: the health check and the home page during twelve national monthly downloads.
"""

import itertools
import random
import statistics
import sys
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import partial
from http.client import HTTPConnection
from urllib.parse import urlsplit

from benchmarks.common import verdict
from tests.jobs.site import HAS_POSTGRESQL, Site, Visitor, country, running_site

CLIENTS, SECONDS, MOST_REQUESTS_EACH = 20, 60, 500
#: Each file makes a dataset of its own, and they follow one another until the minute is up.
_AREAS, _TARGETS = 30_000, [f"new-{number}" for number in range(20)]
_ADDRESSES = [
    "/",
    "/jobs/",
    "/datasets/old/",
    "/datasets/old/areas/A21/",
    "/datasets/old/series/?area=R1&every=month",
    "/datasets/old/series/?format=csv",
    "/datasets/old/series/?area=R1&format=xlsx",
    "/datasets/new-0/areas/",
    "/datasets/new-0/upload/",
]
MOST_SECONDS = 5
_SERVERS = {"waitress": Site.start, "gunicorn": Site.start_gunicorn}
#: As large as Brazil: 5,600 areas at 372 month ends. Each `copy` is a file of its own to the server.
_NATIONAL = "/datasets/nation/series/?every=month&format=csv&copy="


def browse(visitor: Visitor, seed: int, deadline: float) -> list[tuple[int, float]]:
    """The status and seconds of each request. One in ten uploads a small file, which is a write."""
    rng, answers = random.Random(seed), []
    while (start := time.monotonic()) < deadline and len(answers) < MOST_REQUESTS_EACH:
        address = rng.choice([*_ADDRESSES, None])
        page = visitor.go(address) if address else visitor.preview("old", country(3))
        answers.append((page.status, time.monotonic() - start))
    return answers


def during_imports(database: str) -> int:
    """The number of requests that failed."""
    with running_site(database, ["old", *_TARGETS]) as site, ThreadPoolExecutor(CLIENTS) as pool:
        editor, content = Visitor(site, "ana"), country(_AREAS)
        editor.confirm(editor.preview("old", country(1_000)))
        visitors = list(pool.map(lambda _: Visitor(site, "bruno"), range(CLIENTS)))
        previews = (editor.preview(slug, content) for slug in _TARGETS)
        first, deadline, imports = next(previews), time.monotonic() + SECONDS, 0
        clients = [pool.submit(browse, visitor, seed, deadline) for seed, visitor in enumerate(visitors)]
        for preview in itertools.chain([first], previews):
            assert "was imported" in editor.outcome(editor.confirm(preview), 300).text
            imports += 1
            if time.monotonic() > deadline:
                break
        statuses, seconds = zip(*(answer for client in clients for answer in client.result()), strict=True)
    failed = sum(status != 200 for status in statuses)
    print(
        f"{database}: {len(statuses)} requests during {imports} imports of {_AREAS:,} areas; "
        f"median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s; "
        f"{failed} failed ({verdict(failed, 0)})"
    )
    return failed


def start_with_a_nation(server: str, site: Site) -> None:
    """As if behind a proxy, so that one machine can be many clients."""
    counts = site.folder / "nation.csv"
    counts.write_text(
        "code,name,parent_code,parent_name,date,population\n"
        + "".join(
            f"A{area},Fictional {area},R{area // 200},Region {area // 200},{year}-08-01,{area + 9 * year}\n"
            for area in range(5_600)
            for year in (1991, 2000, 2010, 2022)
        )
    )
    assert site.run("import", str(counts), "--dataset", "nation") == 0
    publish = "from popweb.registry.models import Dataset; Dataset.objects.update(is_public=True)"
    assert site.run("shell", "--no-imports", "-c", publish) == 0
    site.environment["POPWEB_PROXIES"] = "1"
    _SERVERS[server](site)


def ask(site: Site, address: str, client: int) -> HTTPConnection:
    """Send a request, and read nothing."""
    link = HTTPConnection(urlsplit(site.url).netloc, timeout=600)
    link.request("GET", address, headers={"X-Forwarded-For": f"192.0.2.{client}"})
    return link


def fetch(site: Site, address: str, client: int) -> tuple[int, float]:
    start = time.monotonic()
    with closing(ask(site, address, client)) as link:
        response = link.getresponse()
        while response.read(2**20):
            pass
    return response.status, time.monotonic() - start


def slowest_check(site: Site, is_over: Callable[[], bool]) -> float:
    """Of the health check and the home page, asked for in turn."""
    answers = []
    while not answers or not is_over():
        answers += [fetch(site, address, 100) for address in ("/health/", "/")]
        time.sleep(0.25)
    assert {status for status, _seconds in answers} == {200}
    return max(seconds for _status, seconds in answers)


def during_downloads(database: str, server: str) -> int:
    """The number of targets missed."""
    with (
        running_site(database, [], start=partial(start_with_a_nation, server)) as site,
        ThreadPoolExecutor(12) as pool,
        ExitStack() as unread,
    ):
        slowest_check(site, lambda: True)
        (_, made), (status, kept) = (fetch(site, f"{_NATIONAL}0", 0) for _time in range(2))
        assert status == 200
        print(
            f"{server}, {database}: a national file is made in {made:.1f} s, and sent again in {kept:.1f} s"
        )

        def download(name: str, client: int, copies: range, never_reading: range) -> tuple[float, list[int]]:
            for idle in never_reading:
                unread.enter_context(closing(ask(site, f"{_NATIONAL}0", client or idle)))
            readers = [pool.submit(fetch, site, f"{_NATIONAL}{copy}", client or copy) for copy in copies]
            slowest = slowest_check(site, lambda: all(reader.done() for reader in readers))
            answers = [reader.result() for reader in readers]
            statuses = [status for status, _seconds in answers]
            refusals = [seconds for status, seconds in answers if status != 200]
            print(
                f"  {name}: slowest check {slowest:.1f} s ({verdict(slowest, MOST_SECONDS)}); "
                f"statuses read {dict(Counter(statuses))}"
                + (f"; slowest refusal {max(refusals):.1f} s" if refusals else "")
            )
            return slowest, statuses

        one, of_one = download("twelve from one client", 99, range(1, 13), range(0))
        many, of_many = download("twelve clients, of which eight never read", 0, range(13, 17), range(17, 25))
    return sum([one > MOST_SECONDS, many > MOST_SECONDS, set(of_one) != {200, 429}, set(of_many) != {200}])


def main() -> int:
    def chosen(*names: str) -> list[str]:
        return [name for name in names if name in sys.argv] or list(names)

    if not set(sys.argv[1:]) <= {"imports", "downloads", "sqlite", "postgresql", *_SERVERS}:
        raise SystemExit(__doc__)
    parts, failed = chosen("imports", "downloads"), 0
    for database in chosen("sqlite", *["postgresql"] * (HAS_POSTGRESQL or "postgresql" in sys.argv)):
        if "imports" in parts:
            failed += during_imports(database)
        if "downloads" in parts:
            failed += sum(during_downloads(database, server) for server in chosen(*_SERVERS))
    return failed


if __name__ == "__main__":
    sys.exit(main() > 0)
