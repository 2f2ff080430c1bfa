"""A grouping as a request needs it: the groups asked for, the areas behind them, and its notes."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.groupings import OUTSIDE, Membership, membership
from methods.core.arrays import Booleans, Integers
from methods.core.dates import NEVER
from methods.core.text import fold
from methods.groupings.sums import TOTAL, Doubts, GroupSums, group_rows
from methods.interpolation.build import build_history
from popweb.inputs.loading import Geography, Inputs, changed_meanwhile
from popweb.inputs.scope import MOST_LINES, Where
from popweb.inputs.store import Store
from popweb.lib.errors import BadOption
from popweb.lib.formats import day, some_of
from popweb.lib.lists import lists_by_key
from popweb.registry.models import GroupArea
from popweb.results.result import Note, Row
from popweb.results.tables import Cell, Column, Kind, Table


@dataclass(frozen=True)
class LoadedGrouping:
    """Its rows are those of `GroupSums`: the total, the groups in order of code, and the people in none."""

    name: str
    geography: Geography
    membership: Membership
    rows: list[Row]
    #: The rows that `--area` names, and all those to show.
    named: Booleans
    wanted: Booleans

    @property
    def where(self) -> Where:
        """The areas to work out first."""
        if self.wanted[[TOTAL, -1]].any():
            return Where()
        needed = self.membership.rows_for((np.flatnonzero(self.wanted) - 1).tolist())
        return Where(rows=frozenset(np.flatnonzero(needed).tolist()))

    def lines(self, rows: Integers, has_figures: Booleans | bool = True) -> Integers:
        """Those to show, of some lines that each have one of the `rows`."""
        lines = np.flatnonzero(self.wanted[rows] & has_figures)
        if not len(lines):
            message = _(
                "These groups have no figures in this source on these dates and boundaries. "
                "Their areas may be smaller than those that it counts, or be shown joined with others."
            )
            raise BadOption("grouping", message)
        return lines

    def describe(self, sums: GroupSums, lines: Integers) -> list[Row]:
        rows = [self.rows[sums.row[line]]._replace(categories=sums.labels[line]) for line in lines]
        return [row._replace(is_total=not row.category) if row.categories else row for row in rows]

    def charted(self, rows: Integers, sizes: np.ndarray) -> list[int]:
        """Places in `rows`, one for each: those named, or else the groups, the largest first."""
        first = np.unique(rows, return_index=True)[1]
        is_group = (rows[first] > TOTAL) & (rows[first] < len(self.rows) - 1)
        chosen = next((first[among] for among in (self.named[rows[first]], is_group) if among.any()), first)
        return chosen[np.argsort(-sizes[chosen], kind="stable")][:MOST_LINES].tolist()

    def subtitle(self, of_areas: str) -> str:
        if self.membership.is_whole:
            text = _("Grouping: %(name)s.")
        else:
            text = _("Grouping: %(name)s, which covers only part of the territory.")
        return f"{text % {'name': self.name}} {of_areas}"

    def noted(self, notes: Sequence[Note]) -> list[Note]:
        if self.membership.day == NEVER - 1:
            when = _("Its codes are read on the latest boundaries.")
        else:
            when = _("Its codes are read on the boundaries of %(date)s.")
            when %= {"date": day(dt.date.fromordinal(self.membership.day))}
        how = _(
            "Each group is the sum of its areas. An area of another time is counted with those that it "
            "became or came from."
        )
        return [*notes[:-1], Note(_("Grouping"), f"{self.name}. {how} {when}"), *notes[-1:]]

    def warnings(self, doubts: Doubts, shown: Integers) -> list[str]:
        """`shown` are the rows that have figures."""
        found, label = self.membership, self.geography.label
        wanted = set(np.flatnonzero(self.wanted[1:-1]).tolist())
        crossings = [
            (f"{label(p.origin)} → {label(p.target)} · {day(dt.date.fromordinal(p.day))}", groups)
            for p, groups in doubts.crossings
        ]
        straddling = [(self._area_label(areas), groups) for areas, groups in doubts.straddling.items()]
        absent = [(label(absence.row), frozenset([absence.group])) for absence in doubts.absences]
        nested = [
            (label(row), frozenset(found.named[a] for a in found.tree.lineage(row) if a in found.named))
            for row in found.nested
        ]
        warnings = []
        for message, cases in zip(_doubts(), (crossings, straddling, absent, nested), strict=True):
            if cases := [(text, groups & wanted) for text, groups in cases if groups & wanted]:
                touched = sorted(frozenset().union(*(groups for _text, groups in cases)))
                facts = {"areas": some_of([text for text, _groups in cases])}
                warnings.append(message % (facts | {"groups": self._labels([g + 1 for g in touched])}))
        if missing := np.setdiff1d(np.flatnonzero(self.wanted[1:-1]) + 1, shown).tolist():
            message = _("These groups are left out, having no figures on these dates: %(groups)s.")
            warnings.append(message % {"groups": self._labels(missing)})
        return warnings

    def _area_label(self, areas: tuple[int, ...]) -> str:
        geography = self.geography
        code, name = geography.describe(areas)
        if geography.area[areas[0]] < 0:
            name = f"{geography.names[geography.tree.parent[areas[0]]]} · {name}"
        return f"{name} ({code})"

    def _labels(self, rows: list[int]) -> str:
        return some_of([f"{self.rows[row].name} ({self.rows[row].code})" for row in rows])

    def table(self) -> Table:
        """The areas of each group that is shown: those listed, and those of other times that go with them."""
        found, geography, tree = self.membership, self.geography, self.membership.tree
        lines: list[list[Cell]] = []
        for area in np.flatnonzero(geography.area >= 0).tolist():
            groups = [found.named[area]] if area in found.named else sorted(found.groups[area] - {OUTSIDE})
            if area in found.named:
                remark = _("Listed")
            elif len(found.groups[area]) > 1:
                remark = _("Only partly in the group, and not counted")
            elif groups and groups[0] not in map(found.named.get, tree.lineage(area)):
                remark = _("Not listed; it goes with the areas that it became or came from")
            else:
                continue
            of_area = [geography.codes[area], geography.names[area], remark]
            lines += [[*self.rows[g + 1][:2], *of_area] for g in groups if self.wanted[g + 1]]
        columns = [*group_columns(), Column(_("Remarks"), Kind.PROSE)]
        return Table(
            _("Groups"),
            _("The areas of each group"),
            "",
            columns,
            sorted(lines, key=lambda line: str(line[0])),
        )


def group_columns() -> list[Column]:
    return [
        Column(_("Code of the group"), Kind.CODE),
        Column(_("Group"), Kind.NAME),
        Column(_("Code"), Kind.CODE),
        Column(_("Area"), Kind.NAME),
    ]


def _doubts() -> list[str]:
    return [
        _(
            "These boundary changes move people into or out of a group, so on some dates it does not cover "
            "the territory that was listed: %(areas)s. The groups are: %(groups)s."
        ),
        _(
            "These may have people both inside and outside a group, and are counted in none: %(areas)s. "
            "These groups may be too low on some dates: %(groups)s."
        ),
        _(
            "These areas have no figures on some or all of the dates, and no recorded change says why: "
            "%(areas)s. These groups may then be too low: %(groups)s."
        ),
        _(
            "These areas lie inside an area of another group, and count only in their own: %(areas)s. "
            "The groups are: %(groups)s."
        ),
    ]


def read_groups(store: Store, name: str) -> dict[tuple[str, str], list[str]]:
    """The codes of areas, by each group's code and name, in order."""
    listed = GroupArea.objects.filter(group__grouping__dataset=store.dataset, group__grouping__name=name)
    rows = store.read(
        f"groups/{name}", lambda: listed.values_list("group__code", "group__name", "area__code")
    )
    if rows:
        return lists_by_key(((code, label), area) for code, label, area in sorted(rows))
    known = list(store.dataset.groupings.values_list("name", flat=True))
    if name in known:
        message = _("The grouping “%(name)s” has no areas. Add some on its page, or upload them.")
    elif known:
        message = _("There is no grouping “%(name)s”. The groupings are: %(known)s.")
    else:
        message = _("There is no grouping “%(name)s”. Make it on the page of groupings, or upload it.")
    raise BadOption("grouping", message % {"name": name, "known": some_of(known)})


def load_grouping(inputs: Inputs, name: str, where: Where) -> LoadedGrouping:
    """`where` names groups, and its level is 0 for the total or 1 for the groups."""
    geography, groups = inputs.geography, read_groups(inputs.store, name)
    found = membership(geography, build_history(inputs.territory), _known(geography, list(groups.values())))
    total, *parts, rest = (Row(*row) for row in group_rows(geography, list(groups)))
    parts.append(rest._replace(name=_(rest.name)))
    rows = [
        total._replace(is_total=True),
        *(row._replace(parent=total.code * found.is_whole) for row in parts),
    ]
    possible = np.array([found.is_whole, *[True] * len(groups), found.is_whole])
    named = np.zeros(len(rows), dtype=bool)
    named[[_find(rows, possible, text) for text in where.areas]] = True
    wanted = possible & (named | named[TOTAL] | (not where.areas))
    if where.level is not None:
        wanted &= [row.level == where.level for row in rows]
    if not wanted.any():
        message = _("Groups are at level 1. Level 0 is their total, where they cover the whole territory.")
        raise BadOption("level", message)
    return LoadedGrouping(name, geography, found, rows, named, wanted)


def _known(geography: Geography, listed: list[list[str]]) -> list[list[str]]:
    if any(code not in geography.row_of for codes in listed for code in codes):
        raise changed_meanwhile()
    return listed


def _find(rows: list[Row], possible: Booleans, text: str) -> int:
    """The group with this code or, failing that, the only one with this name."""
    places = np.flatnonzero(possible).tolist()
    found = [i for i in places if rows[i].code == text] or [
        i for i in places if fold(rows[i].name) == fold(text)
    ]
    if len(found) != 1:
        message = _("“%(text)s” does not identify a group of this grouping. Give one of: %(codes)s.")
        codes = [row.code for row in rows[1:-1]]
        raise BadOption("area", message % {"text": text, "codes": some_of(codes)})
    return found[0]
