"""Writing an upload's rows, with a journal from which they can be undone."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

from django.db.models import Max, Model
from django.utils.translation import gettext as _

from popweb.lib import progress
from popweb.registry.bulk import BulkWriter, Row, by_ids
from popweb.registry.models import Upload

M = TypeVar("M", bound=Model)


class Writer:
    """Writes the rows of one upload. Call `finish` last, in the same transaction."""

    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        self.bulk = BulkWriter(upload.user, upload.file_name)
        self._last_ids: dict[type[Model], int] = {}
        self._entries: dict[type[Model], dict[str, Any]] = {}
        self._created: list[tuple[str, int]] = []

    def create(self, model: type[M], rows: list[M]) -> list[M]:
        """Save rows that carry no upload of their own, such as censuses."""
        model._default_manager.bulk_create(rows)
        for where, ids in by_ids([row.pk for row in rows]):
            self.bulk.record(model, "+", where, ids)
        self._created += [(model._meta.label, row.pk) for row in rows]
        return rows

    def insert(self, model: type[Model], columns: Sequence[str], rows: Iterable[Row]) -> None:
        self._entry(model)
        progress.stage(_("Saving: %(rows)s") % {"rows": model._meta.verbose_name_plural})
        tagged = ((*row, self.upload.pk) for row in progress.track(list(rows)))
        self.bulk.insert(model, [*columns, "upload_id"], tagged)

    def update(self, model: type[Model], columns: Sequence[str], rows: Sequence[Row]) -> None:
        entry = self._entry(model)
        entry["changed"] += self._stored(model, [row[0] for row in rows if row[0] <= self._last_ids[model]])
        self.bulk.update(model, [*columns, "upload_id"], [(*row, self.upload.pk) for row in rows])

    def delete(self, model: type[Model], ids: Sequence[int]) -> None:
        self._entry(model)["removed"] += self._stored(model, ids)
        for where, batch in by_ids(ids):
            self.bulk.delete(model, where, batch)

    def finish(self) -> dict[str, Any]:
        """Write the history, and give the journal."""
        progress.stage(_("Recording the history"))
        for model, last_id in self._last_ids.items():
            self.bulk.record(model, "+", "upload_id = %s AND id > %s", [self.upload.pk, last_id])
            self.bulk.record(model, "~", "upload_id = %s AND id <= %s", [self.upload.pk, last_id])
            self._entries[model]["written"] = model._default_manager.filter(upload=self.upload).count()
        return {"tables": list(self._entries.values()), "created": self._created}

    def _entry(self, model: type[Model]) -> dict[str, Any]:
        if model not in self._entries:
            self._last_ids[model] = model._default_manager.aggregate(last=Max("id"))["last"] or 0
            columns = [field.attname for field in model._meta.fields]
            label = model._meta.label
            self._entries[model] = {"model": label, "columns": columns, "changed": [], "removed": []}
        return self._entries[model]

    def _stored(self, model: type[Model], ids: Sequence[int]) -> list[Row]:
        rows = model._default_manager.values_list(*self._entries[model]["columns"])
        return [row for _where, batch in by_ids(ids) for row in rows.filter(id__in=batch)]
