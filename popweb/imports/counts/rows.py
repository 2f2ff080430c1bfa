"""From the rows of the tables to a tree of areas with their figures."""

import datetime as dt
from collections.abc import Iterable
from functools import cache
from typing import TypeVar

from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.labels import dimension_of, is_total, looks_like_ages
from methods.core.text import fold, key_of
from popweb.imports.areas import Areas
from popweb.imports.counts import roles
from popweb.imports.counts.blocks import Stub, read_stubs
from popweb.imports.counts.dating import Dating
from popweb.imports.counts.figure_columns import report_age_as_date
from popweb.imports.counts.figures import Figure, Slot, add_figure
from popweb.imports.counts.headers import header_date
from popweb.imports.counts.labels import Spellings
from popweb.imports.counts.levels import Outliner
from popweb.imports.counts.places import AreaLabel, Path, is_plain, is_total_name, read_paths
from popweb.imports.counts.titles import check_subject
from popweb.imports.counts.tree import Dates, Tree
from popweb.imports.kind import Reading
from popweb.imports.report import Stop
from popweb.imports.sheets import sheet_category
from popweb.imports.table import Table
from popweb.imports.units import scale_of
from popweb.imports.values import date_order, read_dates, read_people, report_fault
from popweb.lib import progress
from popweb.tabular import limits, vocabulary
from popweb.tabular.cells.dates import When, looks_like_date, parse_date
from popweb.tabular.cells.labels import clean_name, clean_text, split_code_and_name
from popweb.tabular.cells.numbers import Gap
from popweb.tabular.grid import Fault, text_of

Labels = tuple[tuple[str, str], ...]
T = TypeVar("T")


class TableRows:
    """One table's rows, each with its area, its date and its categories as they are written."""

    def __init__(self, reading: Reading, table: Table, areas: Areas, outliner: Outliner) -> None:
        self.reading, self.table, self.report = reading, table, reading.report
        check_subject(reading, table)
        self.values = read_people(
            table, reading.having(*roles.FIGURES), reading.layout, self.report, scale_of(reading, table)
        )
        self.has_figures = [
            any(v is not Gap.BLANK for v in row) for row in zip(*self.values.values(), strict=True)
        ]
        fullest = max(
            self.values.values(), key=lambda column: sum(isinstance(value, int) for value in column)
        )
        #: The column of figures that stands for the others when rows are compared.
        self.main = [value if isinstance(value, int) else None for value in fullest]
        self.stubs = self._read_stubs(areas)
        column = self._date_column = reading.first(roles.DATE)
        self.whens = [stub.when for stub in self.stubs]
        if column is not None:
            self.whens = read_dates(table, column, reading.layout, self.report)
        if column is not None and not is_plain(reading) and 2 * self.whens.count(None) >= len(self.whens):
            self.whens = self._carried_down(self.whens, column)
        self.labels = self._read_labels()
        self._leave_out_parts()
        if reading.having(*roles.AREA) and not reading.having(
            roles.PARENT_CODE, roles.PARENT_NAME, roles.NAME_AND_PARENT
        ):
            if reading.layout.levels == "flat":
                self._leave_out_subtotals()
            else:
                self._nest(outliner)

    def _read_stubs(self, areas: Areas) -> list[Stub]:
        if not self.reading.having(*roles.AREA):
            return [Stub(None) for _row in self.table.body]
        paths = read_paths(self.reading, self.table, areas, self.main)
        return (
            [Stub(path) for path in paths] if is_plain(self.reading) else read_stubs(paths, self.has_figures)
        )

    def _carried_down(self, items: list[T], column: int) -> list[T]:
        """A pivot table writes a label once, and leaves it out until it or one to its left changes."""
        labelled = self.reading.having(
            *roles.AREA, roles.PARENT_CODE, roles.PARENT_NAME, roles.DATE, roles.CATEGORY
        )
        carried = list(items)
        for position in range(1, len(items)):
            if items[position] is None:
                first = next((c for c in labelled if self.table.cells(c)[position] is not None), column)
                if first > column:
                    carried[position] = carried[position - 1]
        if carried != items:
            self.report.note(
                _("The empty cells of this column are read as repeating the one above."),
                self.table.header_ref(column),
            )
        return carried

    def _read_labels(self) -> list[Labels]:
        columns = []
        for index in self.reading.having(roles.CATEGORY):
            column, cells = self.reading.columns[index], self.table.labels(index)
            if not is_plain(self.reading) and index > max(self.reading.having(*roles.AREA), default=index):
                cells = self._carried_down(cells, index)
            dimension = column.dimension or vocabulary.dimension_name(column.header) or "category"
            texts = {cell: clean_text(cell) for cell in set(cells)}
            is_ages = looks_like_ages(dimension, texts.values())
            wrong = {
                c for c in texts if isinstance(c, Fault | dt.date) or (is_ages and _was_age_group(texts[c]))
            }
            for position, cell in enumerate(cells if wrong else []):
                if isinstance(cell, Fault):
                    report_fault(cell, self.table.ref(position, index), self.report)
                elif cell in wrong:
                    report_age_as_date(self.report, texts[cell], self.table.ref(position, index))
            pairs = {cell: (dimension, "" if is_total(text) else text) for cell, text in texts.items()}
            columns.append([pairs[cell] for cell in cells])
        if label := sheet_category(self.table.sheet.name):
            columns.append([label] * len(self.stubs))
        rows = zip(*columns, strict=True) if columns else [()] * len(self.stubs)
        known: dict[Labels, Labels] = {}
        labels = (tuple(stub.categories.items()) + row for stub, row in zip(self.stubs, rows, strict=True))
        return [known.setdefault(row, row) for row in labels]

    def _leave_out_parts(self) -> None:
        """The people in a row of averages, or one that starts "of which", are also in other rows."""
        paths = {stub.path for stub in self.stubs if stub.path and not stub.path[-1].code}
        parts = {path for path in paths if vocabulary.NOT_AN_AREA.match(fold(path[-1].name))}
        for position, stub in enumerate(self.stubs if parts else []):
            if stub.path and stub.path in parts:
                self.report.warn(
                    _("“%(text)s” is left out, because other rows count the same people."),
                    self.table.ref(position, stub.path[-1].column),
                    text=stub.path[-1].name,
                )
                stub.path, self.has_figures[position] = None, False

    def _leave_out_subtotals(self) -> bool:
        """Whether there were rows like "Total Antioquia", of which no sum shows what they cover."""
        named = {
            s.path for s in self.stubs if s.path and not s.path[0].code and is_total_name(s.path[0].name)
        }
        are_several = len(named) > 1 or any(fold(path[0].name).startswith("sub") for path in named)
        for position, stub in enumerate(self.stubs if named else []):
            if stub.path and stub.path in named:
                if are_several:
                    self.report.warn(
                        _("The subtotal “%(text)s” is left out."),
                        self.table.ref(position, stub.path[0].column),
                        text=stub.path[0].name,
                    )
                    self.has_figures[position] = False
                stub.path = None if are_several else ()
        return bool(named)

    def _sections(self) -> list[list[int]]:
        """The rows that name an area, for each date and category."""
        sections: dict[object, list[int]] = {}
        for position, stub in enumerate(self.stubs):
            if stub.path and stub.names_area:
                sections.setdefault((self.whens[position], self.labels[position]), []).append(position)
        return list(sections.values())

    def _nest(self, outliner: Outliner) -> None:
        column = self.reading.first(roles.NAME, roles.CODE_AND_NAME) or self.reading.having(*roles.AREA)[0]
        sections = self._sections()
        if not outliner.nest_under_subtotals(sections, self.stubs, self.main):
            for rows in timed(self._sections() if self._leave_out_subtotals() else sections):
                outliner.nest(self.table, column, rows, self.stubs, [self.main[row] for row in rows])
        area = None
        for stub in self.stubs:
            if stub.names_area:
                area = stub.path
            elif stub.path and area:
                stub.path = area

    def all_labels(self) -> Iterable[tuple[str, str]]:
        yield from {pair for labels in set(self.labels) for pair in labels}
        for index in self.values:
            yield from self.reading.columns[index].categories.items()

    def add_to(self, tree: Tree, dating: Dating, spellings: Spellings) -> None:
        table, column_dates = self.table, self._column_dates(dating)

        @cache
        def slots(when: When | None, labels: Labels) -> tuple[list[Slot], Dates]:
            found = [
                (
                    dating.resolve(when or column_dates[index], table),
                    spellings.categories([*labels, *self.reading.columns[index].categories.items()]),
                )
                for index in self.values
            ]
            return found, tuple(sorted({date for date, _categories in found}, reverse=True))

        across = {
            index: _header_path(table, index) for index in timed(self.reading.having(roles.AREA_POPULATION))
        }
        body = timed(progress.track(table.body))
        for position, (row, stub, when) in enumerate(zip(body, self.stubs, self.whens, strict=True)):
            is_dated = when.year if when is not None else bool(column_dates)
            if self.has_figures[position] and not self._is_complete(position, bool(across)):
                continue
            row_slots, dates = slots(when, self.labels[position]) if is_dated else ([], ())
            is_area = stub.path is not None and (self.has_figures[position] or self._is_an_area(position))
            if is_area and stub.path is not None:
                figures = tree.visit(stub.path, table.sheet.name, row, dates)
            for slot, (index, values) in zip(row_slots, self.values.items(), strict=False):
                if index in across:
                    target = tree.visit(across[index], table.sheet.name, table.header_rows[-1], slot[:1])
                elif is_area:
                    target = figures
                else:
                    continue
                add_figure(
                    target, slot, Figure(values[position], (table.sheet.name, row, index)), self.report
                )

    def _is_complete(self, position: int, areas_across: bool) -> bool:
        column = self._date_column
        if column is not None and self.whens[position] is None:
            self.report.error(_("This row has a figure but no date."), self.table.ref(position, column))
        elif self.stubs[position].path is None and not areas_across:
            area = self.reading.having(*roles.AREA)[0]
            self.report.error(_("This row has a figure but no area."), self.table.ref(position, area))
        else:
            return True
        return False

    def _is_an_area(self, position: int) -> bool:
        """A row with no figures may be a remark in the middle of the table."""
        path = self.stubs[position].path
        filled = [cell for cell in self.table.sheet.rows[self.table.body[position]] if cell is not None]
        if not path or len(filled) > 1 or not any(self.has_figures):
            return True
        if path[-1].code and (path[-1].name or path[-1].code.isdigit()):
            return True
        self.report.note(
            _("“%(text)s” has no figures, and is read as a heading."),
            self.table.ref(position, path[-1].column),
            text=text_of(filled[0]),
        )
        return False

    def _column_dates(self, dating: Dating) -> dict[int, When]:
        """Empty where the rows have dates of their own."""
        table, layout = self.table, self.reading.layout
        undated = any(has and not when for when, has in zip(self.whens, self.has_figures, strict=True))
        if self.reading.having(roles.DATE) or (any(self.whens) and not undated):
            for index in (index for index in self.values if self.reading.columns[index].date):
                self.report.warn(
                    _("The date given for this column is not used, because the rows have their own."),
                    table.header_ref(index),
                )
            return {}
        order = date_order({part for index in self.values for part in table.headers[index]}, layout)
        dates = {}
        for index in self.values:
            typed = self.reading.columns[index].date
            dates[index] = parse_date(typed, order) if typed else header_date(table.headers[index], order)
        if not any(dates.values()) and not any(self.reading.columns[index].date for index in dates):
            return dict.fromkeys(dates, dating.of_table(table))
        for index in (index for index, when in dates.items() if when is None):
            self.report.error(
                _(
                    "This column of figures has no date, and the others do. "
                    "Remove it, or give it one, as 2005-06-30."
                ),
                table.header_ref(index),
            )
        if None in dates.values():
            raise Stop
        return {index: when for index, when in dates.items() if when}


def _was_age_group(text: str) -> bool:
    """A date, or the five-digit number that Excel keeps for one."""
    return looks_like_date(text) or (text.isdigit() and len(text) == 5)


def _header_path(table: Table, index: int) -> Path:
    """The area that heads a column, above any category or "Total" of its own."""
    parts = [part for part in map(clean_name, table.headers[index]) if not dimension_of(part)]
    has_categories = any(dimension_of(part) for other in table.headers for part in other)
    if has_categories and len(parts) > 1 and is_total(parts[-1]):
        parts.pop()
    name = parts[-1] if parts else "Total"
    if is_total(name) or key_of(name) in vocabulary.POPULATION:
        return ()
    code, name = split_code_and_name(name)
    return (AreaLabel(code, name, index),)


def read_tree(
    reading: Reading, areas: Areas, dating: Dating, stored_labels: Iterable[tuple[str, str]]
) -> Tree:
    report = reading.report
    if not reading.having(*roles.FIGURES):
        raise report.stop(
            _("No column of population figures was found. Head one “population”, or give it that role.")
        )
    if not reading.having(*roles.AREA) and reading.having(roles.POPULATION):
        raise report.stop(_("No column of areas was found. Head one “code” or “name”, or give it that role."))
    length = sum(len(table.body) for table in reading.tables)
    if length * len(reading.having(*roles.FIGURES)) > limits.FIGURES:
        raise report.stop(
            _("The file has more than %(most)s figures. Split it and import each part."), most=limits.FIGURES
        )

    outliner = Outliner()
    tables = [TableRows(reading, table, areas, outliner) for table in timed(reading.tables)]
    spellings = Spellings((pair for rows in tables for pair in rows.all_labels()), stored_labels, report)
    tree = Tree(report)
    for rows in tables:
        rows.add_to(tree, dating, spellings)
    tree.check_cycles()
    if not report.errors:
        dating.finish()
    return tree
