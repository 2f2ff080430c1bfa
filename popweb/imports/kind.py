"""What each kind of file (counts, events and so on) provides, and what it gives back."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.imports.layout import Column, Layout
from popweb.imports.report import Report
from popweb.imports.sources import Destination
from popweb.imports.table import Table
from popweb.imports.writer import Writer
from popweb.registry.models import Dataset
from popweb.tabular.grid import Cell, Ref, Sheet, cell_name

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

#: How many rows a preview shows of what was read.
SAMPLE_ROWS = 8


@dataclass(eq=False)
class Reading:
    """The tables of a file, with a role for every column of the first. The others have the same columns."""

    tables: list[Table]
    columns: list[Column]
    layout: Layout
    report: Report
    #: Those of the workbook's other sheets.
    other_tables: list[Table] = field(default_factory=list)

    def having(self, *roles: str) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role in roles]

    def first(self, *roles: str) -> int | None:
        return next(iter(self.having(*roles)), None)


class Tally(NamedTuple):
    label: str
    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0


class Difference(NamedTuple):
    """Something stored that the file would overwrite, which needs consent."""

    subject: str
    stored: str
    new: str
    ref: Ref | None = None

    @property
    def cell(self) -> str:
        return cell_name(self.ref) if self.ref else ""


class Exhibit(NamedTuple):
    """A small table for the preview."""

    title: str
    header: list[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def headed_first_row(self) -> list[tuple[str, Cell]]:
        return list(zip(self.header, self.rows[0], strict=True))


@dataclass
class Plan:
    """What saving the file would do, given what is stored now."""

    save: Callable[[Writer], None]
    tallies: list[Tally]
    differences: list[Difference]
    exhibits: list[Exhibit] = field(default_factory=list)
    #: How many of the file's own totals were compared with their parts, and how many agree.
    totals_checked: int = 0
    totals_agreeing: int = 0
    destination: Destination | None = None

    @property
    def changes_anything(self) -> bool:
        return any(tally.added or tally.changed or tally.removed for tally in self.tallies)


@dataclass(frozen=True)
class Kind:
    name: str
    label: "StrOrPromise"
    #: The roles that its columns can have, with their labels.
    roles: Mapping[str, "StrOrPromise"]
    #: The roles that only one column can have.
    single_roles: Iterable[str]
    #: Whether the filled cells of a row are the header of its plain layout.
    is_plain_header: Callable[[list[str]], bool]
    #: A role for every column, keeping those already settled. The dataset's codes and names may be a guide.
    guess_columns: Callable[[Table, dict[int, Column], Layout, Report, Dataset], list[Column]]
    #: Checks the rows against a dataset and a source's name. It writes nothing.
    plan: Callable[[Reading, Dataset, str], Plan]
    #: The header and then the rows of its plain layout, for a dataset and a source's name.
    export: Callable[[Dataset, str], Iterator[Sequence[Any]]]
    #: The template's headers in the reader's language, each with an explanation.
    template: Callable[[], list[tuple[str, str]]]
    #: Whether its rows belong to a source, and not to the dataset as a whole.
    has_source: bool = False
    #: The columns of its export that only members may download.
    private_columns: Sequence[str] = ()
    #: A sheet's header rows, as in a layout, where the kind has its own way to find them.
    header_rows: Callable[[Sheet], tuple[int, ...]] = lambda sheet: ()
    #: The sheets that suit a dataset, where the kind has its own way to choose. With none, the usual holds.
    choose_sheets: Callable[[list[Table], Dataset, Report], list[Table]] = lambda tables, dataset, report: []
    #: Reads the tables of all the sheets, where the kind comes in more shapes than one row for each record.
    describe: Callable[["Kind", list[Table], Layout, Report, Dataset], Reading] | None = None

    def columns_of(self, table: Table, layout: Layout, report: Report, dataset: Dataset) -> list[Column]:
        """The roles that the layout settles, and a guess at the rest."""
        positions = {(fold(header), nth): index for index, (header, nth) in enumerate(table.header_keys)}
        settled = {}
        for column in layout.columns:
            if column.role not in self.roles:
                wording = _("“%(role)s” is not a role for a column of this kind of file.")
                report.error(wording, role=column.role)
            elif (position := positions.get((fold(column.header), column.occurrence))) is not None:
                settled[position] = column
        columns = self.guess_columns(table, settled, layout, report, dataset)
        for role in self.single_roles:
            for index in [index for index, column in enumerate(columns) if column.role == role][1:]:
                report.error(
                    _("Only one column can be “%(role)s”. Remove this one, or give it another role."),
                    table.header_ref(index),
                    role=self.roles[role],
                )
        return columns
