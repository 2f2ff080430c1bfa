"""What the plain layouts with a row for an area share: finding their columns, areas and figures."""

from collections.abc import Callable, Iterable, Mapping
from types import ModuleType
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from methods.core.labels import ASIDE, dimension_of, is_total
from methods.core.text import key_of
from popweb.imports.areas import Areas
from popweb.imports.kind import Kind, Plan, Reading
from popweb.imports.layout import IGNORE, Column, Layout
from popweb.imports.listings import name_key
from popweb.imports.report import Question, Report
from popweb.imports.table import Table
from popweb.imports.units import scale_of
from popweb.imports.values import read_people
from popweb.lib.lists import K, V
from popweb.registry.models import ROOT_CODE, Dataset
from popweb.tabular.cells.labels import clean_code, clean_text
from popweb.tabular.cells.numbers import Gap, is_number
from popweb.tabular.grid import Ref, cell_name, text_of
from popweb.tabular.vocabulary import AREA_NAME, CODE, DERIVED, DIMENSIONS, mentions

AREA_ROLES = {IGNORE: gettext_lazy("Not used"), "code": gettext_lazy("Code"), "name": gettext_lazy("Name")}


def kind_by_area(
    name: str, label: Any, plain: ModuleType, plan: Callable[..., Plan], has_source: bool = False
) -> Kind:
    """`plain` is the module that has the layout's roles, headers, template and export."""
    return Kind(
        name=name,
        label=label,
        roles=plain.ROLES,
        single_roles=[role for role in plain.ROLES if role not in (IGNORE, "name")],
        is_plain_header=plain.is_plain_header,
        guess_columns=column_guesser(lambda header: role_of(header, plain.HEADERS)),
        plan=plan,
        export=plain.export,
        template=plain.template,
        has_source=has_source,
    )


def role_of(header: str, headers: Mapping[str, frozenset[str]]) -> str:
    """`headers` has the usual headers of each role, apart from the area's code and name."""
    key = key_of(header)
    found = set(key.split())
    if found and found <= CODE | AREA_NAME:
        return "code" if found & CODE else "name"
    return next((role for role, terms in headers.items() if key in terms), IGNORE)


def column_guesser(role_for: Callable[[str], str]) -> Callable[..., list[Column]]:
    """For a kind of file whose headers alone give the roles."""

    def guess_columns(
        table: Table, settled: dict[int, Column], layout: Layout, report: Report, dataset: Dataset
    ) -> list[Column]:
        columns = []
        for index, (header, occurrence) in enumerate(table.header_keys):
            role = role_for(table.headers[index][-1]) if header else IGNORE
            columns.append(settled.get(index, Column(header, role, occurrence)))
            cells = set(table.cells(index)) - {None} if role == IGNORE and index not in settled else set()
            if cells:
                # Figures under an unfamiliar header may be the very ones that were meant.
                is_aside = key_of(header) in ASIDE or mentions(header, DERIVED)
                tell = report.warn if any(map(is_number, cells)) and not is_aside else report.note
                tell(_("The column “%(header)s” is not used."), table.header_ref(index), header=header)
        return columns

    return guess_columns


def stored_areas(reading: Reading, dataset: Dataset, *needed: tuple[str, ...]) -> Areas:
    """Stops unless there are areas, and the file has a column for one role of each `needed`."""
    areas = Areas(dataset)
    if not areas.stored:
        raise reading.report.stop(_("The dataset has no areas yet. Import its counts first."))
    for roles in (("code", "name"), *needed):
        if not reading.having(*roles):
            wording = _("The column “%(header)s” is missing. Add it, or give another that role.")
            raise reading.report.stop(wording, header=roles[0])
    for index in reading.having(IGNORE):
        _check_undivided(reading, index)
    return areas


def _check_undivided(reading: Reading, column: int) -> None:
    """With its column of sexes unused, a row of women would be read as everyone."""
    is_category = DIMENSIONS.get(key_of(reading.columns[column].header)) in ("sex", "age")
    for table in reading.tables:
        labels = {text_of(cell) for cell in table.cells(column)} - {""}
        parts = [label for label in labels if not is_total(label)]
        if parts and (is_category or all(map(dimension_of, parts))):
            raise reading.report.stop(
                _("This kind of file cannot have categories such as “%(label)s”. Give only totals."),
                table.header_ref(column),
                label=min(parts),
            )


def read_areas(reading: Reading, table: Table, areas: Areas) -> list[str]:
    """Each row's stored code; empty where it is reported. Without codes, a name must be of one area alone."""
    by_code = bool(reading.having("code"))
    column = reading.having("code" if by_code else "name")[0]
    codes = []
    for position, cell in enumerate(table.labels(column)):
        text = clean_code(cell) if by_code else clean_text(cell)
        found = [areas.stored_code(text)] if by_code else areas.by_name.get(name_key(text), [])
        codes.append(found[0] if len(found) == 1 and found[0] in areas.stored else "")
        if not codes[-1]:
            wording = _(
                "“%(text)s” does not identify an area of this dataset. Write its code, or import its counts "
                "first."
            )
            reading.report.error(wording, table.ref(position, column), text=text)
    if ROOT_CODE in codes:
        listed = {above for code in set(codes) - {""} for above in (code, *areas.ancestors(code))}
        tops = {code for code, parent in areas.parents.items() if parent == ROOT_CODE}
        if tops & listed and tops - listed:
            reading.report.warn(
                _("This row is read as the whole dataset. If it sums only the areas in the file, remove it."),
                table.ref(codes.index(ROOT_CODE), column),
            )
    return codes


def by_key(rows: Iterable[tuple[K, V, Ref]], wording: str, report: Report) -> dict[K, tuple[V, Ref]]:
    """A row may come twice. One that gives its key another value is reported, with the first's cell."""
    found: dict[K, tuple[V, Ref]] = {}
    for key, value, ref in rows:
        first, place = found.setdefault(key, (value, ref))
        if first != value:
            report.error(wording, ref, cell=cell_name(place))
    return found


def read_figures(
    reading: Reading, table: Table, roles: tuple[str, ...], signed: str = ""
) -> dict[str, list[Any]]:
    """The whole numbers of each role that has a column; None where there is none."""
    layout, columns = reading.layout, reading.having(*roles)
    scale = scale_of(reading, table) if columns else 1
    read = read_people(table, columns, layout, reading.report, scale, signed=reading.having(signed))
    if not layout.dash and any(Gap.DASH in values for values in read.values()):
        choices = (("zero", _("Zero")), ("blank", _("No figure")))
        reading.report.ask(Question("dash", _("Some cells hold a dash. Say what it means."), choices))
    gaps: dict[Any, int | None] = {Gap.BLANK: None, Gap.DASH: 0 if layout.dash == "zero" else None}
    return {reading.columns[c].role: [gaps.get(value, value) for value in read[c]] for c in columns}
