"""Writes to releases. Each is atomic and takes the acting user, whose role the caller has checked."""

import datetime as dt

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.http import QueryDict
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from popweb import __version__
from popweb.inputs.corrections import corrected
from popweb.lib.errors import Refusal
from popweb.registry.models import Dataset
from popweb.releases.computing import KINDS, compute_again, fingerprint, options_of, valid_form
from popweb.releases.corrections import CORRECTIONS
from popweb.releases.models import Part, Place, Publication, Release, Withdrawal
from popweb.releases.packing import checksum
from popweb.releases.places import other_names, places_of
from popweb.releases.stored import figure_parts, language_parts
from popweb.releases.surroundings import surrounding_parts


def save_release(
    *,
    user: User | None,
    dataset: Dataset,
    kind: str,
    query: QueryDict,
    name: str,
    description: str = "",
    seen: str = "",
) -> Release:
    """Save a draft of what the page `kind` shows for `query`. `seen` is the fingerprint it must have."""
    form = valid_form(kind, query)
    inputs, request = form.load(dataset), form.request()
    result = KINDS[kind][1](dataset, request, inputs)
    if seen and fingerprint(result) != seen:
        raise Refusal(
            _("The data changed after you saw the figures, so nothing was saved. Check them again.")
        )
    parts: dict[str, bytes] = {}
    made_in = translation.get_language()
    # A result's texts are translated as it is made, so it is made in each language from the same inputs.
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            parts |= language_parts(
                result if language == made_in else compute_again(kind, dataset, request, inputs), language
            )
    others, corrections = other_names(result, inputs.geography), [each.id for each in CORRECTIONS]
    parts |= figure_parts(result, options_of(form, inputs), inputs.store.tables, corrections, others)
    parts |= surrounding_parts(result, corrected(inputs) if request.corrected else inputs, request.grouping)
    with transaction.atomic():
        release = Release.objects.create(
            by=user,
            dataset=dataset,
            dataset_name=dataset.name,
            name=name,
            description=description,
            kind=kind,
            program_version=__version__,
            checksum=checksum(parts),
        )
        Part.objects.bulk_create(
            (Part(release=release, name=part, content=content) for part, content in parts.items()), 20
        )
        Place.objects.bulk_create(places_of(release, result, inputs.geography, others))
    return release


def publish(*, user: User | None, release: Release, at: dt.datetime | None = None) -> None:
    """Now, or at a later time."""
    Publication.objects.get_or_create(release=release, defaults={"by": user, "at": at or timezone.now()})


def cancel_publication(*, release: Release) -> bool:
    """False if it is too late."""
    deleted, _kinds = Publication.objects.filter(release=release, at__gt=timezone.now()).delete()
    return bool(deleted)


def withdraw(*, user: User | None, release: Release, reason: str) -> None:
    """`release` must be published. The first reason given stands."""
    Withdrawal.objects.get_or_create(release=release, defaults={"by": user, "reason": reason})
