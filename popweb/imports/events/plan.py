"""The file's boundary changes against those that are stored, and saving the difference."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.areas import Areas
from popweb.imports.events.ends import resolve_ends
from popweb.imports.events.rows import Change, read_changes
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.report import Report
from popweb.imports.writer import Writer
from popweb.lib.formats import number
from popweb.registry.models import Dataset, Event, EventKind
from popweb.tabular.grid import cell_name

Pair = tuple[str, str]


class Details(NamedTuple):
    """What an event holds besides its two areas, named as in the model."""

    date: str
    kind: str
    population: int | None
    note: str

    def __str__(self) -> str:
        people = "" if self.population is None else number(self.population)
        parts = [str(EventKind(self.kind).label), self.date or _("Date unknown"), people, self.note]
        return ", ".join(filter(None, parts))


def plan_events(reading: Reading, dataset: Dataset, source: str) -> Plan:
    report, areas = reading.report, Areas(dataset)
    if not areas.stored:
        raise report.stop(
            _("The dataset has no areas yet. Import its counts first, then its boundary changes.")
        )
    changes = [change for table in reading.tables for change in read_changes(reading, table, areas)]
    by_pair = _without_repeats(
        [change for change in resolve_ends(changes, areas, report) if change.kind], report
    )

    stored: dict[Pair, dict[int, Details]] = {}
    rows = dataset.events.order_by("date").values_list(
        "id", "from_area__code", "to_area__code", *Details._fields
    )
    for pk, origin, target, *details in rows:
        stored.setdefault((origin, target), {})[pk] = Details(*details)

    added: list[tuple[Pair, Details]] = []
    updated, differences, unchanged = [], [], 0
    for pair, listed in by_pair.items():
        known = stored.get(pair, {})
        for change, pk in timed(_paired(listed, known)):
            new = _details(change)
            if pk is None:
                added.append((pair, new))
                continue
            # A column that the file does not have leaves the stored value alone.
            new = new._replace(
                **{f: getattr(known[pk], f) for f in ("population", "note") if not reading.having(f)}
            )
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

    def save(writer: Writer) -> None:
        ids = areas.save(writer)
        writer.update(Event, Details._fields, updated)
        writer.insert(
            Event,
            ["dataset_id", "from_area_id", "to_area_id", *Details._fields],
            ((dataset.pk, ids[origin], ids[target], *details) for (origin, target), details in added),
        )

    sample = [
        [change.date, str(EventKind(change.kind).label), *map(areas.label, pair), change.population]
        for pair, listed in list(by_pair.items())[:SAMPLE_ROWS]
        for change in listed[:1]
    ]
    header = [_("Date"), _("Kind of change"), _("From area"), _("To area"), _("People moved")]
    return Plan(
        save=save,
        tallies=[
            areas.tally({code for pair in by_pair for code in pair}),
            Tally(_("Boundary changes"), len(added), len(updated), 0, unchanged),
        ],
        differences=differences,
        exhibits=[Exhibit(_("Some changes, as they were read"), header, sample)],
    )


def _details(change: Change) -> Details:
    return Details(change.date, change.kind, change.population, change.note)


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


def _paired(changes: list[Change], stored: dict[int, Details]) -> list[tuple[Change, int | None]]:
    """Each change with the stored event that it repeats or corrects, the surest matches first."""
    left, found = dict(stored), {}
    for matches in (
        lambda new, old: new.date == old.date,
        lambda new, old: new.kind == old.kind and _may_be_one(new, old),
        lambda new, old: new.kind == old.kind,
    ):
        for change in timed(changes):
            pk = next((pk for pk, old in left.items() if matches(change, old)), None)
            if pk is not None and change not in found:
                found[change] = pk
                del left[pk]
    return [(change, found.get(change)) for change in changes]
