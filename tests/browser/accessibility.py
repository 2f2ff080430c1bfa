"""What a page must pass: every rule of axe, whatever its impact, and the width of the screen."""

from axe_playwright_python.base import AXE_FILE_PATH

# Preloading is for rules on media, and looks for the admin's style sheets in the wrong place.
_FAULTS = """async () => {
    const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
    const faults = violations.map(fault => [fault.id, fault.nodes[0].html.slice(0, 200)]);
    return document.documentElement.scrollWidth > innerWidth ? [...faults, ["too-wide", ""]] : faults;
}"""


def faults_of(page):
    """Each rule that is broken, with the first element that breaks it."""
    page.wait_for_load_state()
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_FILE_PATH.read_text("utf-8"))
    return page.evaluate(_FAULTS)
