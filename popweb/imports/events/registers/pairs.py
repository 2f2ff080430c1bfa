"""Reading a register whose rows each pair a unit before a change with a unit after it."""

import datetime as dt
from collections import Counter
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.dates import middle_of
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.profiles import is_open_end, label_in, number_in
from popweb.imports.kind import Reading
from popweb.imports.report import Report, as_read
from popweb.imports.table import Table
from popweb.imports.values import checked_labels, read_dates, read_people
from popweb.lib.lists import lists_by_key
from popweb.tabular.cells.labels import clean_code
from popweb.tabular.grid import Ref

#: How far from 1 the shares of an area may add up to, because they were rounded.
ROUNDING = 0.02
DAY = dt.timedelta(days=1)


class Unit(NamedTuple):
    """An area, or a part of one, as a row gives it."""

    code: str
    name: str = ""
    type: str = ""
    parent: str = ""


class Pair(NamedTuple):
    #: As it will be stored, so it may be empty.
    date: str
    old: Unit
    new: Unit
    ref: Ref
    share: float | None = None
    population: int | None = None
    hint: str = ""
    note: str = ""
    #: For a pair with no date, a day between the censuses that show it.
    assumed: dt.date = dt.date.min

    @property
    def day(self) -> dt.date:
        return middle_of(self.date) if self.date else self.assumed

    @property
    def has_own_date(self) -> bool:
        return self.assumed == dt.date.min

    @property
    def keeps_code(self) -> bool:
        return self.old.code == self.new.code


class LeftOut(Counter[str]):
    """How many rows are left out, by the wording of the reason."""

    def tell(self, report: Report) -> None:
        for wording, count in self.items():
            if count:
                report.note(wording, count=count)


def require(reading: Reading, *roles: str) -> None:
    for role in roles:
        if not reading.having(role):
            wording = _("The column “%(header)s” is missing. Add it, or give another that role.")
            raise reading.report.stop(wording, header=role)


def read_labels(reading: Reading, table: Table, *roles: str) -> list[str]:
    column = reading.first(*roles)
    if column is None:
        return [""] * len(table.body)
    cells = checked_labels(table, column, reading.report)
    labels = {cell: label_in(cell) for cell in set(cells)}
    return [labels[cell] for cell in cells]


def read_units(reading: Reading, table: Table, counted: Counted, side: str = "") -> list[Unit]:
    """`side` is "from_" or "to_", or nothing in a list of versions."""
    texts = read_labels(reading, table, f"{side}code")
    codes = {text: counted.code(clean_code(text)) for text in set(texts)}
    others = [(f"{side}name",), (f"{side}unit", "unit"), (f"{side}parent",)]
    rows = zip(texts, *(read_labels(reading, table, *roles) for roles in others), strict=True)
    return [Unit(codes[text], *rest) for text, *rest in rows]


def read_days(reading: Reading, table: Table, role: str) -> list[str]:
    """ISO dates, empty where there is none."""
    column = reading.first(role)
    if column is None:
        return [""] * len(table.body)
    cells = table.labels(column)
    open_ends = {cell for cell in set(cells) if is_open_end(cell)}
    rows = [row for row, cell in zip(table.body, cells, strict=True) if cell not in open_ends]
    closed = Table(table.sheet, table.header_rows, rows, [])
    dates = dict(zip(rows, read_dates(closed, column, reading.layout, reading.report), strict=True))
    return [str(dates.get(row) or "") for row in table.body]


def day_after(date: str) -> str:
    """Nobody ends an area on the first of a month, so that is the first day without it."""
    is_last_day = len(date) == len("2002-02-07") and not date.endswith("-01")
    return (dt.date.fromisoformat(date) + DAY).isoformat() if is_last_day else date


def read_pairs(reading: Reading, table: Table, counted: Counted) -> list[Pair]:
    require(reading, "from_code", "to_code")
    dates = read_days(reading, table, "date")
    if not reading.having("date"):
        dates = [day_after(date) for date in read_days(reading, table, "last_day")]
    read = read_people(table, reading.having("population"), reading.layout, reading.report).values()
    people = [value if isinstance(value, int) else None for column in read for value in column]
    column = reading.having("from_code")[0]
    rows = zip(
        dates,
        read_units(reading, table, counted, "from_"),
        read_units(reading, table, counted, "to_"),
        (table.ref(position, column) for position in range(len(dates))),
        _read_shares(reading, table),
        people or [None] * len(dates),
        read_labels(reading, table, "kind_hint"),
        read_labels(reading, table, "note"),
        strict=True,
    )
    return [Pair(*row) for row in rows]


def _read_shares(reading: Reading, table: Table) -> list[float | None]:
    """As fractions, whether the column has those or per cent."""
    column = reading.first("share")
    if column is None:
        return [None] * len(table.body)
    cells = checked_labels(table, column, reading.report)
    numbers = [number_in(cell) for cell in cells]
    bare = [n for n, cell in zip(numbers, cells, strict=True) if n and "%" not in str(cell)]
    header = reading.columns[column].header
    # One figure over 1 among fractions is a slip, and must not shrink all the others.
    is_per_cent = sum(n > 1 + ROUNDING for n in bare) > len(bare) / 4 or ("%" in header and 1 not in bare)
    is_per_cent &= max(bare, default=0) > 1
    shares: list[float | None] = []
    for position, (number, cell) in enumerate(zip(numbers, cells, strict=True)):
        share = number / 100 if number and is_per_cent and "%" not in str(cell) else number
        if label_in(cell) and (share is None or not 0 <= share <= 1 + ROUNDING):
            reading.report.error(
                _("“%(text)s” is not a share. Write a fraction from 0 to 1, or per cent in every row."),
                table.ref(position, column),
                text=label_in(cell),
            )
        shares.append(share)
    return shares


def settle_shares(pairs: list[Pair], counted: Counted, left_out: LeftOut, report: Report) -> list[Pair]:
    """One pair for each two areas and day, with shares that make exactly 1 where they nearly do."""
    settled = []
    for rows in lists_by_key(((pair.date, pair.old.code), pair) for pair in pairs).values():
        if sum(pair.share or 0 for pair in rows) > 1 + ROUNDING:
            rows = list({(pair.new.code, pair.share): pair for pair in rows}.values())
        total = sum(pair.share or 0 for pair in rows)
        if total:
            peopled = [pair for pair in rows if pair.share != 0 or pair.keeps_code]
            left_out[_("Rows left out because they move land and no people: %(count)s.")] += len(rows) - len(
                peopled
            )
            rows = peopled
        is_whole = all(pair.share is not None for pair in rows)
        # Without a row to itself, what is missing may be the part that stays.
        is_short = is_whole and 0 < total < 1 - ROUNDING and any(pair.keeps_code for pair in rows)
        if (total > 1 + ROUNDING or is_short) and rows[0].old.code in counted:
            report.error(
                _("The shares of %(area)s add up to %(total)s, and not to 1. Correct them."),
                rows[0].ref,
                area=counted.areas.label(rows[0].old.code),
                total=as_read(round(total, 3)),
            )
        scale = total if total > 1 or (is_whole and total > 1 - _rounding(rows)) else 1
        for same in lists_by_key((pair.new.code, pair) for pair in rows).values():
            shares = [pair.share for pair in same if pair.share is not None]
            # A day may both rename an area and merge it, in two rows from it to itself.
            olds, news = [pair.old for pair in same], [pair.new for pair in same]
            old = next((unit for unit in olds if unit not in news), olds[0])
            new = next((unit for unit in news if unit not in olds), news[0])
            share = sum(shares) / scale if shares and total else None
            settled.append(same[0]._replace(old=old, new=new, share=share))
    return settled


def _rounding(rows: list[Pair]) -> float:
    """A lone 0.99 leaves people behind, where three times 0.33 does not."""
    return (
        ROUNDING if any(pair.keeps_code for pair in rows) else min(ROUNDING, 0.0051 * (len(rows) - 1) + 1e-6)
    )
