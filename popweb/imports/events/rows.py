"""Reading the rows of a table of boundary changes."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.text import key_of, terms
from popweb.imports.areas import Areas
from popweb.imports.kind import Reading
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.imports.values import checked_labels, read_dates, read_people, report_fault
from popweb.lib.text import unguard_formula
from popweb.registry.models import EventKind
from popweb.tabular.cells.labels import clean_code, clean_text
from popweb.tabular.cells.numbers import gap_in
from popweb.tabular.grid import Cell, Fault, Ref, text_of

KINDS = {
    term: kind.value
    for kind, listed in {
        EventKind.SEGREGATION: "segregation, split, segregacion, desmembramento, emancipacao, segregacao",
        EventKind.MERGER: "merger, merge, fusion, anexion, fusao, incorporacao",
        EventKind.TRANSFER: "transfer, transferencia, traspaso",
        EventKind.RECODE: "recode, cambio de codigo, recodificacion, mudanca de codigo, recodificacao",
        EventKind.MOVE: "move, move to another parent, cambio de area superior, mudanca de area superior",
    }.items()
    for term in terms(listed)
}
#: What floating-point arithmetic in a spreadsheet can add to a share of 1.
_NOISE = 1e-9


class End(NamedTuple):
    """One of a change's two areas, as the file gives it."""

    code: str
    name: str
    ref: Ref


class Change(NamedTuple):
    date: str
    kind: str
    origin: End
    target: End
    population: int | None
    note: str
    share: float | None = None
    inferred: bool = False
    accepted_by: str = ""
    reason: str = ""


def read_changes(reading: Reading, table: Table, areas: Areas) -> list[Change]:
    report = reading.report
    for needed in (["date"], ["kind"], ["from_code", "from_name"], ["to_code", "to_name"]):
        if not reading.having(*needed):
            report.error(
                _("The column “%(header)s” is missing. Add it, or give another that role."), header=needed[0]
            )
    date_column, kind_column = reading.first("date"), reading.first("kind")
    if report.errors or date_column is None or kind_column is None:
        return []

    def cells(role: str) -> list[Cell]:
        column = reading.first(role)
        return [None] * len(table.body) if column is None else checked_labels(table, column, report)

    def ends(side: str) -> list[End]:
        column = (reading.having(f"{side}_code") or reading.having(f"{side}_name"))[0]
        codes = [
            areas.stored_code(code) if (code := clean_code(cell)) else "" for cell in cells(f"{side}_code")
        ]
        pairs = enumerate(zip(codes, cells(f"{side}_name"), strict=True))
        return [End(code, clean_text(name), table.ref(position, column)) for position, (code, name) in pairs]

    kinds = []
    for position, text in enumerate(map(clean_text, cells("kind"))):
        kinds.append(KINDS.get(key_of(text), ""))
        if not kinds[-1]:
            report.error(
                _("“%(text)s” is not a kind of change. Write segregation, merger, transfer, recode or move."),
                table.ref(position, kind_column),
                text=text,
            )
    dates = [str(when or "") for when in read_dates(table, date_column, reading.layout, report)]
    read = read_people(table, reading.having("population"), reading.layout, report).values()
    people = [value if isinstance(value, int) else None for column in read for value in column]
    notes = read_texts(reading, table, "note")
    column = reading.first("share")
    unknown = [None] * len(dates)
    shares = unknown if column is None else read_shares(table, column, report)
    rows = zip(dates, kinds, ends("from"), ends("to"), people or unknown, notes, shares, strict=True)
    return [Change(*row) for row in rows]


def read_texts(reading: Reading, table: Table, role: str) -> list[str]:
    """Each cell as it was written; empty where the table has no such column."""
    if (column := reading.first(role)) is None:
        return [""] * len(table.body)
    return [
        "" if cell is None else unguard_formula(str(cell).strip()).replace("\r\n", "\n")
        for cell in checked_labels(table, column, reading.report)
    ]


def read_shares(table: Table, column: int, report: Report) -> list[float | None]:
    """Each is 0.4, 0,4 or 40%. None for a blank cell, and for one that is reported."""
    shares: list[float | None] = []
    for position, cell in enumerate(table.cells(column)):
        shares.append(None if gap_in(cell) else _share(cell))
        if isinstance(cell, Fault):
            report_fault(cell, table.ref(position, column), report)
        elif shares[-1] is None and not gap_in(cell):
            report.error(
                _("“%(text)s” is not a share. Write a number from 0 to 1, such as 0.25."),
                table.ref(position, column),
                text=text_of(cell),
            )
    return shares


def _share(cell: Cell) -> float | None:
    text = str(cell).strip().replace(",", ".")
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        return None
    return min(share, 1.0) if 0 <= share <= 1 + _NOISE else None
