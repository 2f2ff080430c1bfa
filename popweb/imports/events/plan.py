"""The file's boundary changes against those that are stored, and saving the difference."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from methods.boundaries.published import exceed_whole
from methods.core.deadline import timed
from popweb.imports.areas import Areas
from popweb.imports.events.ends import resolve_ends
from popweb.imports.events.inferred import with_inference
from popweb.imports.events.registers.changes import read_register
from popweb.imports.events.registers.roles import is_register
from popweb.imports.events.rows import Change, read_changes
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.report import Report, as_read
from popweb.imports.writer import Writer
from popweb.lib.formats import number
from popweb.lib.lists import lists_by_key
from popweb.registry.models import Dataset, Event, EventKind
from popweb.registry.models.events import ENDING
from popweb.tabular.grid import cell_name

Pair = tuple[str, str]


class Details(NamedTuple):
    """What an event holds besides its two areas, named as in the model."""

    date: str
    kind: str
    population: int | None
    share: float | None
    note: str
    inferred: bool
    accepted_by: str
    reason: str

    def __str__(self) -> str:
        people = "" if self.population is None else number(self.population)
        share = "" if self.share is None else as_read(self.share)
        parts = [str(EventKind(self.kind).label), self.date or _("Date unknown"), people, share, self.note]
        return ", ".join(filter(None, [*parts, _("Inferred") * self.inferred]))


def plan_events(reading: Reading, dataset: Dataset, source: str) -> Plan:
    report, areas = reading.report, Areas(dataset)
    if not areas.stored:
        raise report.stop(
            _("The dataset has no areas yet. Import its counts first, then its boundary changes.")
        )
    if is_register(reading):
        changes = read_register(reading, areas)
    else:
        changes = [
            change
            for table in reading.tables
            for change in with_inference(reading, table, read_changes(reading, table, areas))
        ]
        if reading.having("accept") and not changes and not report.errors:
            raise report.stop(_("No row is marked. Write yes under “Accept” in each row that you want."))
        changes = [change for change in resolve_ends(changes, areas, report) if change.kind]
    by_pair = _without_repeats(changes, report)

    stored: dict[Pair, dict[int, Details]] = {}
    rows = dataset.events.order_by("date").values_list(
        "id", "from_area__code", "to_area__code", *Details._fields
    )
    for pk, origin, target, *details in rows:
        stored.setdefault((origin, target), {})[pk] = Details(*details)

    is_redated = _redating(by_pair, stored)
    added: list[tuple[Pair, Details]] = []
    updated: list[tuple[Any, ...]] = []
    differences, unchanged = [], 0
    for pair, listed in by_pair.items():
        known = stored.get(pair, {})
        for change, pk in timed(_paired(listed, known, is_redated)):
            new = _details(change)
            if pk is None:
                added.append((pair, new))
                _warn_if_again(change, listed, known, report)
                continue
            # A column that the file does not have leaves the stored value alone.
            optional = ("note",) if new.kind == EventKind.MOVE else ("population", "share", "note")
            new = new._replace(**{f: getattr(known[pk], f) for f in optional if not reading.having(f)})
            new = _over_stored(new, known[pk], reading)
            if is_register(reading) and not new.date:
                new = new._replace(date=known[pk].date)
            if new == known[pk]:
                unchanged += 1
                continue
            updated.append((pk, *new))
            differences.append(
                Difference(" → ".join(map(areas.label, pair)), str(known[pk]), str(new), change.origin.ref)
            )
            if new.date != known[pk].date:
                report.note(
                    _(
                        "A new date for the same two areas is read as a correction. "
                        "To keep both changes, list both."
                    )
                )

    latest = {pk: Details(*details) for pk, *details in updated}
    kept = [(pair, latest.get(pk, old)) for pair, known in stored.items() for pk, old in known.items()]
    _check_days(by_pair, kept + added, areas, report)
    _warn_of_rivals(by_pair, kept, areas, report)

    def save(writer: Writer) -> None:
        ids = areas.save(writer)
        user = writer.upload.user
        writer.update(Event, Details._fields, updated)
        writer.insert(
            Event,
            ["dataset_id", "from_area_id", "to_area_id", *Details._fields],
            (
                (dataset.pk, ids[origin], ids[target], *_signed(details, user))
                for (origin, target), details in added
            ),
        )

    has_shares = any(change.share is not None for listed in by_pair.values() for change in listed)
    sample = [
        [
            change.date,
            str(EventKind(change.kind).label),
            *map(areas.label, pair),
            change.population,
            *[change.share] * has_shares,
        ]
        for pair, listed in list(by_pair.items())[:SAMPLE_ROWS]
        for change in listed[:1]
    ]
    header = [_("Date"), _("Kind of change"), _("From area"), _("To area"), _("People moved")]
    header += [_("Share moved")] * has_shares
    return Plan(
        save=save,
        tallies=[
            *areas.tallies({code for pair in by_pair for code in pair}),
            Tally(_("Boundary changes"), len(added), len(updated), 0, unchanged),
        ],
        differences=differences,
        exhibits=[Exhibit(_("Some changes, as they were read"), header, sample)] if sample else [],
    )


def _details(change: Change) -> Details:
    return Details(*(getattr(change, name) for name in Details._fields))


def _signed(details: Details, user: User | None) -> Details:
    """Unless the file says who accepted a suggestion, it was whoever imports it."""
    is_unsigned = details.inferred and not details.accepted_by
    return details._replace(accepted_by=user.get_username()) if user and is_unsigned else details


def _over_stored(new: Details, stored: Details, reading: Reading) -> Details:
    """A change listed as a fact confirms an inferred one, and a suggestion takes nothing from either."""
    if reading.having("inferred"):
        return new._replace(
            **{f: getattr(stored, f) for f in ("accepted_by", "reason") if not reading.having(f)}
        )
    if new.inferred and not stored.inferred:
        return stored
    if reading.having("accept", "rank", "confidence"):
        new = new._replace(date=new.date or stored.date, note=new.note or stored.note)
    if stored.inferred or not new.reason:
        new = new._replace(accepted_by=stored.accepted_by, reason=stored.reason)
    return new


def _warn_of_rivals(
    by_pair: dict[Pair, list[Change]], stored: list[tuple[Pair, Details]], areas: Areas, report: Report
) -> None:
    """Where the file explains an area otherwise than an inferred change does, both would hold."""
    inferred = lists_by_key(
        (pair[details.kind == EventKind.SEGREGATION], pair)
        for pair, details in stored
        if details.inferred and pair not in by_pair
    )
    for pair, (change, *_later) in by_pair.items():
        for rival in inferred.get(pair[change.kind == EventKind.SEGREGATION], ()):
            report.warn(
                _("The inferred change %(change)s is kept beside this one. Delete it if it was wrong."),
                change.origin.ref,
                change=" → ".join(map(areas.label, rival)),
            )


def _may_be_one(one: Change | Details, other: Change | Details) -> bool:
    """Whether two dates can be the same day: 1998 and 1998-05-04."""
    return one.date.startswith(other.date) or other.date.startswith(one.date)


def _is_repeat(one: Change, other: Change) -> bool:
    return one.date == other.date or (one.kind == other.kind and _may_be_one(one, other))


def _without_repeats(changes: list[Change], report: Report) -> dict[Pair, list[Change]]:
    by_pair: dict[Pair, list[Change]] = {}
    for change in changes:
        listed = by_pair.setdefault((change.origin.code, change.target.code), [])
        twin = next((other for other in listed[-20:] if _is_repeat(other, change)), None)
        if twin is None:
            listed.append(change)
        elif _details(twin) != _details(change):
            report.error(
                _("This change is also in %(cell)s, with other details. Keep one of them."),
                change.origin.ref,
                cell=cell_name(twin.origin.ref),
            )
    return by_pair


def _check_days(
    by_pair: dict[Pair, list[Change]], events: list[tuple[Pair, Details]], areas: Areas, report: Report
) -> None:
    """What leaves each code on each day of the file, among all the `events` that would be stored."""
    leaving = lists_by_key(((origin, details.date), details) for (origin, _target), details in events)
    last_rows = {}
    for change in (change for listed in by_pair.values() for change in listed):
        last_rows[change.origin.code, change.date] = change.origin.ref
        if change.kind == EventKind.MOVE and (change.population, change.share) != (None, None):
            report.error(
                _("A move takes the whole area. Leave the people and the share empty."), change.origin.ref
            )
    for (code, date), ref in last_rows.items():
        if not date:
            continue
        shares = [details.share for details in leaving[code, date] if details.share is not None]
        if exceed_whole(shares):
            report.error(
                _("The shares that leave %(area)s on %(date)s add up to %(sum)s. They cannot pass 1."),
                ref,
                area=areas.label(code),
                date=date,
                sum=as_read(round(sum(shares), 6)),
            )
        if sum(details.kind == EventKind.MOVE for details in leaving[code, date]) > 1:
            report.error(
                _("%(area)s moves to two parents on %(date)s. Keep one of them."),
                ref,
                area=areas.label(code),
                date=date,
            )


def _redating(
    by_pair: dict[Pair, list[Change]], stored: dict[Pair, dict[int, Details]]
) -> Callable[[Change, Details], bool]:
    """Tells a stored change with its date corrected from the same two areas changing again."""
    old = {(*pair, d.kind, d.date) for pair, known in stored.items() for d in known.values()}
    new = {(*pair, c.kind, c.date) for pair, listed in by_pair.items() for c in listed}
    is_new_edition = 2 * len(old & new) >= len(old)
    events = old | new
    refilled = lists_by_key(
        (target, date) for _origin, target, kind, date in events if kind != EventKind.MOVE
    )
    ended = lists_by_key((origin, date) for origin, _target, kind, date in events if kind in ENDING)
    moved = lists_by_key((origin, date) for origin, _target, kind, date in events if kind == EventKind.MOVE)

    def is_redated(change: Change, known: Details) -> bool:
        if change.kind == EventKind.TRANSFER:
            size = change.population, change.share
            return is_new_edition or (any(size) and size == (known.population, known.share))
        # Any other kind can happen again only once something has undone it.
        first, last = sorted([change.date, known.date])
        if change.kind == EventKind.MOVE:
            return not any(first < date < last for date in moved[change.origin.code])
        undone = refilled.get(change.origin.code) if change.kind in ENDING else ended.get(change.target.code)
        return not any(first <= date <= last for date in undone or ())

    return is_redated


def _warn_if_again(change: Change, listed: list[Change], stored: dict[int, Details], report: Report) -> None:
    for known in stored.values():
        if known.kind == change.kind and not any(_may_be_one(known, other) for other in listed):
            report.warn(
                _(
                    "These two areas also have such a change stored for %(date)s, and both are kept. "
                    "If it is the same one, correct its date in the admin instead."
                ),
                change.origin.ref,
                date=known.date,
            )


def _paired(
    changes: list[Change], stored: dict[int, Details], is_redated: Callable[[Change, Details], bool]
) -> list[tuple[Change, int | None]]:
    """Each change with the stored event that it repeats or corrects, the surest matches first."""
    left, found = dict(stored), {}
    for matches in (
        lambda new, old: new.date == old.date,
        lambda new, old: new.kind == old.kind and _may_be_one(new, old),
        lambda new, old: new.kind == old.kind and is_redated(new, old),
    ):
        for change in timed(changes):
            pk = next((pk for pk, old in left.items() if matches(change, old)), None)
            if pk is not None and change not in found:
                found[change] = pk
                del left[pk]
    return [(change, found.get(change)) for change in changes]
