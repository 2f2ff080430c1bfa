import re
from pathlib import Path

import pytest

from methods.controls.flags import ControlFlag
from methods.projection.flags import ProjectionFlag

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if page.relative_to(ROOT).as_posix() not in readme] == []


def test_every_flag_is_documented():
    text = "".join(page.read_text("utf-8") for page in PAGES)
    flags = {flag.code for declared in (ControlFlag, ProjectionFlag) for flag in declared.possible()}
    assert {code for code in flags if f"`{code}`" not in text} == set()
