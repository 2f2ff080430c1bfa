"""Several files in one go. Each is checked against what the earlier ones leave, and all are saved or none."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from dataclasses import replace as changed

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from popweb.imports.counts import COUNTS
from popweb.imports.importing import Preview, lock, naming, plan_import, read_file, require_ready, save_plan
from popweb.imports.kind import Kind, Tally
from popweb.imports.layout import Layout
from popweb.imports.report import Report
from popweb.lib.errors import Refusal
from popweb.registry.models import DEFAULT_SOURCE, Area, Dataset, Listing, Upload
from popweb.tabular.cells.dates import find_dates

#: Later files rename and move areas without contradicting the earlier ones.
_GEOGRAPHY = (Area._meta.label, Listing._meta.label)


@dataclass(frozen=True, eq=False)
class File:
    name: str
    content: bytes
    layout: Layout = field(default_factory=Layout)
    source: str = DEFAULT_SOURCE


@dataclass
class Outcome:
    """What became of a file, without its cells, which would add up to too much memory."""

    file: File
    report: Report = field(default_factory=Report)
    kind: Kind | None = None
    tallies: list[Tally] = field(default_factory=list)
    totals_checked: int = 0
    totals_agreeing: int = 0
    #: How many stored figures it overwrites.
    differences: int = 0
    fingerprint: str = ""
    changes_anything: bool = False
    refusal: str = ""
    #: Whether the refusal is that it contradicts an earlier file.
    clashes: bool = False


def outcome_of(file: File, preview: Preview) -> Outcome:
    outcome = Outcome(file, preview.report, preview.kind, fingerprint=preview.fingerprint)
    if plan := preview.plan:
        outcome.tallies, outcome.differences = plan.tallies, len(plan.differences)
        outcome.totals_checked, outcome.totals_agreeing = plan.totals_checked, plan.totals_agreeing
        outcome.changes_anything = plan.changes_anything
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
) -> list[Outcome]:
    """In the order in which they were saved. If any has a `refusal`, nothing of any file was saved."""
    with transaction.atomic():
        batch = _Batch(files, dataset, user, replace)
        outcomes = [batch.save(file, preview) for file, preview in batch.in_turn()]
        transaction.set_rollback(dry_run or any(outcome.refusal for outcome in outcomes))
    return outcomes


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
                plan_import(preview, self.dataset, file.source)
            except Refusal as refusal:
                yield file, refusal
            else:
                yield file, preview

    def save(self, file: File, preview: Preview | Refusal) -> Outcome:
        if isinstance(preview, Refusal):
            return Outcome(file, refusal=f"{file.name}: {preview}")
        outcome = outcome_of(file, preview)
        try:
            require_ready(preview, file.name, replace=True)
            with transaction.atomic():
                save_plan(preview, dataset=self.dataset, user=self.user, file_name=file.name)
                if preview.upload and outcome.differences and (other := self._overwritten(preview.upload)):
                    outcome.clashes = True
                    raise Refusal(_clash(file, other, preview))
            if preview.upload:
                self.saved[preview.upload.pk] = file.name
            require_ready(preview, file.name, self.replace)
        except Refusal as refusal:
            outcome.refusal = str(refusal)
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
