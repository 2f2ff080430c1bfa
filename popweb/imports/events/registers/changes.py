"""A register as boundary changes, with the areas, names and parents that they need."""

import datetime as dt

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.areas import Areas
from popweb.imports.events.registers import keys
from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.levels import of_lowest_level
from popweb.imports.events.registers.mirrors import without_mirrors
from popweb.imports.events.registers.pairs import DAY, LeftOut, Pair, Unit, read_pairs, settle_shares
from popweb.imports.events.registers.patterns import Link, link_places
from popweb.imports.events.registers.roles import lists_versions
from popweb.imports.events.registers.scope import Scope
from popweb.imports.events.registers.sheets import Span, span_of
from popweb.imports.events.registers.steps import step_between
from popweb.imports.events.registers.versions import pair_versions, read_versions
from popweb.imports.events.rows import Change, End
from popweb.imports.kind import Reading
from popweb.imports.listings import name_key
from popweb.imports.report import Report, Stop
from popweb.imports.table import Table
from popweb.registry.models import EventKind


def read_register(reading: Reading, areas: Areas) -> list[Change]:
    """The changes that concern the dataset. The areas and names that they bring go into `areas`."""
    report, counted, left_out = reading.report, Counted(areas), LeftOut()
    if not counted.dates:
        raise report.stop(_("The dataset has no counts yet. Import them first, then its boundary changes."))
    units: list[Unit] = []
    pairs: list[Pair] = []
    if lists_versions(reading):
        versions = [version for table in reading.tables for version in read_versions(reading, table, counted)]
        _stop_if_unread(report)
        units = [version.unit for version in versions]
        pairs = _tidied(pair_versions(versions, counted, report), counted, left_out, report)
    else:
        for table in reading.tables:
            pairs += _placed_pairs(reading, table, counted, left_out)
    units += [unit for pair in pairs for unit in (pair.old, pair.new)]
    if not any(unit.code in counted for unit in units):
        report.warn(
            _("None of the file's codes is counted in the dataset. Check which columns hold the codes.")
        )
    is_key = not reading.having("date", "last_day") and keys.lists_what_stays(pairs)
    scope = Scope(link_places(pairs, is_key or lists_versions(reading), counted, report), units, counted)
    links = scope.select(left_out, report)
    changes = [change for link in timed(links) if (change := _take(link, scope, left_out, report))]
    areas.settle_root(report)
    left_out.tell(report)
    return changes


def _stop_if_unread(report: Report) -> None:
    if report.errors:
        raise Stop


def _tidied(pairs: list[Pair], counted: Counted, left_out: LeftOut, report: Report) -> list[Pair]:
    _stop_if_unread(report)
    pairs = without_mirrors(of_lowest_level(pairs, counted, left_out, report), counted, left_out)
    pairs = settle_shares(pairs, counted, left_out, report)
    _stop_if_unread(report)
    return pairs


def _placed_pairs(reading: Reading, table: Table, counted: Counted, left_out: LeftOut) -> list[Pair]:
    report = reading.report
    pairs = _tidied(read_pairs(reading, table, counted), counted, left_out, report)
    placed, key = [pair for pair in pairs if pair.date], [pair for pair in pairs if not pair.date]
    if not key:
        return placed
    given, span = keys.given_date(reading), None if placed else span_of(table)
    if span and len(reading.tables) > 1:
        # Keys that follow one another need their order.
        return [pair._replace(date=span.until) for pair in key]
    # The sheet of a later census shows which of the changes had been made by then.
    for census, other in keys.later_keys(reading, counted):
        if span is None:
            break
        later = _tidied(read_pairs(other, other.tables[0], counted), counted, LeftOut(), report)
        step = step_between(key, later, counted.people_on(census), report)
        placed += keys.place_key(step, Span(span.since, census.isoformat()), given, counted, report)
        key, span = later, Span(census.isoformat(), span.until)
        report.note(
            _("The sheet “%(sheet)s” is used to tell which changes come after the census of %(date)s."),
            sheet=other.tables[0].sheet.name,
            date=census.isoformat(),
        )
    if span:
        keys.check_censuses_between(key, span, counted, report)
    return placed + keys.place_key(key, span, given, counted, report)


def _take(link: Link, scope: Scope, left_out: LeftOut, report: Report) -> Change | None:
    pair, areas = link.pair, scope.counted.areas
    old, new = pair.old, pair.new
    if not link.kind:
        if old.name and new.name and old.name != new.name:
            _record_name(old, pair.day - DAY, new.name, pair, scope.counted, report)
            _record_name(new, pair.day, old.name, pair, scope.counted, report)
        return _move(link, scope, left_out, report)
    if old.code not in areas.names:
        # It is passed through on this day, and the row that leads to it comes later.
        areas.add(old.code, old.name, _parent(old, new.code, pair, scope, report), pair.ref, report)
    if new.code not in areas.names:
        areas.add(new.code, new.name, _parent(new, old.code, pair, scope, report), pair.ref, report)
    elif link.target.since == pair.day and pair.has_own_date:
        # The code has meant another place.
        former = areas.on(new.code, pair.day)
        if new.name and name_key(new.name) != name_key(former.name):
            _record_name(new, pair.day, former.name, pair, scope.counted, report)
        parent = scope.parent_of(new) or areas.on(old.code, pair.day).parent
        if parent != former.parent and pair.day > scope.counted.dates[-1]:
            areas.record(new.code, pair.day, "", parent, pair.ref, report)
    share = None if pair.share is None or pair.share > 1 - 1e-9 else pair.share
    ends = End(old.code, old.name, pair.ref), End(new.code, new.name, pair.ref)
    return Change(pair.date, link.kind, *ends, pair.population, pair.note, share)


def _record_name(unit: Unit, day: dt.date, other: str, pair: Pair, counted: Counted, report: Report) -> None:
    """On a census day the census's own spelling stands, unless it has the `other` name."""
    areas = counted.areas
    if pair.has_own_date and unit.code in areas.names:
        is_census_day = day in counted.dates_of.get(unit.code, ())
        if not is_census_day or name_key(areas.on(unit.code, day).name) == name_key(other):
            areas.record(unit.code, day, unit.name, None, pair.ref, report)


def _parent(unit: Unit, beside: str, pair: Pair, scope: Scope, report: Report) -> str | None:
    """The parent that the row or the code gives, added if it is new, or else that of the area `beside`."""
    areas = scope.counted.areas
    usual = areas.on(beside, pair.day).parent if beside in areas.names else None
    added = scope.new_parent_of(unit)
    if added and added not in areas.names:
        above = areas.parents[usual] if usual else None
        areas.add(added, "", above or usual, pair.ref, report)
        report.warn(
            _("%(area)s is added as a new parent, with no name. Give it one in the admin."),
            pair.ref,
            area=added,
        )
    return added or scope.parent_of(unit) or usual


def _move(link: Link, scope: Scope, left_out: LeftOut, report: Report) -> Change | None:
    pair, counted = link.pair, scope.counted
    old, new = pair.old, pair.new
    if not (scope.parents and old.parent and new.parent) or old.parent == new.parent:
        return None
    was_counted = counted.on(old.code, counted.before(pair.day)) or link.origin.since > dt.date.min
    is_arriving = not scope.parent_of(old) and not was_counted
    if is_arriving or not (scope.parent_of(new) or scope.new_parent_of(new)):
        left_out[_("Rows left out because one area is outside the dataset: %(count)s.")] += 1
        report.warn(
            _(
                "%(area)s moves from %(old)s to %(new)s (%(date)s), one of which is outside the dataset. "
                "That is left out."
            ),
            pair.ref,
            area=counted.areas.label(old.code),
            old=old.parent,
            new=new.parent,
            date=pair.date or _("Date unknown"),
        )
        return None
    parent = _parent(new, old.code, pair, scope, report)
    if parent is None or parent == scope.parent_of(old):
        return None
    ends = End(old.code, new.name, pair.ref), End(parent, "", pair.ref)
    return Change(pair.date, EventKind.MOVE.value, *ends, None, pair.note)
