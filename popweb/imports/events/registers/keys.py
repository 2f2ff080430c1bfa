"""Placing the rows of a conversion key, which have no dates, among the dataset's censuses."""

import datetime as dt
from dataclasses import replace
from itertools import pairwise

from django.utils.translation import gettext as _

from methods.core.dates import middle_of
from methods.core.deadline import timed
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.pairs import DAY, Pair
from popweb.imports.events.registers.sheets import Span, shape_of, sheet_for, span_of
from popweb.imports.kind import Reading
from popweb.imports.layout import IGNORE, Column
from popweb.imports.report import Question, Report
from popweb.imports.table import Table
from popweb.lib.lists import lists_by_key
from popweb.tabular.cells.dates import parse_date

_YEAR = dt.timedelta(days=365)


def later_keys(reading: Reading, counted: Counted) -> list[tuple[dt.date, Reading]]:
    """For each later census that comes before the key's new boundaries, the sheet that matches it."""
    span = span_of(reading.tables[0])
    if span is None or len(reading.tables) > 1:
        return []
    keys = [t for t in reading.other_tables if (other := span_of(t)) and other.until == span.until]
    found = []
    for census in counted.dates[1:] if keys else ():
        table = sheet_for(census, [*reading.tables, *keys], counted)
        since = middle_of((span_of(table) or span).since)
        if abs(since - census) > abs(middle_of(span.until) - census):
            break
        found.append((census, replace(reading, tables=[table], columns=_same_columns(reading, table))))
    return found


def _same_columns(reading: Reading, table: Table) -> list[Column]:
    """The roles of one sheet's columns for another's, whose headers have other years."""
    roles = lists_by_key((shape_of(column.header), column.role) for column in reading.columns)
    return [
        Column(header, (roles.get(shape_of(header)) or [IGNORE]).pop(0), occurrence)
        for header, occurrence in table.header_keys
    ]


def lists_what_stays(pairs: list[Pair]) -> bool:
    """In such a key, an area with no row to itself has ended."""
    return any(pair.keeps_code for pair in pairs)


def check_censuses_between(pairs: list[Pair], span: Span, counted: Counted, report: Report) -> None:
    """An area that came and went between a key's two years is not in it."""
    listed = {unit.code for pair in pairs for unit in (pair.old, pair.new)}
    if not lists_what_stays(pairs):
        return
    for census in counted.dates:
        others = counted.codes_on[census] - listed
        passing = sorted(code for code in others if not counted.on(code, counted.dates[0]))
        if passing and middle_of(span.since) < census < middle_of(span.until):
            report.warn(
                _(
                    "The key lacks some areas of the census of %(date)s, so their changes are "
                    "missing: %(areas)s."
                ),
                date=census.isoformat(),
                areas=", ".join(map(counted.areas.label, passing[:10])),
            )


def given_date(reading: Reading) -> str:
    text = reading.layout.date
    when = parse_date(text, reading.layout.date_order)
    if text and (when is None or when.ambiguous):
        wording = _("“%(text)s” is not a date. Write it as 2005-06-30, with all four digits of the year.")
        raise reading.report.stop(wording, text=text)
    return str(when or "")


def place_key(
    pairs: list[Pair], span: Span | None, given: str, counted: Counted, report: Report
) -> list[Pair]:
    """Each pair with a day between the censuses that show it, and a date only where the counts cannot tell.

    Interval k follows census k, so the last one is the time after the last census.
    """
    dates, last = counted.dates, len(counted.dates) - 1
    if span and middle_of(span.until) <= dates[0] - _YEAR:
        return [pair._replace(date=span.until) for pair in pairs]
    possible = _intervals_within(span, dates)
    may_be_later = not span or not possible or middle_of(span.until) > dates[-1]
    rows = lists_by_key((pair.old.code, pair) for pair in pairs)
    still_used = {pair.new.code for pair in pairs}
    is_full = lists_what_stays(pairs)

    def shown(pair: Pair) -> int | None:
        old, new = pair.old.code, pair.new.code
        for k in possible:
            if counted.on(old, dates[k]) and not counted.on(old, dates[k + 1]):
                return k
        is_whole = sum(p.share if p.share is not None else is_full for p in rows[old]) > 0.999
        if is_whole and old not in still_used and counted.on(old, dates[-1]) and may_be_later:
            return last
        for k in possible:
            if counted.on(new, dates[k + 1]) and not counted.on(new, dates[k]):
                return k
        return last if not possible or (new not in counted and may_be_later) else None

    placed = []
    for group in timed(_linked(pairs)):
        found = {pair: shown(pair) for pair in group if not pair.keeps_code}
        if not found or not any(pair.old.code in counted for pair in group):
            placed += [pair._replace(assumed=_middle(dates, (possible or [last])[0])) for pair in group]
            continue
        seen = {k for k in found.values() if k is not None}
        dated: dict[int, str] = {}
        intervals = {}
        for pair, k in found.items():
            if k is None:
                # Codes that are shifted along change together, and a transfer may be of any time.
                is_shift = len(seen) == 1 and not any(p.keeps_code for p in rows[pair.old.code])
                k = min(seen) if is_shift else _unshown(pair, possible, given, counted, report)
                if span and not (given or is_shift) and middle_of(span.until) > dates[-1] + _YEAR * 1.5:
                    _warn_if_later(pair, counted, report)
                if last > 1 and k < last:
                    dated[k] = _date_within(dates, k)
            intervals[pair] = k
        if last in intervals.values():
            dated[last] = _date_after(span, given, dates[-1], report)
        for pair, k in intervals.items():
            date = given if given and (k < last or middle_of(given) > dates[-1]) else dated.get(k, "")
            placed.append(pair._replace(date=date, assumed=_middle(dates, k)))
        changes = placed[-len(intervals) :]
        # A row from an area to itself holds for each of the days on which the area changes.
        for pair in (pair for pair in group if pair.keeps_code):
            days = {(p.date, p.assumed) for p in changes if pair.old.code in (p.old.code, p.new.code)}
            placed += [pair._replace(date=date, assumed=day) for date, day in sorted(days)]
    return placed


def _intervals_within(span: Span | None, dates: list[dt.date]) -> list[int]:
    """Those between two censuses. A key's year may be some months from that of the census it is for."""
    since, until = map(middle_of, span) if span else (dt.date.min, dt.date.max)
    overlaps = [min(end, until) - max(start, since) for start, end in pairwise(dates)]
    long = [k for k, overlap in enumerate(overlaps) if overlap >= _YEAR]
    if long or until - dates[-1] >= _YEAR / 2:
        return long
    return [k for k, overlap in enumerate(overlaps) if overlap >= DAY]


def _linked(pairs: list[Pair]) -> list[list[Pair]]:
    """The pairs in groups that share no code."""
    touching = lists_by_key((code, pair) for pair in pairs for code in {pair.old.code, pair.new.code})
    groups = []
    while touching:
        pending, group = [next(iter(touching))], dict[Pair, None]()
        while pending:
            for pair in touching.pop(pending.pop(), []):
                group[pair] = None
                pending += [pair.old.code, pair.new.code]
        groups.append(list(group))
    return groups


def _unshown(pair: Pair, possible: list[int], given: str, counted: Counted, report: Report) -> int:
    """The interval of a change between areas that are counted both before and after it."""
    if given:
        return max(len(counted.dates) - len(counted.since(middle_of(given))) - 1, 0)
    if len(possible) > 1:
        text = _(
            "People passed from %(area)s to %(other)s, and neither the file nor the counts show between "
            "which censuses. Give the date of the changes."
        )
        names = {"area": counted.areas.label(pair.old.code), "other": counted.areas.label(pair.new.code)}
        report.ask(Question("date", text % names))
    return possible[-1]


def _warn_if_later(pair: Pair, counted: Counted, report: Report) -> None:
    report.warn(
        _(
            "The transfer from %(area)s to %(other)s is taken to come before the last census. "
            "If it came after, give it its date in the admin."
        ),
        pair.ref,
        area=counted.areas.label(pair.old.code),
        other=counted.areas.label(pair.new.code),
    )


def _middle(dates: list[dt.date], k: int) -> dt.date:
    return dates[k] + DAY + ((dates[k + 1] - dates[k] - DAY) / 2 if k + 1 < len(dates) else _YEAR)


def _date_within(dates: list[dt.date], k: int) -> str:
    """The vaguest date that is in the middle of an interval, so that figures are flagged for it."""
    day = _middle(dates, k).isoformat()
    return next(day[:n] for n in (4, 7, 10) if dates[k] < middle_of(day[:n]) <= dates[k + 1])


def _date_after(span: Span | None, given: str, census: dt.date, report: Report) -> str:
    if given and middle_of(given) > census:
        return given
    if span and middle_of(span.until) > census:
        report.warn(
            _("Some changes come after the last census. They take the file's date, %(date)s."),
            option="--date",
            date=span.until,
        )
        return span.until
    text = _(
        "Some changes have no date, and the last census does not show them yet. Give a date after %(date)s."
    )
    report.ask(Question("date", text % {"date": census.isoformat()}))
    return ""
