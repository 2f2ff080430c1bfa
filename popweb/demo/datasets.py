"""The public datasets of `popweb serve --demo`, read from fixtures/ by the ordinary importer."""

from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.utils import translation
from django.utils.translation import pgettext

from popweb.imports.importing import import_file
from popweb.maps.storing import import_map
from popweb.registry.actions import create_dataset
from popweb.registry.models import DEFAULT_SOURCE, Dataset, SourceKind


class Demo(NamedTuple):
    name: str
    description: str
    #: Each file, with the source it goes to.
    files: dict[str, str]
    map: str = ""
    levels: str = ""


def _demos() -> dict[str, Demo]:
    """Descriptions are stored in English; `formats.description` translates these ones when shown."""
    return {
        "ficticia": Demo(
            "Ficticia (fictional)",
            pgettext(
                "demo",
                "A fictional country: every name and figure is invented. It has provinces and districts, "
                "five censuses, every kind of boundary change, an annual projection and locality sizes.",
            ),
            {
                "fictional/census.csv": DEFAULT_SOURCE,
                "fictional/events.csv": DEFAULT_SOURCE,
                "fictional/ages.csv": DEFAULT_SOURCE,
                "fictional/components.csv": DEFAULT_SOURCE,
                "fictional/indicators.csv": DEFAULT_SOURCE,
                "fictional/projection.csv": "projection",
                "fictional/localities.csv": "localities",
            },
            "fictional/map.geojson",
            "Province, District",
        ),
        "rio-negro": Demo(
            "Valle del Río Negro, Colombia",
            pgettext("demo", "Municipalities at four censuses, 1951 to 1985, as given by Granados (1987)."),
            {"rio_negro.csv": DEFAULT_SOURCE},
        ),
        "merida": Demo(
            "Mérida, Venezuela",
            pgettext("demo", "Districts at four censuses, 1950 to 1981, as given by Granados (1987)."),
            {"merida.csv": DEFAULT_SOURCE},
        ),
        "costa-rica": Demo(
            "Costa Rica",
            pgettext("demo", "Guanacaste and the rest of the country at the censuses of 2000 and 2011."),
            dict.fromkeys(
                ["costa_rica.csv", "costa_rica_components.csv", "costa_rica_corrections.csv"], DEFAULT_SOURCE
            ),
        ),
    }


def load_demo() -> None:
    """Add the demo datasets that are missing. One that is there is left as it is."""
    with translation.override("en"):
        for name, demo in _demos().items():
            with transaction.atomic():
                if not Dataset.objects.filter(slug=f"demo-{name}").exists():
                    _load(f"demo-{name}", demo)


def _load(slug: str, demo: Demo) -> None:
    dataset = create_dataset(
        user=None, slug=slug, name=demo.name, description=demo.description, levels=demo.levels, is_public=True
    )
    for name, source in demo.files.items():
        path = settings.ASSETS_DIR / "fixtures" / name
        import_file(dataset=dataset, user=None, file_name=path.name, content=path.read_bytes(), source=source)
    dataset.sources.filter(name="projection").update(kind=SourceKind.PROJECTION)
    if demo.map:
        path = settings.ASSETS_DIR / "fixtures" / demo.map
        import_map(dataset=dataset, user=None, file_name=path.name, content=path.read_bytes())
