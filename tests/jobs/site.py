"""A real `popweb serve` on loopback, on either database, and a visitor who uses it over HTTP."""

import json
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin

import psycopg

ROOT = Path(__file__).parents[2]
GUNICORN = json.loads(re.search(r"^CMD (.*)", (ROOT / "Dockerfile").read_text("utf-8"), re.MULTILINE)[1])
_INITDB = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
HAS_POSTGRESQL = _INITDB is not None
_SEED = """
from django.contrib.auth.models import User
from django.core.management import call_command
from popweb.registry.models import Dataset
call_command("migrate", verbosity=0)
for name in ("ana", "bruno"):
    User.objects.create_superuser(name, password=name)
for slug in {slugs!r}:
    Dataset.objects.create(slug=slug, name=slug)
"""


def country(areas, people=1000):
    """Fictional counts at two censuses, in regions of 200 areas."""
    return "code,name,parent_code,parent_name,date,population\n" + "".join(
        f"A{area},Area {area},R{area // 200},Region {area // 200},{year}-06-30,{people + area + year}\n"
        for area in range(areas)
        for year in (2010, 2020)
    )


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.1)
    return value


class Cluster:
    """PostgreSQL will not run as root."""

    def __init__(self, folder):
        self.folder, self.user = folder, "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        self._run("initdb", "--no-sync", "--auth=trust", "--username=postgres", "--encoding=UTF8")

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -F"
        self._run("pg_ctl", "start", "-o", options, "-l", f"{self.folder}/log")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def _run(self, program, *arguments):
        command = [Path(_INITDB).with_name(program), "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=True, capture_output=True, user=self.user, cwd=self.folder)


class Site:
    def __init__(self, folder, cluster, settings):
        self.folder, self.cluster, self.process = folder, cluster, None
        self.environment = os.environ | {
            "POPWEB_DATA_DIR": str(folder),
            "DATABASE_URL": cluster.url if cluster else "",
            "DJANGO_SETTINGS_MODULE": settings,
        }

    def popweb(self, *arguments):
        command = [sys.executable, "-m", "popweb", *arguments]
        return subprocess.Popen(command, cwd=ROOT, env=self.environment, stdout=subprocess.PIPE, text=True)

    def run(self, *arguments):
        with self.popweb(*arguments) as process:
            process.communicate()
        return process.returncode

    def start(self):
        self.process = self.popweb("serve", "--port", "0")
        self.url = re.search(r"http://\S+", self.process.stdout.readline())[0]
        visitor = Visitor(self, "ana")
        until(lambda: "No worker" not in visitor.go("/jobs/").text)

    def start_gunicorn(self):
        """As the Dockerfile runs it, with two processes."""
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.url, handle = f"http://127.0.0.1:{listener.getsockname()[1]}/", listener.fileno()
            command = [part.replace("0.0.0.0:8000", f"fd://{handle}") for part in GUNICORN]
            self.process = subprocess.Popen(
                [
                    sys.executable,
                    "-m",
                    *command,
                    "--workers=2",
                    "--graceful-timeout=1",
                    "--log-level=warning",
                ],
                cwd=ROOT,
                env=self.environment,
                pass_fds=[handle],
            )

    def stop(self, kill=False):
        """It returns when the worker, which shares the server's output, has ended too."""
        (self.process.kill if kill else self.process.terminate)()
        self.process.communicate(timeout=60)

    def ask(self, query):
        embedded = self.folder / "popweb.sqlite3"
        with closing(psycopg.connect(self.cluster.url) if self.cluster else sqlite3.connect(embedded)) as db:
            return db.execute(query).fetchone()[0]


@contextmanager
def running_site(database, slugs, settings="popweb.settings", start=Site.start):
    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as files:
        site = Site(Path(data), Cluster(files) if database == "postgresql" else None, settings)
        if site.cluster:
            site.cluster.start()
        try:
            assert site.run("shell", "--no-imports", "-c", _SEED.format(slugs=slugs)) == 0
            start(site)
            yield site
        finally:
            if site.process:
                site.stop()
            if site.cluster:
                site.cluster.crash()


class Page(NamedTuple):
    status: int
    url: str
    text: str


class Visitor:
    """Signed in. One that does not accept HTML is a script, whose work is done within its request."""

    def __init__(self, site, name, accept="text/html"):
        self.site, self.accept, cookies = site, accept, urllib.request.HTTPCookieProcessor()
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), cookies)
        self.send(self.go("/sign-in/"), username=name, password=name)

    def go(self, address, body=None, **headers):
        request = urllib.request.Request(
            urljoin(self.site.url, address), body, {"Accept": self.accept, **headers}
        )
        try:
            response = self.opener.open(request, timeout=180)
        except HTTPError as error:
            response = error
        with response:
            return Page(response.status, response.url, response.read().decode(errors="replace"))

    def send(self, page, to="", **fields):
        fields["csrfmiddlewaretoken"] = _field(page, "csrfmiddlewaretoken")
        return self.go(urljoin(page.url, to), urlencode(fields).encode())

    def preview(self, slug, content):
        page = self.go(f"/datasets/{slug}/upload/")
        parts = {
            '"csrfmiddlewaretoken"': _field(page, "csrfmiddlewaretoken"),
            '"file"; filename="a.csv"': content,
        }
        body = "".join(
            f"--part\r\nContent-Disposition: form-data; name={name}\r\n\r\n{value}\r\n"
            for name, value in parts.items()
        )
        kind = {"Content-Type": "multipart/form-data; boundary=part"}
        page = self.go(page.url, f"{body}--part--\r\n".encode(), **kind)
        return self.go(f"{self.outcome(page).url}result/") if "/jobs/" in page.url else page

    def confirm(self, preview):
        return self.send(preview, action="confirm", fingerprint=_field(preview, "fingerprint"))

    def outcome(self, job, seconds=90):
        """The job's page, once it has ended."""

        def ended():
            page = self.go(job.url)
            return page.status == 200 and "data-live" not in page.text and page

        return until(ended, seconds)


def _field(page, name):
    return re.search(f'name="{name}" value="(\\w+)"', page.text)[1]
