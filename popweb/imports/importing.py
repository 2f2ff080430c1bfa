"""File -> grid -> layout -> checked rows -> one transaction. The page and the command both come here."""

import gc
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from dataclasses import replace as changed

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from methods.core import deadline
from methods.core.text import fold
from popweb.imports.body import check_rows, note_footer
from popweb.imports.kind import Kind, Plan, Reading
from popweb.imports.kinds import KINDS, is_plain_header, kind_of
from popweb.imports.layout import IGNORE, Column, Layout, invalid_setting, ref_named
from popweb.imports.lengths import LONGEST_SOURCE
from popweb.imports.report import Question, Report, Stop
from popweb.imports.sdmx import sdmx_table, unpack_labels
from popweb.imports.sheets import choose_tables, largest_of, no_table
from popweb.imports.table import Table, find_table, table_around
from popweb.imports.writer import Writer
from popweb.lib import progress
from popweb.lib.errors import Refusal
from popweb.lib.formats import number
from popweb.lib.garbage import seldom_collecting
from popweb.registry.models import DEFAULT_SOURCE, Dataset, Upload
from popweb.tabular import limits
from popweb.tabular.cells.dates import find_dates
from popweb.tabular.grid import Workbook
from popweb.tabular.readers import read_workbook

_LISTED_IN_A_REFUSAL = 20


@dataclass
class Preview:
    """How far the reading of a file got, and what it found. With errors there is no plan."""

    content: bytes
    workbook: Workbook
    layout: Layout
    report: Report = field(default_factory=Report)
    kind: Kind | None = None
    reading: Reading | None = None
    plan: Plan | None = None
    #: Set once it is saved, unless the dataset already held everything in the file.
    upload: Upload | None = None

    @property
    def fingerprint(self) -> str:
        """Changes whenever the plan does, so that consent covers only what was shown."""
        plan = self.plan
        shown = (self.layout, plan and (plan.tallies, plan.differences, plan.exhibits))
        return hashlib.sha256(repr(shown).encode()).hexdigest()

    def reusable_layout(self) -> Layout:
        """Every role and setting, for the next file of the series, which inherits no year and no area."""
        layout = self.layout
        columns = [
            column if _same_year(column) else changed(column, date="")
            for column in (self.reading.columns if self.reading else layout.columns)
        ]
        return changed(
            layout,
            kind=self.kind.name if self.kind else layout.kind,
            columns=tuple(columns),
            date="",
            area="",
            usual_date=layout.date or layout.usual_date,
        )


def _same_year(column: Column) -> bool:
    return any(column.date.startswith(str(when.year)) for when in find_dates(column.header)[0])


def preview_file(
    *, dataset: Dataset, content: bytes, source: str = DEFAULT_SOURCE, layout: Layout | None = None
) -> Preview:
    """What importing the file would do. Nothing is written."""
    preview = read_file(content, layout or Layout(), dataset)
    plan_import(preview, dataset, source)
    return preview


def import_file(
    *,
    dataset: Dataset,
    user: User | None,
    file_name: str,
    content: bytes,
    source: str = DEFAULT_SOURCE,
    replace: bool = False,
    layout: Layout | None = None,
    fingerprint: str | None = None,
) -> Preview:
    """Save everything in the file, or raise `Refusal` and save nothing.

    `replace` is the consent to overwrite what differs. With `fingerprint`, the import is refused
    unless it would do just what the preview with that fingerprint showed.
    """
    with naming(file_name):
        preview = read_file(content, layout or Layout(), dataset)
    save_import(
        preview,
        dataset=dataset,
        user=user,
        file_name=file_name,
        source=source,
        replace=replace,
        fingerprint=fingerprint,
    )
    return preview


@contextmanager
def naming(file_name: str) -> Iterator[None]:
    """Say which file a refusal is about."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{file_name}: {refusal}") from None


@transaction.atomic
def save_import(
    preview: Preview,
    *,
    dataset: Dataset,
    user: User | None,
    file_name: str,
    source: str,
    replace: bool,
    fingerprint: str | None = None,
) -> None:
    """The second half of `import_file`. It plans under the lock, so the plan cannot go stale."""
    lock(dataset)
    plan_import(preview, dataset, source)
    if fingerprint not in (None, preview.fingerprint):
        raise Refusal(_("The data changed after the preview was shown. Check it again before saving."))
    require_ready(preview, file_name, replace)
    save_plan(preview, dataset=dataset, user=user, file_name=file_name)


def lock(dataset: Dataset) -> None:
    progress.stage(_("Waiting for other imports"))
    Dataset.objects.select_for_update(no_key=True).get(pk=dataset.pk)


@seldom_collecting()
def save_plan(preview: Preview, *, dataset: Dataset, user: User | None, file_name: str) -> None:
    """In a transaction, under the lock that the plan was made under."""
    if not (plan := preview.plan) or not plan.changes_anything:
        return
    reusable = preview.reusable_layout()
    upload = preview.upload = Upload.objects.create(
        dataset=dataset,
        user=user,
        file_name=file_name[-255:],
        content=preview.content,
        saved_at=timezone.now(),
        kind=reusable.kind,
        layout=reusable.to_dict(),
    )
    writer = Writer(upload)
    with _uncollected():
        plan.save(writer)
    upload.journal = writer.finish()
    upload.save(update_fields=["journal"])


def require_ready(preview: Preview, file_name: str, replace: bool, most: int = _LISTED_IN_A_REFUSAL) -> Plan:
    """The plan, unless there are errors, questions with no safe answer, or differences without consent."""
    plan, report = preview.plan, preview.report
    lines = [str(question) for question in report.questions if not question.assumed]
    lines += map(str, report.errors_by_cell())
    if lines or plan is None:
        heading = _("%(file)s was not imported. Correct this and try again:")
    elif plan.differences and not replace:
        heading = _(
            "%(file)s was not imported, because it differs from what is stored. To overwrite, use --replace."
        )
        lines = [
            f"{d.cell}{': ' if d.cell else ''}{d.subject}: {d.stored} → {d.new}" for d in plan.differences
        ]
    else:
        return plan
    if len(lines) > most:
        lines[most:] = [_("… and %(count)s more like that.") % {"count": number(len(lines) - most)}]
    raise Refusal("\n  ".join([heading % {"file": file_name}, *lines]))


@contextmanager
def _uncollected() -> Iterator[None]:
    """A file makes millions of objects that stay in use. Searching them for garbage would only take time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _checking(workbook: Workbook) -> Iterator[None]:
    """Checks end at an error that makes it pointless to read on. A file that takes too long is refused."""
    seconds = limits.CHECK_SECONDS + limits.CHECK_SECONDS_PER_MILLION * workbook.size / 1e6
    try:
        with deadline.time_limit(seconds), suppress(Stop), _uncollected():
            yield
    except deadline.OutOfTime:
        raise Refusal(
            _("The file takes too long to check. Keep only the rows and columns you need, or split it.")
        ) from None


@seldom_collecting()
def read_file(content: bytes, layout: Layout, dataset: Dataset) -> Preview:
    """The tables and their columns. The dataset only helps to recognise them, so this needs no lock."""
    if layout.kind not in ("", *KINDS):
        raise invalid_setting("kind", KINDS)
    progress.stage(_("Reading the file"))
    workbook = read_workbook(content, layout.sheet, layout.encoding)
    preview = Preview(content, workbook, layout)
    report = preview.report
    guess = workbook.guessed_encoding
    if guess and guess.choices:
        text = _("The file is not in Unicode. Which encoding reads its words rightly?")
        choices = tuple((page, f"{words} ({page})") for page, words in guess.choices)
        report.ask(Question("encoding", text, choices, guess.code_page if guess.is_legible else ""))
    if guess and guess.is_legible:
        report.note(
            _("The file is not in Unicode and is read as %(encoding)s. Check the accents in the names."),
            encoding=guess.code_page,
        )
    for sheet in workbook.sheets:
        for row in sheet.stray_quotes:
            report.warn(
                _("This line has a stray quotation mark. Check how it was read."), (sheet.name, row, 0)
            )
    with _checking(workbook):
        found = _find_tables(workbook, layout, report)
        kind = preview.kind = KINDS.get(layout.kind) or kind_of(found[0])
        tables = kind.choose_sheets(found, dataset, report)
        if not tables:
            fitting = [table for table in found if layout.kind in ("", kind_of(table).name)] or found
            kind = preview.kind = KINDS.get(layout.kind) or kind_of(largest_of(fitting, report))
            tables = fitting if kind.describe else choose_tables(fitting, report)
        if kind.describe:
            preview.reading = kind.describe(kind, tables, layout, report, dataset)
        else:
            for table in deadline.timed(tables):
                check_rows(table, report)
                note_footer(table, report)
            columns = kind.columns_of(tables[0], layout, report, dataset)
            others = [table for table in found if not any(table is chosen for chosen in tables)]
            preview.reading = Reading(tables, columns, layout, report, others)
        _check_headers_found(preview.reading)
    return preview


def _find_tables(workbook: Workbook, layout: Layout, report: Report) -> list[Table]:
    """The table of each sheet that has one. There is at least one."""
    if layout.sheet and workbook.sheet_names and not workbook.sheets:
        wording = _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
        raise report.stop(wording, sheet=layout.sheet, sheets=", ".join(workbook.sheet_names))
    kind, found, figure = KINDS.get(layout.kind), [], ref_named(layout.figure)
    for sheet in deadline.timed(workbook.sheets):
        unpack_labels(sheet)
        rows = layout.header_rows or (kind.header_rows(sheet) if kind else ())
        if figure and not rows:
            found.append(table_around(sheet, *figure[1:]) if figure[0] in ("", sheet.name) else None)
        else:
            found.append(sdmx_table(sheet, report) or find_table(sheet, is_plain_header, rows))
    if not any(found):
        raise no_table(workbook, report)
    return list(filter(None, found))


def _check_headers_found(reading: Reading) -> None:
    keys = {(fold(header), nth) for table in reading.tables for header, nth in table.header_keys}
    keys |= {(fold(column.header), column.occurrence) for column in reading.columns}
    for column in reading.layout.columns:
        if column.role != IGNORE and (fold(column.header), column.occurrence) not in keys:
            wording = _("The layout has a column “%(header)s”, and this file does not.")
            reading.report.warn(wording, header=column.header)


def check_source(name: str) -> None:
    if not name.strip() or len(name) > LONGEST_SOURCE or not name.isprintable():
        raise Refusal(
            _("A source needs a name of up to %(most)s characters, on one line.") % {"most": LONGEST_SOURCE}
        )


@seldom_collecting()
def plan_import(preview: Preview, dataset: Dataset, source: str) -> None:
    """Check a file that was read against the dataset, which need not be saved yet."""
    check_source(source)
    progress.stage(_("Checking the rows"))
    if preview.kind and preview.reading and not preview.report.errors:
        with _checking(preview.workbook):
            plan = preview.kind.plan(preview.reading, dataset, source.strip())
            preview.plan = None if preview.report.errors else plan
