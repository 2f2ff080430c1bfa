"""Digests of all that a file can be made from. Being of the content, they miss no way of changing it."""

import hashlib
import sys
from functools import cache
from pathlib import Path
from typing import Any

from django.db import connection
from django.db.models import BinaryField, Count, Max, Model
from django.db.models.functions import Length

import methods
import popweb


@cache
def program_fingerprint() -> str:
    """popweb's code and translations, and the versions of Python and of every installed package."""
    packages = sorted(path.name for folder in sys.path for path in Path(folder).glob("*.dist-info"))
    digest = hashlib.sha256(repr((sys.version, packages)).encode())
    for package in (popweb, methods):
        for path in sorted(Path(package.__path__[0]).rglob("*")):
            if path.suffix in (".py", ".mo"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def stored_fingerprint(subject: Model) -> str:
    """Of every row of its app that belongs to a dataset or a release.

    Of a history, the length and the last entry are enough. They tell if a change was made and taken back.
    """
    digest = hashlib.sha256()
    for model, path in paths_to(type(subject)).items():
        rows = model._base_manager.filter(**{path: subject.pk})
        digest.update(model._meta.label.encode())
        if hasattr(model, "instance_type"):
            digest.update(repr(rows.aggregate(Count("pk"), Max("pk"))).encode())
            continue
        # No calculation reads an uploaded file, and a release's row has the checksum of its parts.
        columns = [
            Length(field.attname) if isinstance(field, BinaryField) else field.attname
            for field in model._meta.concrete_fields
        ]
        with connection.cursor() as cursor:
            cursor.execute(*rows.order_by("pk").values_list(*columns).query.sql_with_params())
            while some := cursor.fetchmany(10_000):
                digest.update(repr(some).encode())
    return digest.hexdigest()


def values_in_hand(subject: Model) -> list[Any]:
    """Of the object and those fetched with it, which may be older than their rows."""
    fetched = filter(None, [subject, *subject._state.fields_cache.values()])
    return [getattr(each, field.attname) for each in fetched for field in each._meta.concrete_fields]


@cache
def paths_to(root: type[Model]) -> dict[type[Model], str]:
    """Each model of the app whose rows belong to a `root`, with the lookup that leads there."""
    models = list(root._meta.app_config.get_models(include_auto_created=True))
    paths, found = {root: "pk"}, [root]
    for target in found:
        for model in models:
            for field in model._meta.concrete_fields:
                if field.related_model is target and not field.null and model not in paths:
                    paths[model] = f"{field.name}__{paths[target]}"
                    found.append(model)
    for model in models:
        if path := paths.get(getattr(model, "instance_type", model)):
            paths.setdefault(model, path.replace("pk", "id"))
    return paths
