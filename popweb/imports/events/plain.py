"""The plain layout of boundary changes: its headers, its template and its export."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from methods.core.text import fold, key_of, terms
from popweb.imports.by_area import column_guesser
from popweb.imports.layout import IGNORE, Column, Layout
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.registry.models import Dataset
from popweb.tabular.vocabulary import AREA_NAME, CODE, DATE, NAME, POPULATION, YEAR, mentions

ROLES = {
    IGNORE: gettext_lazy("Not used"),
    "date": gettext_lazy("Date"),
    "kind": gettext_lazy("Kind of change"),
    "from_code": gettext_lazy("From: code"),
    "from_name": gettext_lazy("From: name"),
    "to_code": gettext_lazy("To: code"),
    "to_name": gettext_lazy("To: name"),
    "population": gettext_lazy("People moved"),
    "share": gettext_lazy("Share moved"),
    "note": gettext_lazy("Note"),
}
#: Of a file of suggestions, and of an export that has inferred changes.
OF_INFERENCE = {
    "accept": gettext_lazy("Accept"),
    "rank": gettext_lazy("Rank"),
    "confidence": gettext_lazy("Confidence"),
    "reason": gettext_lazy("Reason"),
    "inferred": gettext_lazy("Inferred"),
    "accepted_by": gettext_lazy("Accepted by"),
}
_SIDES = {
    "from": terms("from, origin, origen, origem, desde, old, anterior"),
    "to": terms("to, destination, destino, hacia, para, new, nuevo, novo"),
}
_HEADERS = {
    "date": DATE | YEAR,
    "kind": terms(
        "kind, type, event, event type, tipo, evento, tipo evento, clase, tipo cambio, tipo alteracao"
    ),
    "population": POPULATION
    | terms(
        "people moved, population moved, personas trasladadas, poblacion trasladada, poblacion segregada, "
        "poblacion transferida, pessoas transferidas, populacao transferida, populacao desmembrada"
    ),
    "share": terms(
        "share, share moved, proportion, fraction, proporcion, proporcion traspasada, fraccion, "
        "proporcao, proporcao transferida, fracao"
    ),
    "note": terms("note, notes, nota, notas, observacion, observaciones, observacao, observacoes, comment"),
    "accept": terms("accept, aceptar, aceitar"),
    "rank": terms("rank, puesto, posicao, posicion"),
    "confidence": terms("confidence, confianza, confianca"),
    "reason": terms("reason, motivo"),
    "inferred": terms("inferred, inferido, inferida"),
    "accepted_by": terms("accepted by, aceptado por, aceita por"),
}


def role_of(header: str) -> str:
    key = key_of(header)
    found = set(key.split()) | ({"from"} if fold(header) == "de" else set())
    for side, usual in _SIDES.items():
        if found & usual and found <= usual | CODE | AREA_NAME:
            return f"{side}_name" if found & NAME else f"{side}_code"
    return next((role for role, usual in _HEADERS.items() if key in usual), IGNORE)


def guess_columns(
    table: Table, settled: dict[int, Column], layout: Layout, report: Report, dataset: Dataset
) -> list[Column]:
    """ "Municipality of origin" may hold codes or names. Beside "Code of origin" it holds names."""
    columns = column_guesser(role_of)(table, settled, layout, report, dataset)
    coded = {column.role for column in columns if mentions(column.header, CODE)}
    for index, column in enumerate(columns):
        is_beside_code = column.role in coded and not mentions(column.header, CODE)
        if is_beside_code and column.role.endswith("_code") and index not in settled:
            columns[index] = replace(column, role=column.role.replace("_code", "_name"))
    return columns


def is_plain_header(texts: list[str]) -> bool:
    found = {role_of(text).partition("_")[0] for text in texts}
    return {"from", "to"} <= found or ("kind" in found and bool(found & {"from", "to"}))


def template() -> list[tuple[str, str]]:
    name = _("Optional. It is needed only for an area that has never been counted.")
    return [
        (
            pgettext("header", "date"),
            _("As exactly as it is known: 2002-02-07, 2002-02 or 2002. Empty if unknown."),
        ),
        (pgettext("header", "kind"), _("One of: segregation, merger, transfer, recode, move.")),
        (
            pgettext("header", "from_code"),
            _("The code of the area that loses people. One row for each pair of areas."),
        ),
        (
            pgettext("header", "to_code"),
            _("The code of the area that receives them. For a move, the new parent."),
        ),
        (pgettext("header", "from_name"), name),
        (pgettext("header", "to_name"), name),
        (pgettext("header", "population"), _("Optional. The people moved on the day of the change.")),
        (pgettext("header", "note"), _("Optional. The legal act, for example.")),
        (
            pgettext("header", "share"),
            _("Optional. The fraction of the first area's people that moved, from 0 to 1."),
        ),
    ]


def export(dataset: Dataset, source: str) -> Iterator[Sequence[Any]]:
    """Boundary changes belong to the dataset, whatever the source. `share` is there only if one has it, and
    so are the columns of an accepted suggestion."""
    details = ["population", *["share"] * dataset.events.exclude(share=None).exists(), "note"]
    if dataset.events.exclude(inferred=False, accepted_by="", reason="").exists():
        details += ["inferred", "accepted_by", "reason"]
    yield ["date", "kind", "from_code", "to_code", *details]
    rows = dataset.events.values_list("date", "kind", "from_area__code", "to_area__code", *details)
    for row in sorted(rows, key=lambda row: row[:4]):
        yield [("yes" if cell else "no") if isinstance(cell, bool) else cell for cell in row]
