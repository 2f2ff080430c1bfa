"""Files that wait for confirmation, alone or together."""

import datetime as dt
import uuid
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from popweb.imports.batch import File, preview_among
from popweb.imports.importing import Preview, preview_file
from popweb.imports.layout import Layout
from popweb.imports.models import Draft
from popweb.registry.models import Dataset

_DRAFTS_LAST = dt.timedelta(days=7)
_CORRECTIONS_UNDONE = 20


@transaction.atomic
def keep_drafts(
    *, dataset: Dataset, user: User, files: Sequence[File], batch: uuid.UUID | None = None
) -> list[Draft]:
    """A corrected copy takes the place of the file that had errors, among those that it came with."""
    Draft.objects.filter(uploaded_at__lt=timezone.now() - _DRAFTS_LAST).delete()
    replaced = Draft.objects.filter(dataset=dataset, user=user, file_name__in=[file.name for file in files])
    batch = batch or (uuid.uuid4() if len(files) > 1 else replaced.values_list("batch", flat=True).first())
    replaced.delete()
    return [
        Draft.objects.create(
            dataset=dataset,
            user=user,
            batch=batch,
            file_name=file.name,
            content=file.content,
            source=file.source,
            layout=file.layout.to_dict(),
        )
        for file in files
    ]


def revise(draft: Draft, layout: Layout) -> None:
    if layout != Layout.from_dict(draft.layout):
        earlier = [*draft.earlier_layouts, draft.layout][-_CORRECTIONS_UNDONE:]
        Draft.objects.filter(pk=draft.pk).update(layout=layout.to_dict(), earlier_layouts=earlier)


def undo_revision(draft: Draft) -> None:
    if earlier := draft.earlier_layouts:
        Draft.objects.filter(pk=draft.pk).update(layout=earlier[-1], earlier_layouts=earlier[:-1])


def files_with(draft: Draft) -> dict[File, Draft]:
    return {
        File(each.file_name, bytes(each.content), Layout.from_dict(each.layout), each.source): each
        for each in draft.with_its_batch()
    }


def preview_draft(draft: Draft) -> Preview:
    if not draft.has_companions:
        content, layout = bytes(draft.content), Layout.from_dict(draft.layout)
        return preview_file(dataset=draft.dataset, content=content, source=draft.source, layout=layout)
    drafts = files_with(draft)
    return preview_among(list(drafts), next(file for file in drafts if drafts[file] == draft), draft.dataset)
