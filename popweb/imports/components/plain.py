"""The plain layout of components: its headers, its template and its export."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from methods.core.text import terms
from popweb.imports.by_area import AREA_ROLES, role_of
from popweb.registry.models import Component, Dataset
from popweb.tabular.vocabulary import POPULATION, YEAR, mentions

ROLES = {
    **AREA_ROLES,
    "start": gettext_lazy("First day"),
    "end": gettext_lazy("Last day"),
    "period": gettext_lazy("Year or month"),
    "births": gettext_lazy("Births"),
    "deaths": gettext_lazy("Deaths"),
    "immigrants": gettext_lazy("Immigrants"),
    "emigrants": gettext_lazy("Emigrants"),
    "net_migration": gettext_lazy("Net migration"),
}
HEADERS = {
    "start": terms("start, start date, first day, from, inicio, fecha inicio, data inicio, desde"),
    "end": terms("end, end date, last day, to, until, fin, final, fecha fin, hasta, fim, data fim, ate"),
    "period": YEAR,
    "births": terms("births, live births, nacimientos, nacidos vivos, nascimentos, nascidos vivos"),
    "deaths": terms("deaths, defunciones, muertes, fallecimientos, obitos, mortes"),
    "immigrants": terms("immigrants, immigration, inmigrantes, inmigracion, imigrantes, imigracao"),
    "emigrants": terms("emigrants, emigration, emigrantes, emigracion, emigracao"),
    "net_migration": terms(
        "net migration, migracion neta, saldo migratorio, saldo neto migratorio, migracao liquida"
    ),
}


def is_plain_header(texts: list[str]) -> bool:
    """A table of counts by year may have a column of births too."""
    found = {role_of(text, HEADERS) for text in texts}
    has_counts = any(mentions(text, POPULATION) for text in texts)
    is_dated = bool(found & {"start", "end"}) or ("period" in found and not has_counts)
    return is_dated and not found.isdisjoint(Component.FIGURES)


def template() -> list[tuple[str, str]]:
    unknown = _("Leave it empty if it is not known: empty is not zero.")
    gross = _("Optional. Give both immigrants and emigrants, or neither.")
    return [
        (pgettext("header", "code"), _("The code of the area, as in its counts.")),
        (pgettext("header", "start"), _("The first day of the period, as 2010-07-01.")),
        (pgettext("header", "end"), _("Its last day, which it includes, as 2011-06-30.")),
        (pgettext("header", "births"), unknown),
        (pgettext("header", "deaths"), unknown),
        (pgettext("header", "immigrants"), gross),
        (pgettext("header", "emigrants"), gross),
        (pgettext("header", "net_migration"), _("Instead of immigrants and emigrants. It may be negative.")),
    ]


def export(dataset: Dataset, source: str) -> Iterator[Sequence[Any]]:
    """Components belong to the dataset, whatever the source."""
    yield ["code", "start", "end", *Component.FIGURES]
    rows = Component.objects.filter(area__dataset=dataset)
    yield from sorted(
        rows.values_list("area__code", "start", "end", *Component.FIGURES), key=lambda row: row[:3]
    )
