"""Telling a file in the plain layout from a register, and giving its columns their roles."""

from methods.core.text import key_of, terms
from popweb.imports.areas import Areas
from popweb.imports.events import plain
from popweb.imports.events.registers.columns import guess_roles
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.rows import KINDS
from popweb.imports.layout import IGNORE, Column, Layout
from popweb.imports.listings import name_key
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.registry.models import Dataset
from popweb.tabular.cells.labels import clean_code, clean_text

#: The template's headers, in each of its languages.
_TEMPLATES = [
    terms("kind, from_code, to_code"),
    terms("tipo, código_origen, código_destino"),
    terms("tipo, código_origem, código_destino"),
]


def guess_columns(
    table: Table, settled: dict[int, Column], layout: Layout, report: Report, dataset: Dataset
) -> list[Column]:
    areas = Areas(dataset)
    roles = [column.role for column in plain.guess_columns(table, settled, layout, Report(), dataset)]
    if any(column.role == "kind" for column in settled.values()) or _is_plain(table, roles, areas):
        return plain.guess_columns(table, settled, layout, report, dataset)
    roles = [IGNORE if role in plain.OF_INFERENCE else role for role in roles]
    return guess_roles(table, settled, roles, Counted(areas), report)


def _is_plain(table: Table, roles: list[str], areas: Areas) -> bool:
    """Under other headers than the template's, a register shows by rows that the plain layout refuses."""
    if "kind" not in roles:
        return False
    headers = {key_of(parts[-1]) for parts in table.headers if parts}
    if any(template <= headers for template in _TEMPLATES) or not {"from_code", "to_code"} <= set(roles):
        return {"from", "to"} <= {role.partition("_")[0] for role in roles} or len(roles) < 4
    kinds = {key_of(clean_text(cell)) for cell in table.labels(roles.index("kind"))}
    if "date" not in roles or not kinds <= KINDS.keys():
        return False
    sides = [table.labels(roles.index(role)) for role in ("from_code", "to_code")]
    pairs = {tuple(areas.stored_code(clean_code(cell)) for cell in row) for row in zip(*sides, strict=True)}
    near = {code for pair in pairs if not areas.stored.keys().isdisjoint(pair) for code in pair}
    is_named = any(code in areas.by_name for pair in pairs for code in map(name_key, pair))
    return is_named or all(old != new and not near.isdisjoint((old, new)) for old, new in pairs)
