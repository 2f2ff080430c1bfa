"""A real browser, on a real server that runs from a built wheel outside the checkout."""

import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.browser.chromium import running_chromium

ROOT = Path(__file__).parents[2]


class Server(NamedTuple):
    url: str
    setup_url: str
    data: Path
    environment: dict


@pytest.fixture(scope="package")
def installed(tmp_path_factory):
    """A folder that holds the unpacked wheel."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


@pytest.fixture(scope="package")
def server(installed, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    environment = os.environ | {"POPWEB_DATA_DIR": str(data), "DJANGO_SETTINGS_MODULE": "popweb.settings"}
    command = [sys.executable, "-m", "popweb", "serve", "--demo", "--port", "0"]
    with subprocess.Popen(
        command, cwd=installed, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            url, setup_url = (re.search(r"http://\S+", process.stdout.readline())[0] for _ in range(2))
            yield Server(url, setup_url, data, environment)
        finally:
            process.terminate()


@pytest.fixture(scope="package")
def chromium():
    with running_chromium() as browser:
        yield browser


@pytest.fixture
def page(server, chromium):
    """A page that fails its test on any console error, or on a request to another host."""
    problems = []

    def note_stray(request):
        if not request.url.removeprefix("blob:").startswith((server.url, "data:")):
            problems.append(f"request to {request.url}")

    page = chromium.new_page(base_url=server.url, locale="en")
    page.set_default_timeout(60_000)
    # Routing the requests would turn the cache off, and every chart would fetch and compile Plotly again.
    page.on("request", note_stray)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    yield page
    page.close()
    assert problems == []
