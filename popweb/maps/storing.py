"""Saving outlines, and reading them back as GeoJSON."""

import json
from collections.abc import Collection, Iterator

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from popweb.lib.errors import BadOption
from popweb.lib.formats import some_of
from popweb.maps.matching import Match, Matcher
from popweb.maps.models import MapFile, Outline
from popweb.maps.shapes import read_shapes
from popweb.registry.models import Dataset


def import_map(
    *,
    dataset: Dataset,
    user: User | None,
    file_name: str,
    content: bytes,
    properties: Collection[str] = (),
    replace: bool = False,
) -> tuple[dict[str, str], Match]:
    """Returns the property used in each layer, and what it matched."""
    matcher = Matcher(dataset, read_shapes(content))
    chosen = matcher.suggest(properties)
    match = matcher.match(chosen)
    save_map(dataset=dataset, user=user, file_name=file_name, match=match, replace=replace)
    return chosen, match


@transaction.atomic
def save_map(*, dataset: Dataset, user: User | None, file_name: str, match: Match, replace: bool) -> None:
    """The file takes over the areas that it matches. An earlier file that is left with none goes."""
    Dataset.objects.select_for_update(no_key=True).get(pk=dataset.pk)
    new = {code: json.dumps(polygons, separators=(",", ":")) for code, polygons in match.outlines.items()}
    stored = dataset.outlines.values_list("code", "polygons")
    changed = sorted(code for code, polygons in stored.iterator() if new.get(code, polygons) != polygons)
    if changed and not replace:
        message = _("These areas already have a different outline: %(areas)s. Choose to replace them.")
        raise BadOption("replace", message % {"areas": some_of(changed)})
    file = MapFile.objects.create(dataset=dataset, user=user, file_name=file_name, strays=match.strays)
    Outline.objects.bulk_create(
        [Outline(dataset=dataset, file=file, code=code, polygons=polygons) for code, polygons in new.items()],
        batch_size=200,
        update_conflicts=True,
        unique_fields=["dataset", "code"],
        update_fields=["file", "polygons"],
    )
    dataset.map_files.filter(outlines=None).delete()


def geojson(dataset: Dataset) -> Iterator[str]:
    """The outlines of the areas that the dataset has now. Each feature's id is its area's code."""
    names = dict(dataset.areas.values_list("code", "name"))
    yield '{"type":"FeatureCollection","features":['
    comma = ""
    for code, polygons in dataset.outlines.order_by("code").values_list("code", "polygons"):
        if code in names:
            head = json.dumps(
                {"type": "Feature", "id": code, "properties": {"code": code, "name": names[code]}}
            )
            yield f'{comma}\n{head[:-1]},"geometry":{{"type":"MultiPolygon","coordinates":{polygons}}}}}'
            comma = ","
    yield "\n]}\n"
