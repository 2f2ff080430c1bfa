"""The pages that `test_journey.py` does not pass: for a visitor at a desk, and an owner on a phone."""

import subprocess
import sys
from urllib.parse import urlsplit

from tests.browser.accessibility import faults_of
from tests.browser.person import choose_language

DEMO = "datasets/demo-ficticia/"
PUBLIC = [
    *("sign-in/", "calculator/", "datasets/demo-costa-rica/balance/"),
    *(f"{DEMO}{page}" for page in ("areas/", "areas/202/", "events/", "releases/", "map/")),
    *(f"{DEMO}{page}/" for page in ("compare-methods", "control-totals", "project", "backtest", "rates")),
    f"{DEMO}series/?from=2015&to=2030",
    *("help/", "help/series/", "manual/docs/tutorial/es.md"),
]
PRIVATE = [
    *("account/", "jobs/", f"{DEMO}calibrate/", f"{DEMO}groups/new/"),
    *(f"admin/registry/{page}/" for page in ("area", "area/2/change", "area/2/history")),
]
MAKE_OWNER = """
from popweb.registry.models import Role
owner = User.objects.create_user("owner", password="a long phrase for one test")
for dataset in Dataset.objects.all():
    dataset.memberships.create(user=owner, role=Role.OWNER)
"""


def problems_of(page, paths, width, language):
    page.set_viewport_size({"width": width, "height": 800})
    choose_language(page, language)
    problems = []
    for path in paths:
        page.goto(path)
        if not urlsplit(page.url).path.endswith(f"/{urlsplit(path).path}"):
            problems.append((path, f"sent to {page.url}"))
        problems += [(path, *fault) for fault in faults_of(page)]
    return problems


def test_even_a_minor_fault_is_found(page):
    page.goto("sign-in/")
    page.evaluate("document.querySelector('main').append(document.createElement('h2'))")
    assert [rule for rule, _html in faults_of(page)] == ["empty-heading"]


def test_public_pages_are_accessible_and_fit_a_desktop(page):
    assert problems_of(page, PUBLIC, 1280, "en") == []


def test_an_owners_pages_are_accessible_and_fit_a_phone(page, server):
    command = [sys.executable, "-m", "popweb", "shell", "--command", MAKE_OWNER]
    subprocess.run(command, env=server.environment, check=True, capture_output=True)
    page.goto("sign-in/")
    page.fill("[name=username]", "owner")
    page.fill("[name=password]", "a long phrase for one test")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert problems_of(page, [path for path in PUBLIC if path != "sign-in/"] + PRIVATE, 375, "es") == []
