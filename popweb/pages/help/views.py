"""The pages of help."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from methods.core.declarations import ON_A_DATE
from methods.core.flag_bits import FlagBits
from methods.core.text import fold
from popweb.pages.help.topics import EXPLANATIONS, TOPICS
from popweb.series.fields import OptionField


def index(request: HttpRequest) -> HttpResponse:
    context = {"topics": TOPICS, "tutorial": f"docs/tutorial/{get_language()}.md"}
    return render(request, "pages/help/index.html", context)


def topic(request: HttpRequest, topic: str) -> HttpResponse:
    if topic == "flags":
        flags = {flag.code: flag for kind in _kinds(FlagBits) for flag in kind}
        listed = sorted(flags.values(), key=lambda flag: fold(_(flag.label)))
        return render(request, "pages/help/flags.html", {"flags": listed})
    if topic not in TOPICS:
        raise Http404
    title, form, method = TOPICS[topic]
    options = [_described(name, field) for name, field in form.base_fields.items()]
    context = {"title": title, "options": options, "method": f"docs/methods/{method}.md"}
    return render(request, "pages/help/topic.html", context)


def _kinds(parent: type[FlagBits]) -> Iterator[type[FlagBits]]:
    for kind in parent.__subclasses__():
        yield kind
        yield from _kinds(kind)


def _described(name: str, field: forms.Field) -> dict[str, Any]:
    choices = (
        [*field.explained.values(), *[ON_A_DATE] * field.takes_date] if isinstance(field, OptionField) else []
    )
    return {
        "name": name,
        "flag": f"--{name.replace('_', '-')}",
        "label": field.label,
        "explanation": field.help_text or EXPLANATIONS.get(name, ""),
        "choices": choices,
        "default": field.initial,
    }
