"""Each kind of page of the demo: for a visitor at a desk, and for its owner on a phone."""

import subprocess
import sys
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_FILE_PATH

DEMO = "datasets/demo-ficticia/"
PUBLIC = [
    *("", "sign-in/", "calculator/", "look-up/", "datasets/demo-costa-rica/balance/"),
    *(f"{DEMO}{page}" for page in ("", "areas/", "areas/202/", "events/", "attention/", "releases/", "map/")),
    *(f"{DEMO}{page}/" for page in ("compare-methods", "control-totals", "project", "backtest", "rates")),
    *(f"{DEMO}series/?{query}" for query in ("boundaries=latest&area=2", "from=2015&to=2030")),
    *("help/", "help/series/", "manual/docs/tutorial/es.md"),
]
PRIVATE = [
    *("account/", "jobs/", f"{DEMO}upload/", f"{DEMO}calibrate/", f"{DEMO}groups/new/"),
    *(f"admin/registry/{page}/" for page in ("area", "area/2/change", "area/2/history", "dataset/1/change")),
]
MAKE_OWNER = """
from popweb.registry.models import Role
owner = User.objects.create_user("owner", password="a long phrase for one test")
for dataset in Dataset.objects.all():
    dataset.memberships.create(user=owner, role=Role.OWNER)
"""
# Lesser faults are allowed, so their rules are not run.
# Preloading is for rules on media, and looks for the admin's style sheets in the wrong place.
SERIOUS_FAULTS = """async () => {
    const lesser = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(lesser.map(rule => [rule.id, { enabled: false }]));
    const { violations } = await axe.run({ rules, resultTypes: ["violations"], preload: false });
    return violations.map(fault => [fault.id, fault.nodes[0].html.slice(0, 200)]);
}"""


def problems_of(page, paths, width, language):
    page.add_init_script(path=AXE_FILE_PATH)
    page.set_viewport_size({"width": width, "height": 800})
    page.set_extra_http_headers({"Accept-Language": language})
    problems = []
    for path in paths:
        page.goto(path)
        if not urlsplit(page.url).path.endswith(f"/{urlsplit(path).path}"):
            problems.append((path, f"sent to {page.url}"))
        problems += [(path, *fault) for fault in page.evaluate(SERIOUS_FAULTS)]
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            problems.append((path, "wider than the screen"))
    return problems


def test_a_serious_fault_is_found(page):
    page.add_init_script(path=AXE_FILE_PATH)
    page.goto("sign-in/")
    page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    assert [rule for rule, _html in page.evaluate(SERIOUS_FAULTS)] == ["button-name"]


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
