"""Several files in one go. Each is checked against what the earlier ones leave, and all are saved or none."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from dataclasses import replace as changed
from pathlib import PurePath

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from popweb.imports.counts import COUNTS
from popweb.imports.importing import Preview, lock, naming, plan_import, read_file, require_ready, save_plan
from popweb.imports.kind import Exhibit, Kind, Tally
from popweb.imports.layout import Layout
from popweb.imports.parts import Extent, archive_of, extent_of, names_of, parts_of_tables
from popweb.imports.report import Report
from popweb.imports.sources import Destination
from popweb.lib.errors import Refusal
from popweb.lib.formats import some_of
from popweb.lib.lists import lists_by_key
from popweb.registry.models import DEFAULT_SOURCE, Area, Dataset, Listing, Upload
from popweb.tabular.cells.dates import find_dates
from popweb.tabular.workbooks.archives import TABLE_ENDINGS

#: Later files rename and move areas without contradicting the earlier ones.
_GEOGRAPHY = (Area._meta.label, Listing._meta.label)


@dataclass(frozen=True, eq=False)
class File:
    name: str
    content: bytes
    layout: Layout = field(default_factory=Layout)
    source: str = DEFAULT_SOURCE
    #: Of an archive that `joined` made: the names of the files in it.
    parts: tuple[str, ...] = ()


@dataclass
class Outcome:
    """What became of a file, without its cells, which would add up to too much memory."""

    file: File
    report: Report = field(default_factory=Report)
    kind: Kind | None = None
    tallies: list[Tally] = field(default_factory=list)
    #: Of counts: the population on each date.
    summary: Exhibit | None = None
    totals_checked: int = 0
    totals_agreeing: int = 0
    #: How many stored figures it overwrites.
    differences: int = 0
    fingerprint: str = ""
    changes_anything: bool = False
    refusal: str = ""
    extent: Extent | None = None
    destination: Destination | None = None


def outcome_of(file: File, preview: Preview) -> Outcome:
    outcome = Outcome(file, preview.report, preview.kind, fingerprint=preview.fingerprint)
    if plan := preview.plan:
        outcome.tallies, outcome.differences = plan.tallies, len(plan.differences)
        outcome.totals_checked, outcome.totals_agreeing = plan.totals_checked, plan.totals_agreeing
        outcome.summary = next(iter(plan.exhibits), None) if preview.kind is COUNTS else None
        outcome.changes_anything, outcome.destination = plan.changes_anything, plan.destination
    return outcome


def fingerprint_of(outcomes: Sequence[Outcome]) -> str:
    return hashlib.sha256(repr([outcome.fingerprint for outcome in outcomes]).encode()).hexdigest()


def import_files(
    files: Sequence[File],
    *,
    dataset: Dataset,
    user: User | None,
    replace: bool = False,
    dry_run: bool = False,
    joins: bool = True,
) -> list[Outcome]:
    """In the order in which they were saved. If any has a `refusal`, nothing of any file was saved.

    Files that turn out to be the parts of one table are read again as one, unless `joins` is false.
    """
    with transaction.atomic():
        batch = _Batch(files, dataset, user, replace)
        outcomes = [batch.save(file, preview) for file, preview in batch.in_turn()]
        tables = files_to_join(outcomes) if joins else []
        transaction.set_rollback(dry_run or bool(tables) or any(outcome.refusal for outcome in outcomes))
    if not tables:
        return outcomes
    # Each takes the place of its last part, so that a file of the whole territory among them comes first.
    last = {parts[-1]: joined(parts) for parts in tables}
    files = [last.get(file, file) for file in files if not any(file in parts[:-1] for parts in tables)]
    return import_files(files, dataset=dataset, user=user, replace=replace, dry_run=dry_run, joins=False)


def files_to_join(outcomes: Sequence[Outcome]) -> list[list[File]]:
    files = {outcome.extent: outcome.file for outcome in outcomes if outcome.extent}
    sources = lists_by_key((file.source, extent) for extent, file in files.items())
    return [[files[part] for part in parts] for alike in sources.values() for parts in parts_of_tables(alike)]


def joined(parts: Sequence[File]) -> File:
    """One archive, read with the first part's layout."""
    stems = names_of([part.name for part in parts])
    if len(set(stems)) < len(parts):
        raise Refusal(_("These files are the parts of one table. Name each after its region, and try again."))
    content = archive_of(
        {f"{stem}{_ending(part.name)}": part.content for stem, part in zip(stems, parts, strict=True)}
    )
    name = f"{stems[0][:100]} … {stems[-1][:100]}.zip" if len(parts) > 2 else f"{' + '.join(stems)[:250]}.zip"
    return File(name, content, parts[0].layout, parts[0].source, stems)


def _ending(name: str) -> str:
    """An archive's tables are known by their endings."""
    return ending if (ending := PurePath(name).suffix.lower()) in TABLE_ENDINGS else ".csv"


def _require_every_part(file: File, preview: Preview) -> None:
    read = [table.sheet.name for table in preview.reading.tables] if preview.reading else []
    if unread := [part for part in file.parts if not any(f"{name} ".startswith(f"{part} ") for name in read)]:
        message = _("%(file)s: these parts of the table could not be read with the others: %(parts)s.")
        raise Refusal(message % {"file": file.name, "parts": some_of(unread)})
    if file.parts:
        wording = _("These files have the same columns and dates, and are read as one table: %(parts)s.")
        preview.report.note(wording, parts=some_of(list(file.parts)))


def preview_among(files: Sequence[File], wanted: File, dataset: Dataset) -> Preview:
    """One file's preview, as if those before it were saved."""
    with _undone():
        batch = _Batch(files, dataset, None, replace=True)
        for file, preview in batch.in_turn():
            if file is wanted:
                break
            batch.save(file, preview)
    if isinstance(preview, Refusal):
        raise preview
    return preview


@contextmanager
def _undone() -> Iterator[None]:
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def sharing_dates(files: Sequence[File], dataset: Dataset) -> list[File]:
    """Where the files were given a list of dates, give each its own.

    A file with years takes their days. One with no date takes that of the year in its name or, if there is
    a date for each file, the one in its position.
    """
    shared = []
    for position, file in enumerate(files):
        dates = [date.strip() for date in file.layout.date.split(",")]
        if len(files) > 1 and len(dates) > 1:
            file = changed(file, layout=changed(file.layout, date="", usual_date=file.layout.date))
            years = {str(when.year) for when in find_dates(file.name)[0]}
            named = [date for date in dates if date[:4] in years]
            own = named if years else [dates[position]] if len(dates) == len(files) else []
            if len(own) == 1 and _lacks_a_date(file, dataset):
                file = changed(file, layout=changed(file.layout, date=own[0]))
        shared.append(file)
    return shared


def _lacks_a_date(file: File, dataset: Dataset) -> bool:
    with naming(file.name):
        preview = read_file(file.content, file.layout, dataset)
        plan_import(preview, dataset, file.source)
    return any(question.setting == "date" and not question.assumed for question in preview.report.questions)


@dataclass
class _Batch:
    files: Sequence[File]
    dataset: Dataset
    user: User | None
    replace: bool
    #: The names of the files saved so far, by the id of their upload.
    saved: dict[int, str] = field(default_factory=dict)
    has_refused_counts: bool = False

    def in_turn(self) -> Iterator[tuple[File, Preview | Refusal]]:
        """Counts come first, since the other kinds name their areas. Each is read when its turn comes."""
        lock(self.dataset)
        queue = [(file, len(self.files) == 1) for file in self.files]
        for file, is_due in queue:
            try:
                preview = read_file(file.content, file.layout, self.dataset)
                if not is_due and preview.kind not in (None, COUNTS):
                    queue.append((file, True))
                    continue
                if is_due and self.has_refused_counts:
                    raise Refusal(_("It will be checked once the files of counts can be saved."))
                plan_import(preview, self.dataset, file.source)
            except Refusal as refusal:
                yield file, refusal
            else:
                yield file, preview

    def save(self, file: File, preview: Preview | Refusal) -> Outcome:
        if isinstance(preview, Refusal):
            return Outcome(file, refusal=f"{file.name}: {preview}")
        outcome = outcome_of(file, preview)
        outcome.extent = extent_of(file.name, preview) if len(self.files) > 1 else None
        try:
            require_ready(preview, file.name, replace=True)
            _require_every_part(file, preview)
            with transaction.atomic():
                save_plan(preview, dataset=self.dataset, user=self.user, file_name=file.name)
                if preview.upload and outcome.differences and (other := self._overwritten(preview.upload)):
                    outcome.extent = outcome.extent and changed(outcome.extent, doubts_a_name=True)
                    raise Refusal(_clash(file, other, preview))
            if preview.upload:
                self.saved[preview.upload.pk] = file.name
            require_ready(preview, file.name, self.replace)
        except Refusal as refusal:
            outcome.refusal = str(refusal)
            self.has_refused_counts |= preview.kind is COUNTS
        return outcome

    def _overwritten(self, upload: Upload) -> str:
        """An earlier file whose figures this one replaced. Consent to overwrite does not cover those."""
        for table in upload.journal["tables"]:
            column = table["columns"].index("upload_id")
            for row in () if table["model"] in _GEOGRAPHY else (*table["changed"], *table["removed"]):
                if row[column] in self.saved:
                    return self.saved[row[column]]
        return ""


def _clash(file: File, other: str, preview: Preview) -> str:
    assert preview.plan
    first = preview.plan.differences[0]
    return _(
        "%(file)s and %(other)s give different figures for the same thing, such as %(subject)s: %(new)s and "
        "%(stored)s. Check the date of each, or import them as different sources."
    ) % {
        "file": file.name,
        "other": other,
        "subject": first.subject,
        "new": first.new,
        "stored": first.stored,
    }
