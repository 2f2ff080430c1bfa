"""Saying what a source is, as its figures are imported."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django import forms
from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.lib.formats import day
from popweb.registry.actions import describe_source
from popweb.registry.models import Dataset, Source, SourceKind


@dataclass(frozen=True, order=True)
class Destination:
    """The source that a file's counts go to."""

    name: str
    last_date: dt.date

    @property
    def is_ahead(self) -> bool:
        return self.last_date > timezone.localdate()


def destination_of(found: Iterable[Destination | None]) -> Destination | None:
    """Of several files, if they all go to one source."""
    known = list(filter(None, found))
    return max(known) if len({each.name for each in known}) == 1 else None


class SourceForm(forms.Form):
    """What is left empty stays as it is."""

    prefix = "source"

    kind = Source._meta.get_field("kind").formfield()
    title = Source._meta.get_field("title").formfield()
    publisher = Source._meta.get_field("publisher").formfield()

    #: Why a kind should be chosen, if there is a reason.
    doubt = ""

    @classmethod
    def offered(cls, dataset: Dataset, destination: Destination | None) -> "SourceForm | None":
        """Until the source has a kind. One that holds figures already may hold censuses, so gets no guess."""
        source = destination and dataset.sources.filter(name=destination.name).first()
        if not destination or (source and source.kind):
            return None
        likely = {"kind": SourceKind.PROJECTION} if destination.is_ahead else {}
        form = cls(initial={"title": source.title, "publisher": source.publisher} if source else likely)
        form.doubt = doubt_about(destination)
        return form


def doubt_about(destination: Destination) -> str:
    text = _("The figures run to %(date)s, which is in the future, so they cannot all be counts.")
    return text % {"date": day(destination.last_date)} if destination.is_ahead else ""


def save_description(
    *, user: User | None, dataset: Dataset, destination: Destination | None, given: Mapping[str, str]
) -> bool:
    """`given` is the data of a `SourceForm`. Call it in the import's transaction. False if nothing is new."""
    form = SourceForm(given)
    if not form.is_valid():
        raise Refusal(" ".join(f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items()))
    details = {name: text for name, text in form.cleaned_data.items() if text}
    if not details:
        return False
    source = destination and dataset.sources.filter(name=destination.name).first()
    if not source:
        raise Refusal(_("A source's kind, title and publisher go with the counts of one source."))
    return describe_source(user=user, source=source, **details)
