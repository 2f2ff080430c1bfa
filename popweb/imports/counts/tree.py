"""The file's own tree of areas, before it is matched to the dataset's."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from methods.core.deadline import check_deadline
from popweb.imports.areas import report_cycle
from popweb.imports.counts.description import AreaLabel, Path
from popweb.imports.counts.figures import AreaCounts, Slot, numbers_in, sum_of
from popweb.imports.listings import name_key
from popweb.imports.report import Report
from popweb.lib.lists import lists_by_key
from popweb.tabular.grid import Ref, cell_name

#: The dates of one row's figures, the latest first. Empty for a row with no date.
Dates = tuple[dt.date, ...]


@dataclass(eq=False, slots=True)
class Node:
    #: Empty until it is matched, if the file has only its name.
    code: str
    ref: Ref
    #: The latest.
    parent: "Node | None" = None
    parent_ref: Ref | None = None
    #: What the rows of each date give, and where they give the parent.
    names: dict[Dates, str] = field(default_factory=dict)
    parents: "dict[Dates, Node]" = field(default_factory=dict)
    parent_refs: dict[Dates, Ref] = field(default_factory=dict)
    has_moved: bool = False
    figures: AreaCounts = field(default_factory=dict)
    #: Then its spelling in the file does not replace the stored one.
    is_found_by_name: bool = False
    is_summary: bool = False
    is_caption: bool = False

    @property
    def name(self) -> str:
        """The latest."""
        check_deadline()
        return self.names[max(self.names)] if self.names else ""

    def parent_on(self, date: dt.date) -> "Node | None":
        if not self.has_moved:
            return self.parent
        given = self.parents.get((date,)) or next((p for ds, p in self.parents.items() if date in ds), None)
        return given or self.parent

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.name and self.code else self.name or self.code


#: The people that each area's own rows give it on each date.
Totals = dict[Node, dict[dt.date, int]]


class Tree:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.nodes: list[Node] = []
        #: The figures of the row that totals the whole table.
        self.total: AreaCounts = {}
        #: Where several rows say only "Total": the areas before and after each, and its figures.
        self.subtotals: list[tuple[Path, Path, AreaCounts]] = []
        self._index: dict[str | tuple[Node | None, str], Node] = {}

    def visit(self, path: Path, sheet: str, row: int, dates: Dates) -> AreaCounts:
        """Note the areas on a row's path, and give the figures of the last."""
        parent, parent_column = None, 0
        for label in path:
            node = self._index.get(label.code) or self._node(label, parent, (sheet, row, label.column))
            if label.name and node.names.setdefault(dates, label.name) != label.name:
                self._choose_name(node, dates, label.name)
            if parent is not None:
                given = node.parents.setdefault(dates, parent)
                ref = node.parent_refs.setdefault(dates, (sheet, row, parent_column))
                if node.parent is None and node is not parent:
                    node.parent, node.parent_ref = given, ref
                elif node.parent is not parent or given is not parent or node.has_moved:
                    self._set_parent(node, parent, dates, (sheet, row, parent_column))
            parent, parent_column = node, label.column
        return self.total if parent is None else parent.figures

    def find(self, path: Path) -> Node | None:
        node = None
        for label in path:
            node = self._index.get(label.code or (node, name_key(label.name)))
        return node

    def _node(self, label: AreaLabel, parent: Node | None, ref: Ref) -> Node:
        key = label.code or (parent, name_key(label.name))
        if key not in self._index:
            self._index[key] = Node(label.code, ref, is_summary=label.is_summary, is_caption=label.is_caption)
            self.nodes.append(self._index[key])
        return self._index[key]

    def _choose_name(self, node: Node, dates: Dates, name: str) -> None:
        """Of two names on one date, accents and lower case win."""
        other, node.names[dates] = sorted([node.names[dates], name])
        self.report.note(
            _("%(area)s is also written “%(other)s” for the same date. “%(name)s” is kept."),
            node.ref,
            area=node.code or node.name,
            name=node.names[dates],
            other=other,
        )

    def _set_parent(self, node: Node, parent: Node, dates: Dates, ref: Ref) -> None:
        # A row with no date speaks for all of them.
        rivals = [dates, ()] if dates else list(node.parents)
        other = next((rival for rival in rivals if node.parents.get(rival, parent) is not parent), None)
        if node is parent:
            del node.parents[dates], node.parent_refs[dates]
            report_cycle(node, ref, self.report)
        elif other is None:
            node.has_moved |= node.parent is not parent
            latest = max(node.parents)
            node.parent, node.parent_ref = node.parents[latest], node.parent_refs[latest]
        else:
            self.report.error(
                _(
                    "%(area)s is inside %(parent)s here, but inside %(other)s in %(cell)s. "
                    "An area has one parent on a date. Correct one of them."
                ),
                ref,
                area=node,
                parent=parent,
                other=node.parents[other],
                cell=cell_name(node.parent_refs[other]),
            )

    def former_parents(self) -> set[Node]:
        return {parent for node in self.nodes if node.has_moved for parent in node.parents.values()}

    def children(self) -> dict[Node | None, list[Node]]:
        return lists_by_key((node.parent, node) for node in self.nodes)

    def top_down(self) -> list[Node]:
        """Parents before their children. Areas on a cycle, or under one, are left out."""
        families = self.children()
        order = list(families.get(None, []))
        for node in order:
            order.extend(families.get(node, []))
        return order

    def check_cycles(self) -> None:
        reached = set(self.top_down())
        for start in self.nodes:
            trail: dict[Node, None] = {}
            node: Node | None = start
            while node is not None and node not in reached and node not in trail:
                trail[node], node = None, node.parent
            if node in trail:
                for member in list(trail)[list(trail).index(node) :]:
                    report_cycle(member, member.parent_ref, self.report)
            reached.update(trail)

    def rolled_up(self) -> dict[Node, dict[Slot, int]]:
        """Each area's own figures, and the sums of its parts where it has none."""
        families = self.children()
        rolled: dict[Node, dict[Slot, int]] = {}
        for node in reversed(self.top_down()):
            below = sum_of([rolled[child] for child in families[node]]) if node in families else {}
            rolled[node] = below | numbers_in(node.figures)
        return rolled

    def remove(self, nodes: Iterable[Node]) -> None:
        """With whatever is inside them."""
        gone = set(nodes)
        if gone:
            for node in self.top_down():
                if node.parent in gone:
                    gone.add(node)
            self.nodes = [node for node in self.nodes if node not in gone]
