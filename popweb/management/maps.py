"""What `popweb import` does with boundaries."""

from collections.abc import Collection, Iterator

from django.db import transaction

from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import some_of
from popweb.maps.storing import import_map
from popweb.registry.models import Dataset


def import_boundaries(
    dataset: Dataset,
    file_name: str,
    content: bytes,
    properties: Collection[str],
    replace: bool,
    dry_run: bool,
) -> Iterator[str]:
    """The lines of the report. A dry run lists all that does not match."""
    try:
        with transaction.atomic():
            chosen, match = import_map(
                dataset=dataset,
                user=None,
                file_name=file_name,
                content=content,
                properties=properties,
                replace=replace,
            )
            transaction.set_rollback(dry_run)
    except BadOption as refusal:
        raise Refusal(f"{file_name}: --{refusal.option}: {refusal}") from None
    except Refusal as refusal:
        raise Refusal(f"{file_name}: {refusal}") from None
    for layer, name in chosen.items():
        yield f"Note: the codes{f' of the layer “{layer}”' * bool(layer)} are read from “{name}”."
    for label, items in (("Shapes with no area", match.strays), ("Areas with no shape", match.missing)):
        if items:
            yield f"Warning: {label}: {', '.join(items) if dry_run else some_of(items)}."
    yield f"Outlines: {len(match.outlines):,}."
    yield "Dry run: nothing was saved." if dry_run else f"Imported into “{dataset.slug}”."
