"""Taking an import back."""

from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Max, Q, QuerySet
from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.registry.bulk import BulkWriter, by_ids
from popweb.registry.models import Area, Dataset, Listing, Upload


def undo_import(*, upload: Upload, user: User | None) -> None:
    """Remove what the import added and put back what it changed, unless later work builds on it."""
    try:
        with transaction.atomic():
            Dataset.objects.select_for_update(no_key=True).get(pk=upload.dataset_id)
            upload = Upload.objects.defer("content").get(pk=upload.pk)
            if upload.undone_at or not upload.journal:
                raise Refusal(_("This import has already been undone."))
            bulk = BulkWriter(user, _("Undo %(file)s") % {"file": upload.file_name})
            entries = [(apps.get_model(entry["model"]), entry) for entry in upload.journal["tables"]]
            if any(
                model.objects.filter(upload=upload).count() != entry["written"] for model, entry in entries
            ):
                raise _built_on()
            if _is_listed_since(upload):
                raise _built_on()
            for model, entry in reversed(entries):
                _undo_table(model, entry, upload, bulk)
            upload.undone_at, upload.undone_by = bulk.now, user
            upload.journal = {"created": upload.journal["created"]}
            upload.save(update_fields=["undone_at", "undone_by", "journal"])
            _delete_unused(upload.dataset, bulk)
    except IntegrityError:
        raise _built_on() from None


def _built_on() -> Refusal:
    return Refusal(
        _(
            "This import cannot be undone, because its data has been changed or used since. "
            "Undo the later imports first, or correct the data with a new file."
        )
    )


def _is_listed_since(upload: Upload) -> bool:
    """A later listing relies on the earlier ones of its area, which this import may have written."""
    imported = Listing.objects.filter(upload=upload)
    later = Q(upload__gt=upload.pk) | Q(upload=None, pk__gt=imported.aggregate(last=Max("pk"))["last"] or 0)
    return Listing.objects.filter(later, area__in=imported.values("area")).exists()


def _undo_table(model: Any, entry: dict[str, Any], upload: Upload, bulk: BulkWriter) -> None:
    columns, changed, removed = entry["columns"], entry["changed"], entry["removed"]
    changed_ids = [row[0] for row in changed]
    added = model.objects.filter(upload=upload)
    if model is Area:
        _make_way_for_old_root(added, [row[0] for row in changed if row[columns.index("parent_id")] is None])
    bulk.update(model, columns[1:], changed)
    for where, ids in by_ids(changed_ids):
        bulk.record(model, "~", where, ids)
    if _is_used(added):
        raise _built_on()
    bulk.delete(model, "upload_id = %s", [upload.pk])
    bulk.insert(model, columns, removed)
    for where, ids in by_ids([row[0] for row in removed]):
        bulk.record(model, "+", where, ids)


def _make_way_for_old_root(written: QuerySet[Area], old_roots: list[int]) -> None:
    """The database allows one root at every moment, so a root that was added steps under the old one."""
    if old_roots:
        written.filter(parent=None).exclude(pk=old_roots[0]).update(parent=old_roots[0])


def _is_used(rows: QuerySet[Any]) -> bool:
    """Whether any row outside `rows` refers to one of them."""
    for relation in rows.model._meta.related_objects:
        users = relation.related_model._default_manager.filter(**{f"{relation.field.name}__in": rows})
        if (users.exclude(pk__in=rows) if relation.related_model is rows.model else users).exists():
            return True
    return False


def _delete_unused(dataset: Dataset, bulk: BulkWriter) -> None:
    """A census or source that an undone import created stays until no other import's rows are in it."""
    for journal in dataset.uploads.exclude(undone_at=None).values_list("journal", flat=True):
        for label, pk in reversed(journal.get("created", [])):
            rows = apps.get_model(label)._default_manager.filter(pk=pk)
            if rows.exists() and not _is_used(rows):
                bulk.delete(rows.model, "id = %s", [pk])
