"""The plain layout of corrections: its headers, its template and its export."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from methods.core.text import terms
from popweb.imports.by_area import AREA_ROLES, role_of
from popweb.imports.layout import IGNORE
from popweb.lib.errors import Refusal
from popweb.registry.models import Correction, Dataset
from popweb.tabular.vocabulary import DATE, POPULATION, YEAR, mentions

FIGURES = ("omission_rate", "corrected_population")
ROLES = {
    **AREA_ROLES,
    "date": gettext_lazy("Date"),
    "omission_rate": gettext_lazy("Omission rate"),
    "corrected_population": gettext_lazy("Corrected population"),
}
_RATE = "omission, omission rate, undercount, omision, omision censal, tasa omision, omissao, taxa omissao"
HEADERS = {
    "date": DATE | YEAR | terms("census, censo"),
    "omission_rate": terms(_RATE) | {f"{term} %" for term in terms(_RATE)},
    "corrected_population": terms("corrected population, poblacion corregida, populacao corrigida"),
}


def is_plain_header(texts: list[str]) -> bool:
    """A table of counts may be of corrected figures, or have a column of omission rates beside its own."""
    roles = {text: role_of(text, HEADERS) for text in texts}
    found = set(roles.values())
    has_counts = any(mentions(text, POPULATION) for text in texts if roles[text] == IGNORE)
    is_bare = found == {"code", "date", "corrected_population"}
    return is_bare or ({"date", "omission_rate"} <= found and not has_counts)


def template() -> list[tuple[str, str]]:
    return [
        (
            pgettext("header", "code"),
            _("The code of the area. The correction reaches all the areas within it."),
        ),
        (pgettext("header", "date"), _("The date of the census, or its year.")),
        (
            pgettext("header", "omission_rate"),
            _("The people missed, in per cent of the true population. Negative for an overcount."),
        ),
        (pgettext("header", "corrected_population"), _("The true population, instead of an omission rate.")),
    ]


def export(dataset: Dataset, source: str) -> Iterator[Sequence[Any]]:
    if not dataset.sources.filter(name=source).exists():
        raise Refusal(no_source() % {"source": source})
    rows = Correction.objects.filter(census__source__dataset=dataset, census__source__name=source)
    listed = sorted(rows.values_list("area__code", "census__date", *FIGURES), key=lambda row: row[:2])
    return iter([["code", "date", *FIGURES], *listed])


def no_source() -> str:
    return _("There is no source “%(source)s”. Name the source whose counts are corrected.")
