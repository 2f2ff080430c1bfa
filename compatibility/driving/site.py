"""Asks for pages and calls the API through Django's test client."""

import html
import re
from http.cookies import SimpleCookie
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from django.contrib.auth import user_logged_in
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from compatibility.answers import Answer
from compatibility.steps import Get, Post, SaveRelease

_HEADERS = ("Content-Type", "Content-Disposition", "Content-Security-Policy", "Cache-Control", "Allow")
_CSRF = re.compile(rb'(name="csrfmiddlewaretoken" value="|data-api-csrf="|"csrf_token": ")\w+')


class Site:
    def __init__(self, names: dict[str, str]) -> None:
        self.names = names
        self.client = Client(SERVER_NAME="localhost")
        #: The cookies of each user who has signed in.
        self.sessions: dict[str, SimpleCookie] = {}
        self.found: set[str] = set()
        # Otherwise the list of users would show which cases ran before it.
        user_logged_in.disconnect(dispatch_uid="update_last_login")

    def get(self, step: Get) -> Answer:
        headers = self._sign_in(step.user) | {"Accept-Language": step.language}
        response = self.client.get(step.address.format_map(self.names), headers=headers, follow=True)
        answer = _answer(response, step.shows)
        if answer.format == "html":
            answer.messages.extend(self._missing_files(answer.content.decode()))
        return answer

    def post(self, step: Post) -> Answer:
        files = {
            name: SimpleUploadedFile(Path(path).name, Path(path).read_bytes())
            for name, path in step.files.items()
        }
        address, headers = step.address.format_map(self.names), self._sign_in(step.user)
        response = self.client.post(address, step.fields | files, headers=headers, follow=True)
        self.names[step.name] = response.request["PATH_INFO"]
        return _answer(response)

    def save_release(self, step: SaveRelease) -> Answer:
        page = self.get(Get(step.address)).content.decode()
        form = next(
            (form for form in re.findall(r"<form.*?</form>", page, re.S) if 'name="seen"' in form), ""
        )
        if not form:
            return Answer("no form to save a release")
        fields = {
            name: html.unescape(value) for name, value in re.findall(r'name="(\w+)" value="(.*?)"', form)
        }
        fields |= {"name": f"Trial {step.name}", "description": "Saved to compare versions."}
        saved = self.post(Post(re.findall(r'action="(.*?)"', form)[0], fields))
        if not (key := re.fullmatch(r"/releases/(\w+)/", self.names["last"])):
            return Answer("not saved")
        self.names[step.name] = key[1]
        return Answer(saved.status)

    def _missing_files(self, page: str) -> list[str]:
        """A static file may move, as long as the page still finds it."""
        addresses = re.findall(r'"(/static/[^"]+)"', page)
        for address in set(addresses) - self.found:
            if self.client.head(address).status_code == 200:
                self.found.add(address)
        return [f"Not found: {address}" for address in addresses if address not in self.found]

    def _sign_in(self, user: str) -> dict[str, str]:
        """The headers to send."""
        # The count of API calls may be deleted (docs/reference/api.md). The cases would pass its limit.
        Path("data/api-usage.sqlite3").unlink(missing_ok=True)
        self.client.cookies = SimpleCookie()
        if user.endswith("token"):
            return {"Authorization": f"Bearer {self.names.get(user, user)}"}
        if user in self.sessions:
            self.client.cookies.update(self.sessions[user])
        elif user:
            account = User.objects.get(username=user)
            self.client.force_login(account, "django.contrib.auth.backends.ModelBackend")
            self.sessions[user] = SimpleCookie(self.client.cookies)
        return {}


def _answer(response: Any, shows: str = "") -> Answer:
    content, status = response.getvalue(), f"HTTP {response.status_code}"
    media = response.get("Content-Type", "")
    if "html" in media:
        content, file_format = _CSRF.sub(rb"\1", content), "html"
    elif "Content-Disposition" in response and "geo" not in media:
        asked = parse_qs(urlsplit(response.wsgi_request.get_full_path()).query)
        file_format = asked.get("format", ["xlsx" if content.startswith(b"PK") else "csv"])[-1]
    else:
        file_format = "json" if "json" in media else "text"
    if shows and shows.encode() not in content:
        status += f" without “{shows}”"
    messages = [f"{name}: {response[name]}" for name in _HEADERS if name in response]
    messages += [f"Redirected to {address}" for address, _status in response.redirect_chain]
    return Answer(status, file_format, content, messages)
