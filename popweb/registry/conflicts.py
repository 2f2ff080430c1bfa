"""Noticing that what a form edits has changed since the form was opened.

A form carries the version that it was opened on. Versions are the stored values themselves, so a change
counts whoever or whatever made it. Read the version, check it and save in one transaction, after `lock`.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from django import forms
from django.core import signing
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.text import capfirst
from django.utils.translation import gettext as _

#: The names of the hidden field, and of the box that consents to overwrite.
OPENED, OVERWRITE = "_opened", "_overwrite"


class Value(NamedTuple):
    label: str
    #: What is compared. It is the same in every language.
    stored: str
    text: str


Version = dict[str, Value]


def value(label: Any, stored: Any, text: str | None = None) -> Value:
    return Value(capfirst(str(label)), str(stored), str(stored) if text is None else text)


def lock(rows: QuerySet[Any]) -> None:
    """Make other writers wait until the transaction ends. To change a dataset's rows, lock the dataset."""
    list(rows.select_for_update(no_key=True).order_by("pk").values_list("pk"))


class Check:
    """The stored version against the one that a form was opened on. `parts/conflict.html` shows it."""

    def __init__(self, stored: Version, posted: Mapping[str, Any] | None) -> None:
        self.stored, self.stored_token = stored, signing.dumps(stored, salt=OPENED, compress=True)
        #: What the form would save, where that is known.
        self.typed: Version = {}
        self.is_stale = posted is not None and not any(
            _same(_read(posted.get(name)), stored) for name in (OPENED, OVERWRITE)
        )
        self.token = posted.get(OPENED, "") if posted and self.is_stale else self.stored_token

    def lines(self) -> list[tuple[str, list[str], bool]]:
        """For each value that differs: its label, its text in each version, and whether others changed it."""
        versions = [_read(self.token) or {}, self.stored, *filter(None, [self.typed])]
        lines = []
        for key, one in (versions[0] | self.typed | self.stored).items():
            values = [version.get(key, Value("", "", "")) for version in versions]
            if len({each.stored for each in values}) > 1:
                lines.append(
                    (one.label, [each.text for each in values], values[0].stored != values[1].stored)
                )
        return lines


def _read(token: str | None) -> Version | None:
    try:
        return {key: Value(*parts) for key, parts in signing.loads(token or "", salt=OPENED).items()}
    except signing.BadSignature:
        return None


def _same(one: Version | None, other: Version) -> bool:
    return one is not None and {k: v.stored for k, v in one.items()} == {
        k: v.stored for k, v in other.items()
    }


class CheckedForm(forms.BaseForm):
    """Once it `edits` something, it is not valid if that has changed since it was opened."""

    check: Check | None = None

    def edits(self, stored: Version) -> None:
        self.check = Check(stored, self.data if self.is_bound else None)

    def full_clean(self) -> None:
        super().full_clean()
        if self.check and self.check.is_stale:
            self.add_error(None, _("Nothing was saved, because this has changed since you opened it."))


def gone(request: HttpRequest) -> HttpResponse | None:
    """The answer to a form whose row cannot be found. It repeats what was sent, and so reveals nothing."""
    opened = _read(request.POST.get(OPENED))
    if opened is None:
        return None
    typed = []
    for name, texts in request.POST.lists():
        text = ", ".join(filter(None, texts))
        if text and not name.startswith(("_", "csrf")) and not name.endswith(("_FORMS", "-id")):
            known = opened.get(name, value(name.replace("_", " "), ""))
            typed.append((known.label, known.text if text == known.stored else text))
    return render(request, "registry/gone.html", {"opened": opened.values(), "typed": typed}, status=404)
