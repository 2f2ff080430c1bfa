from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.imports.files import as_bytes


class Forms(HTMLParser):
    """What a browser would send for each form of a page, by the action of its button."""

    def __init__(self, html):
        super().__init__()
        self.by_action, self.fields, self.select = {}, {}, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.fields = {}
        elif tag == "select":
            self.select = attrs["name"]
        elif tag == "option" and self.select and ("selected" in attrs or self.select not in self.fields):
            self.fields[self.select] = attrs["value"]
        elif tag == "input" and (attrs.get("type") not in ("radio", "checkbox") or "checked" in attrs):
            self.fields[attrs["name"]] = attrs.get("value", "")
        elif tag == "button" and attrs.get("name") == "action":
            self.by_action[attrs["value"]] = self.fields


class Analyst:
    """An editor at the pages, who can press only the buttons that are there."""

    def __init__(self, client, dataset):
        self.client, self.dataset = client, dataset

    def upload(self, content, name="table.csv", **fields):
        file = SimpleUploadedFile(name, as_bytes(content))
        return self._send(reverse("upload", args=[self.dataset.slug]), {"file": file, **fields})

    def upload_several(self, contents):
        files = [SimpleUploadedFile(name, as_bytes(content)) for name, content in contents.items()]
        return self._send(reverse("upload", args=[self.dataset.slug]), {"file": files})

    def press(self, action, changes=None):
        return self._send(self.url, self.forms[action] | (changes or {}) | {"action": action})

    def say(self, scope, cell, role, value="", through=""):
        return self.press(
            "say", {"scope": scope, "cell": cell, "role": role, "value": value, "through": through}
        )

    def _send(self, url, data):
        response = self.client.post(url, data, follow=True)
        assert response.status_code == 200
        self.url, self.forms = response.request["PATH_INFO"], Forms(response.text).by_action
        return response.text


@pytest.fixture
def analyst(client, dataset, editor):
    client.force_login(editor)
    return Analyst(client, dataset)
