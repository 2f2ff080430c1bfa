"""Someone who uses the pages in Spanish: by keyboard at a desk, or by touch on a telephone."""

from functools import cache
from pathlib import Path

import polib
import pytest

from tests.browser.accessibility import faults_of

DESKTOP, TELEPHONE = 1280, 375
PASSWORD = "a long phrase for one test"


@cache
def _catalogue():
    entries = polib.pofile(str(Path(__file__).parents[2] / "popweb/locale/es/LC_MESSAGES/django.po"))
    return {entry.msgid: entry.msgstr for entry in entries if not entry.msgctxt}


def spanish(text):
    return _catalogue()[text]


def choose_language(page, code):
    """As the buttons at the head of a page do. The page's locale would override a header."""
    page.context.add_cookies([{"name": "django_language", "value": code, "domain": "127.0.0.1", "path": "/"}])


def reach(page, target):
    """With the Tab key."""
    page.wait_for_load_state()
    wanted = target.first.element_handle()
    for _press in range(100):
        if wanted.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab does not reach {target}.")


class Person:
    """Controls are named in English, and found by their Spanish."""

    def __init__(self, page, width):
        self.page, self.has_keyboard = page, width == DESKTOP
        page.set_viewport_size({"width": width, "height": 800})
        choose_language(page, "es")

    def find(self, role, name):
        return self.page.get_by_role(role, name=spanish(name)).first

    def field(self, label):
        return self.page.get_by_label(spanish(label), exact=True).first

    def press(self, target, key="Enter"):
        if self.has_keyboard:
            reach(self.page, target)
            self.page.keyboard.press(key)
        else:
            target.first.click()

    def follow(self, target):
        with self.page.expect_navigation():
            self.press(target)

    def focus(self, target):
        if self.has_keyboard:
            reach(self.page, target)
        else:
            target.first.focus()

    def write(self, target, text):
        """In place of what the field holds."""
        self.focus(target)
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)

    def choose(self, label, option):
        self.focus(self.field(label))
        self.field(label).select_option(label=spanish(option))

    def pick(self, typed, name):
        """An area, from the list that opens."""
        self.write(self.page.locator("#id_area"), typed)
        option = self.page.get_by_role("listbox").get_by_text(name)
        option.wait_for()
        if self.has_keyboard:
            self.page.keyboard.press("ArrowDown")
            self.page.keyboard.press("Enter")
        else:
            option.click()

    def attach(self, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.press(self.page.locator("[type=file]"), " ")
        chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})

    def download(self, target):
        with self.page.expect_download() as download:
            self.press(target)
        return download.value.path().read_bytes()

    def leave(self):
        self.page.context.clear_cookies(name="sessionid")

    def sign_in(self, username):
        self.leave()
        self.page.goto("sign-in/")
        self.write(self.page.locator("[name=username]"), username)
        self.write(self.page.locator("[name=password]"), PASSWORD)
        self.follow(self.find("button", "Sign in"))

    def check_page(self):
        assert self.page.locator("html").get_attribute("lang") == "es"
        assert faults_of(self.page) == [], self.page.url
