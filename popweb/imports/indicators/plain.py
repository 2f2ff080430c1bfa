"""The plain layout of indicators: its headers, its template and its export."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from methods.core.labels import ASIDE
from methods.core.text import key_of, terms
from methods.projection.detailed.indicators import NAMED
from popweb.imports.by_area import AREA_ROLES, role_of
from popweb.imports.layout import IGNORE
from popweb.imports.table import Table
from popweb.registry.models import Dataset, Indicator
from popweb.tabular.grid import text_of
from popweb.tabular.vocabulary import COUNTED, DATE, DIMENSIONS, POPULATION, YEAR

ROLES = {
    **AREA_ROLES,
    "date": gettext_lazy("Date"),
    "indicator": gettext_lazy("Indicator"),
    "value": gettext_lazy("Value"),
    "sex": gettext_lazy("Sex"),
    "age_group": gettext_lazy("Age group"),
}
HEADERS = {
    "date": DATE | YEAR,
    "indicator": terms("indicator, indicador"),
    "value": terms("value, valor"),
    "sex": terms("sex, sexo"),
    "age_group": frozenset(term for term, name in DIMENSIONS.items() if name.startswith("age")),
}


def is_plain_header(texts: list[str]) -> bool:
    """Counts from a data portal have an indicator and a value too, but other columns with them."""
    roles = {key_of(text): role_of(text, HEADERS) for text in texts}
    others = {key for key, role in roles.items() if role == IGNORE} - ASIDE
    return not others and set(roles.values()) >= {"code", "date", "indicator", "value"}


def names_only_people(table: Table) -> bool:
    """Whether every indicator is called "total population" or the like, which makes it a table of counts."""
    columns = (
        i for i, parts in enumerate(table.headers) if parts and role_of(parts[-1], HEADERS) == "indicator"
    )
    named = {word for i in columns for cell in set(table.cells(i)) for word in key_of(text_of(cell)).split()}
    return bool(named & POPULATION) and named <= COUNTED


def template() -> list[tuple[str, str]]:
    names = _("A name of your choice, for the regression, or one of: %(names)s.")
    return [
        (pgettext("header", "code"), _("The code of the area, as in its counts.")),
        (
            pgettext("header", "date"),
            _("The day or the year that the value is for. It may be in the future."),
        ),
        (pgettext("header", "indicator"), names % {"names": ", ".join(NAMED)}),
        (
            pgettext("header", "value"),
            _("The page of projections gives the units, and a template for each method."),
        ),
        (pgettext("header", "sex"), _("Only for survival and migration. Empty for both sexes.")),
        (
            pgettext("header", "age_group"),
            _("Only for fertility, survival and migration: 15-19, 20-39 or 80+."),
        ),
    ]


def export(dataset: Dataset, source: str) -> Iterator[Sequence[Any]]:
    """Indicators belong to the dataset, whatever the source."""
    yield ["code", "date", "indicator", "value", "sex", "age_group"]
    rows = Indicator.objects.filter(area__dataset=dataset)
    for code, name, date, sex, ages, value, label in sorted(
        rows.values_list("area__code", *Indicator.KEY, "value", "label")
    ):
        yield [code, date, name, label or written(value), sex, ages]


def written(value: float) -> float | Decimal:
    """1.234 could be read back as a thousand and more, so it gains a zero. 1e-05 is written out."""
    if value.is_integer():
        return int(value)
    text = np.format_float_positional(value, trim="-")
    text += "0" * (text[-4:-3] == ".")
    return value if text == repr(value) else Decimal(text)
