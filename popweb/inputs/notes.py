"""What a result says about its dataset and sources: notes, and warnings about the counts."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans
from popweb.inputs.corrections import figures_note
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.scope import Where, censuses_behind
from popweb.lib.formats import day, description, some_of
from popweb.registry.models import Dataset
from popweb.results.result import Note, Row


def dataset_note(dataset: Dataset) -> Note:
    return Note(_("Dataset"), f"{dataset.name} ({dataset.slug}). {description(dataset.description)}".strip())


def source_dates(inputs: Inputs) -> str:
    dates = inputs.territory.dates
    return ", ".join(map(day, dates)) if len(dates) <= 10 else f"{day(dates[0])} – {day(dates[-1])}"


def source_note(label: str, inputs: Inputs) -> Note:
    return Note(
        label, f"{inputs.source.reference} ({source_dates(inputs)}). {inputs.source.description}".strip()
    )


def input_notes(dataset: Dataset, inputs: Inputs) -> list[Note]:
    return [dataset_note(dataset), source_note(_("Source"), inputs), figures_note(inputs)]


def short_total_warnings(inputs: Inputs, used: Booleans, dates: Sequence[dt.date] = ()) -> list[str]:
    short, censuses = inputs.territory.short, censuses_behind(inputs.territory.dates, dates)
    found = [] if short is None else np.argwhere(short & used[:, None]).tolist()
    cells = [(area, census) for area, census in found if census in censuses]
    if not cells:
        return []
    message = _(
        "These counts are sums that lack a category, so the figures near them may be too low. "
        "Upload it, as 0 if it is empty, or upload the total: %(counts)s."
    )
    labels = [f"{inputs.geography.label(area)} {day(inputs.territory.dates[k])}" for area, k in cells]
    return [message % {"counts": some_of(labels)}]


def left_out_warnings(geography: Geography, where: Where, rows: Sequence[Row]) -> list[str]:
    """For the areas asked for by name that have no row, and none within them."""
    shown = np.zeros(len(geography.tree), dtype=bool)
    shown[[area for row in rows for area in row.members]] = True
    geography.tree.add_up(shown)
    # A place is shown if it is under any of its codes or parents.
    places = [
        geography.same_place([area])
        for text in where.areas
        for area in geography.find_all(text)
        if not shown[area]
    ]
    areas = list(dict.fromkeys(place[-1] for place in places if not shown[place].any()))
    if not areas:
        return []
    message = _("These areas are left out, having no figures on these dates or at this level: %(areas)s.")
    return [message % {"areas": some_of([geography.label(area) for area in areas])}]
