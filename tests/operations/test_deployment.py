"""The commands and environment of docker-compose.yml and the Dockerfile, run without containers."""

import re
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

import yaml
from django.db import OperationalError, connection
from django.urls import reverse

from tests.jobs.site import GUNICORN

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text("utf-8"))["services"]
HOST = "population.example.org"
DOT_ENV = {
    "POPWEB_SECRET_KEY": "fictional-0123456789-" * 3,
    "POSTGRES_PASSWORD": "fictional",
    "POPWEB_HTTPS_URL": f"https://{HOST}",
    "POPWEB_PROXIES": "1",
}


def environment(service):
    def value(match):
        return DOT_ENV[match[1]] if match[2] == "?" else DOT_ENV.get(match[1], match[3])

    stated = SERVICES[service]["environment"]
    return {name: re.sub(r"\$\{(\w+):([?-])(.*)\}", value, text) for name, text in stated.items()}


def installed(command):
    return [sys.executable, *([] if command[0] == "python" else ["-m", command[0]]), *command[1:]]


@contextmanager
def running(command, site, **options):
    with subprocess.Popen(installed(command), env=site.environment, cwd=site.folder, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def test_the_services_run_on_postgresql_and_outlast_its_restart(on_postgres, postgres):
    site = on_postgres
    assert environment("web") == environment("worker") == environment("migrate")
    site.environment |= environment("web") | {"DATABASE_URL": site.environment["DATABASE_URL"]}
    site.run(*SERVICES["migrate"]["command"][1:])

    with ExitStack() as stack:
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        port, handle = listener.getsockname()[1], listener.fileno()
        command = [part.replace("0.0.0.0:8000", f"fd://{handle}") for part in GUNICORN]
        web = stack.enter_context(running(command, site, pass_fds=[handle]))
        worker = stack.enter_context(running(SERVICES["worker"]["command"], site))

        def is_healthy(service):
            test = [part.replace("8000", str(port)) for part in SERVICES[service]["healthcheck"]["test"][1:]]
            return subprocess.run(installed(test), env=site.environment, timeout=60).returncode == 0

        def get(path, scheme="https"):
            with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as link:
                link.request("GET", path, headers={"Host": HOST, "X-Forwarded-Proto": scheme})
                response = link.getresponse()
                response.read()
            return response

        assert "no issues (0 silenced)" in site.run("check", "--deploy")
        assert is_healthy("web")
        page = get(reverse("sign-in"))
        assert page.status == 200
        assert "Secure" in page.headers["Set-Cookie"]
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert get("/", "http").headers["Location"] == f"https://{HOST}/"
        assert get("/static/popweb/site.css").status == 200

        assert {get("/health/").status for _request in range(20)} == {200}
        postgres.control("restart", postgres.folder)
        assert {get("/").status for _request in range(20)} == {200}
        assert any(is_healthy("worker") or time.sleep(1) for _attempt in range(10))
        assert worker.poll() is None
    assert (web.returncode, worker.returncode) == (0, 0)
    assert list(site.folder.iterdir()) == []


def test_health_fails_without_the_database(client, db):
    def cut_off(*arguments):
        raise OperationalError("the server closed the connection")

    assert client.get("/health/").text == "ok\n"
    with connection.execute_wrapper(cut_off):
        assert client.get("/health/").status_code == 503


def test_every_variable_is_documented():
    sources = ["popweb/settings.py", "popweb/server/data_folder.py", "docker-compose.yml", ".env.example"]
    text = "".join((ROOT / name).read_text("utf-8") for name in sources)
    page = (ROOT / "docs/reference/settings.md").read_text("utf-8")
    assert {name for name in re.findall(r"POPWEB_[A-Z_]+", text) if f"`{name}`" not in page} == set()
