"""Chromium, for the tests that need a real browser."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.helpers import program

_OPTIONS = [
    # It can reach this machine and no other.
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # The charts are SVG, and imitating a graphics card costs more than drawing them.
    "--disable-gpu",
    "--disable-software-rasterizer",
    "--disable-smooth-scrolling",
]


@contextmanager
def running_chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OPTIONS)
        yield browser
        browser.close()
