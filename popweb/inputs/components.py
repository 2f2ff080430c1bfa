"""A dataset's stored components, for the methods and for a workbook."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from methods.core.arrays import Booleans
from methods.core.dates import ordinals
from methods.interpolation.registers import Components, Registered
from popweb.inputs.loading import Inputs
from popweb.inputs.refusals import worded
from popweb.registry.models import Component
from popweb.results.tables import Cell, Column, Kind, Table


def load_components(inputs: Inputs) -> Components:
    """The `components` of `estimate_series` and of `balance`."""
    with worded(inputs.geography):
        return Components.of(_registered(inputs))


def components_table(inputs: Inputs, used: Booleans, first: dt.date, last: dt.date) -> Table:
    """The periods of the `used` areas that reach between two dates."""

    def rows() -> Iterator[list[Cell]]:
        for area, start, end, *figures in sorted(_registered(inputs), key=lambda row: row[:3]):
            if used[area] and start <= last and first <= end:
                yield [inputs.geography.codes[area], inputs.geography.names[area], start, end, *figures]

    kinds = {"start": Kind.DATE, "end": Kind.DATE} | dict.fromkeys(Component.FIGURES, Kind.PEOPLE)
    columns = [Column(_("Code"), Kind.CODE), Column(_("Area"), Kind.NAME)]
    columns += [Column(component_name(name), kind) for name, kind in kinds.items()]
    note = _("As they are stored. An empty cell is not known, which is not zero.")
    return Table(_("Components"), _("Births, deaths and migration"), note, columns, rows())


def component_name(field: str) -> str:
    return str(capfirst(Component._meta.get_field(field).verbose_name))  # type: ignore[union-attr]


def _registered(inputs: Inputs) -> list[Registered]:
    geography, known = inputs.geography, set(inputs.geography.area_pks.tolist())
    stored = Component.objects.filter(area__dataset=inputs.source.dataset_id)
    listed = inputs.store.read(
        "components", lambda: stored.values_list("area_id", "start", "end", *Component.FIGURES)
    )
    listed = [row for row in listed if row[0] in known]
    middles = (ordinals([row[1] for row in listed]) + ordinals([row[2] for row in listed])) // 2
    rows = geography.rows_of(np.array([row[0] for row in listed], dtype=np.int64), middles).tolist()
    return [Registered(row, *rest) for row, (_area, *rest) in zip(rows, listed, strict=True)]
