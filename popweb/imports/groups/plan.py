"""Reading a list of groups, and saving what differs from those that are stored.

A file gives the whole of each group that it names. The other groups lose only the areas that it takes.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import CharField, Model
from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.text import fold
from popweb.imports.areas import Areas
from popweb.imports.by_area import read_areas, stored_areas
from popweb.imports.groups.plain import ROLES
from popweb.imports.kind import SAMPLE_ROWS, Difference, Exhibit, Plan, Reading, Tally
from popweb.imports.report import Report
from popweb.imports.table import Table
from popweb.imports.writer import Writer
from popweb.lib.formats import some_of
from popweb.lib.lists import lists_by_key
from popweb.registry.models import Dataset, Group, GroupArea, Grouping
from popweb.registry.models.groupings import overlaps, parents_that_held
from popweb.tabular.cells.labels import clean_code, clean_text
from popweb.tabular.grid import Cell, Ref, cell_name


class Key(NamedTuple):
    grouping: str
    code: str

    def __str__(self) -> str:
        return self.code


@dataclass
class NewGroup:
    #: Its first row.
    ref: Ref
    name: str = ""
    areas: dict[str, Ref] = field(default_factory=dict)


class StoredGroup(NamedTuple):
    id: int
    name: str


def plan_groups(reading: Reading, dataset: Dataset, source: str) -> Plan:
    areas = stored_areas(reading, dataset, ("grouping",), ("group_code", "group_name"))
    groupings = dict(dataset.groupings.values_list("name", "id"))
    new = _groups(reading, areas, list(groupings))
    stored, listed = _stored_groups(dataset), _stored_areas(dataset)

    taken = {(key.grouping, code): key for key, group in new.items() for code in group.areas}
    kept = [(key, code) for key, code in listed if key not in new and (key.grouping, code) not in taken]
    after = [*kept, *((key, code) for key, group in new.items() for code in group.areas)]
    _check_apart(after, new, dataset, reading.report)

    added, removed = [pair for pair in after if pair not in listed], sorted(listed.keys() - set(after))
    emptied = sorted({key for key, _code in removed} - {key for key, _code in after})
    created = [key for key in new if key not in stored]
    renamed = [key for key in new if key in stored and new[key].name not in ("", stored[key].name)]
    names = {key: group.name for key, group in stored.items()}
    names |= {key: new[key].name or key.code for key in (*created, *renamed)}
    named = list(dict.fromkeys(key.grouping for key in new))
    started = [name for name in named if name not in groupings]

    differences = [Difference(", ".join(key), stored[key].name, names[key], new[key].ref) for key in renamed]
    for key, code in removed:
        to = taken.get((key.grouping, code))
        subject, ref = f"{key.grouping}, {areas.label(code)}", new[to].areas[code] if to else new[key].ref
        differences.append(Difference(subject, key.code, to.code if to else _("In no group"), ref))

    def save(writer: Writer) -> None:
        writer.insert(Grouping, ["dataset_id", "name"], [(dataset.pk, name) for name in started])
        ids = dict(dataset.groupings.values_list("name", "id"))
        writer.update(Group, ["name"], [(stored[key].id, names[key]) for key in renamed])
        rows = [(ids[key.grouping], key.code, names[key]) for key in created]
        writer.insert(Group, ["grouping_id", "code", "name"], rows)
        groups = _stored_groups(dataset)
        writer.delete(GroupArea, [listed[pair] for pair in removed])
        pairs = [(groups[key].id, areas.stored[code].id) for key, code in added]
        writer.insert(GroupArea, ["group_id", "area_id"], pairs)
        writer.delete(Group, [stored[key].id for key in emptied])

    sample: list[list[Cell]] = [
        [*key, names[key], some_of(list(map(areas.label, new[key].areas)))] for key in list(new)[:SAMPLE_ROWS]
    ]
    header = [*(str(ROLES[role]) for role in ("grouping", "group_code", "group_name")), _("Areas")]
    return Plan(
        save=save,
        tallies=[
            Tally(_("Groupings"), len(started), 0, 0, len(named) - len(started)),
            Tally(_("Groups"), len(created), len(renamed), len(emptied), len(new) - len(created + renamed)),
            Tally(_("Areas of groups"), len(added), 0, len(removed), len(taken) - len(added)),
        ],
        differences=differences,
        exhibits=[Exhibit(_("Some rows, as they were read"), header, sample)] if sample else [],
    )


def _stored_groups(dataset: Dataset) -> dict[Key, StoredGroup]:
    rows = Group.objects.filter(grouping__dataset=dataset).values_list("grouping__name", "code", "id", "name")
    return {Key(*row[:2]): StoredGroup(*row[2:]) for row in rows}


def _stored_areas(dataset: Dataset) -> dict[tuple[Key, str], int]:
    rows = GroupArea.objects.filter(group__grouping__dataset=dataset).order_by("id")
    listed = rows.values_list("group__grouping__name", "group__code", "area__code", "id")
    return {(Key(grouping, group), code): pk for grouping, group, code, pk in listed}


def _groups(reading: Reading, areas: Areas, groupings: list[str]) -> dict[Key, NewGroup]:
    """A grouping keeps the first spelling of its name, whatever the capitals and accents of later rows."""
    report, spelling = reading.report, {fold(name): name for name in groupings}
    groups: dict[Key, NewGroup] = {}
    named_at: dict[Key, Ref] = {}
    for table in reading.tables:
        for (grouping, code), name, area, ref in _rows(reading, table, areas):
            key = Key(
                grouping if grouping in groupings else spelling.setdefault(fold(grouping), grouping), code
            )
            group = groups.setdefault(key, NewGroup(ref))
            group.areas.setdefault(area, ref)
            if name and not group.name:
                group.name, named_at[key] = name, ref
            elif name and name != group.name:
                wording = _("The row of %(cell)s gives this group another name, “%(name)s”. Keep one.")
                report.error(wording, ref, cell=cell_name(named_at[key]), name=group.name)
    return groups


def _rows(reading: Reading, table: Table, areas: Areas) -> Iterator[tuple[Key, str, str, Ref]]:
    """Each row's group, the group's name, the area and its cell. With no codes, names serve as codes."""
    report, area_column = reading.report, reading.having("code" if reading.having("code") else "name")[0]
    grouping_column, name_column = reading.having("grouping")[0], reading.first("group_name")
    code_column = (reading.having("group_code") or reading.having("group_name"))[0]
    groupings = _checked(table, grouping_column, clean_text, Grouping, "name", report)
    codes = _checked(table, code_column, clean_code, Group, "code", report)
    names = [""] * len(codes)
    if name_column is not None:
        names = _checked(table, name_column, clean_text, Group, "name", report)
    for position, area in enumerate(timed(read_areas(reading, table, areas))):
        key, name = Key(groupings[position], codes[position]), names[position]
        if not (key.code or name):
            report.warn(_("This row has no group, and is left out."), table.ref(position, code_column))
        elif not key.grouping:
            report.error(_("Give this row the name of its grouping."), table.ref(position, grouping_column))
        elif not key.code:
            report.error(_("Give this row the code of its group."), table.ref(position, code_column))
        elif area:
            yield key, name, area, table.ref(position, area_column)


def _checked(
    table: Table, column: int, clean: Callable[[Cell], str], model: type[Model], name: str, report: Report
) -> list[str]:
    """A column's texts. Bulk writes skip the checks of the model's field, so each is put to them here."""
    texts, stored_in = list(map(clean, table.labels(column))), model._meta.get_field(name)
    assert isinstance(stored_in, CharField)
    for text, positions in lists_by_key((text, position) for position, text in enumerate(texts)).items():
        try:
            stored_in.run_validators(text)
        except ValidationError as error:
            report.error("%(text)s", table.ref(positions[0], column), text=error.messages[0])
    return texts


def _check_apart(
    after: list[tuple[Key, str]], new: dict[Key, NewGroup], dataset: Dataset, report: Report
) -> None:
    parents = parents_that_held(dataset)
    for listed in lists_by_key((key.grouping, (key, code)) for key, code in after).values():
        for overlap in overlaps(listed, parents):
            ends = (overlap[:2], overlap[2:])
            if refs := [new[key].areas[code] for code, key in ends if key in new]:
                report.error("%(text)s", refs[0], text=overlap)
