"""The file's own tree of areas, before it is matched to the dataset's."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from methods.core.deadline import check_deadline, timed
from popweb.imports.areas import report_cycle
from popweb.imports.counts.figures import AreaCounts, Slot, add_figure, numbers_in, totals_of
from popweb.imports.counts.places import AreaLabel, Path
from popweb.imports.counts.sums import (
    Numbers,
    adds_up,
    layers,
    likely_subtotals,
    odds,
    parents_by_sums,
    sums_of_next,
)
from popweb.imports.listings import name_key
from popweb.imports.report import Report
from popweb.lib.lists import lists_by_key
from popweb.tabular.grid import Ref, cell_name

#: The most rows that are looked for after a table, and under a subtotal that stands alone.
_MEMO_ROWS, _LONE_PARTS = 5, 50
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

    def _node(self, label: AreaLabel, parent: Node | None, ref: Ref) -> Node:
        key = label.code or (parent, name_key(label.name))
        if key not in self._index:
            self.nodes.append(self._index.setdefault(key, Node(label.code, ref, is_summary=label.is_summary)))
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

    def nest_by_code(self) -> None:
        """Put 01001 under 01, or under 01000, where the sums show that such codes are parents."""
        coded = {node.code: node for node in self.nodes if node.code}
        if any(node.parent for node in coded.values()):
            return
        for cut in timed(range(min(max(map(len, coded), default=0), 20) - 1, 0, -1)):
            for filler in ("", "0"):
                families: dict[Node, list[Node]] = {}
                for code, node in coded.items():
                    parent = coded.get(code[:cut] + filler * (len(code) - cut)) if len(code) > cut else None
                    if parent and parent is not node and node.parent is None:
                        families.setdefault(parent, []).append(node)
                if _are_families(families):
                    for parent, children in families.items():
                        for child in children:
                            child.parent, child.parent_ref = parent, child.ref

    def nest_by_sums(self) -> None:
        """For a list whose codes show no levels."""
        if any(node.parent for node in self.nodes):
            return
        total, *figures = _main_column([self.total, *(node.figures for node in self.nodes)])
        for node, parent in zip(self.nodes, parents_by_sums(figures, total) or [], strict=False):
            if parent is not None:
                node.parent, node.parent_ref = self.nodes[parent], node.ref

    def lift_namesakes(self) -> None:
        """A row that repeats its parent's name, and sums the rows beside it, is the parent's own."""
        families, lifted = self.children(), set()
        for parent, children in families.items():
            if parent is None or not parent.name or numbers_in(parent.figures):
                continue
            key = name_key(parent.name)
            twin = next((child for child in children if name_key(child.name) == key), None)
            if twin is None or twin in families or len(children) < (2 if twin.code.endswith("00") else 3):
                continue
            if _is_half(numbers_in(twin.figures), _sum([numbers_in(child.figures) for child in children])):
                _note_total(twin, self.report)
                parent.figures, parent.code = twin.figures, parent.code or twin.code
                lifted.add(twin)
        self.nodes = [node for node in self.nodes if node not in lifted]

    def drop_coarser_lists(self) -> None:
        """Of "Brazil, its five regions, its 27 states", nothing says which region a state is in."""
        tops = self.children().get(None, [])
        if len(tops) < len(self.nodes) or len(tops) < 6:
            return
        column = _main_column([node.figures for node in tops])
        found = [tops[layer.start : layer.stop] for layer in layers(column)]
        *coarser, finest = sorted(found, key=len) or [[]]
        sums = _sum([numbers_in(node.figures) for node in finest])
        is_telling = odds(sums.values(), column) >= 1000 * len(finest)
        for layer in coarser if is_telling else []:
            layer_sums = _sum([numbers_in(node.figures) for node in layer])
            if 1 < len(layer) <= len(finest) / 2 and layer_sums.items() <= sums.items():
                self._drop(layer)

    def drop_memo_rows(self) -> None:
        """After rows that already make up the total, a few more repeat a part of them."""
        tops = self.children().get(None, [])
        if len(tops) < len(self.nodes):
            return
        total, parts = numbers_in(self.total), tops
        if not total and tops:
            total, parts = numbers_in(tops[0].figures), tops[1:]
        sums = Counter(_sum([numbers_in(node.figures) for node in parts]))
        for count in range(1, min(_MEMO_ROWS, len(parts) - 3) + 1):
            if not total or any(sums[slot] <= value for slot, value in total.items() if value):
                return
            sums.subtract(numbers_in(parts[-count].figures))
            if total.items() <= sums.items():
                if odds(total.values(), _main_column([node.figures for node in tops])) >= 10_000:
                    self._drop(parts[-count:])
                return

    def drop_summaries(self) -> None:
        """ "Hamlets" of a whole state is no area. Nor is "Hamlets" of a district that adds up without it."""
        families = self.children()
        summaries = [node for node in self.nodes if node.is_summary and node not in families]
        names, repeats = {node.name for node in summaries}, []
        for parent, children in families.items():
            alike = [c for c in children if c.name in names and not c.is_summary and c not in families]
            if alike and parent and (total := totals_of(numbers_in(parent.figures))):
                rest = [
                    totals_of(numbers_in(child.figures)) for child in timed(children) if child not in alike
                ]
                if all(
                    sum(area.get(date, 0) for area in rest) == value for date, value in timed(total.items())
                ):
                    repeats += alike
        self._drop(summaries + repeats)

    def _drop(self, nodes: list[Node]) -> None:
        for node in nodes:
            self.report.warn(
                _("“%(text)s” is left out, because other rows count the same people."), node.ref, text=node
            )
        dropped = set(nodes)
        self.nodes = [node for node in self.nodes if node not in dropped]

    def find_grand_total(self) -> None:
        """A top area that equals all the others together contains them."""
        tops = self.children().get(None, [])
        if len(tops) < 3:
            return
        rolled = self._rolled_up()
        largest = max(tops, key=lambda node: sum(rolled[node].values()))
        # A total that has room for the largest beside the others shows that it is one of them.
        whole = {slot: value for slot, value in numbers_in(self.total).items() if rolled[largest].get(slot)}
        if whole and whole.items() <= _sum([rolled[node] for node in tops]).items():
            return
        others = [node for node in tops if node is not largest]
        sums = _sum([rolled[node] for node in others])
        pairs = [(value, sums[slot]) for slot, value in numbers_in(largest.figures).items() if sums.get(slot)]
        if not pairs or any(node.parent is largest for node in self.nodes):
            return
        is_exact = sum(adds_up(value, total, len(others)) for value, total in pairs) >= 0.8 * len(pairs)
        is_near = all(abs(value - total) <= 0.005 * value for value, total in pairs)
        against = odds(
            (value for value, _total in pairs), (v for node in tops for v in rolled[node].values())
        )
        is_telling = against >= (100 if len(others) > 2 else 1000) or (
            not largest.code and any(node.code for node in others)
        )
        is_at_an_end = largest in (tops[0], tops[-1])
        is_set_apart = is_telling and len(others) > 9 and is_at_an_end
        if (is_exact and is_telling) or (is_near and is_set_apart):
            _note_total(largest, self.report)
            for node in others:
                node.parent, node.parent_ref = largest, node.ref
            for slot, figure in self.total.items():
                add_figure(largest.figures, slot, figure, self.report)
            self.total = {}
        elif is_near:
            _may_be_total(largest, self.report.warn)
        elif len(others) > 4 and is_at_an_end and all(abs(n - total) <= 0.05 * n for n, total in pairs):
            self.report.warn(
                _(
                    "%(area)s has about as many people as all the other areas together. "
                    "If it is their total, name it “Total”."
                ),
                largest.ref,
                area=largest,
            )

    def check_siblings(self, are_levels_stated: bool) -> None:
        """A parent's row listed among its own children would be counted twice."""
        for parent, children in self.children().items():
            if len(children) < 3:
                continue
            numbers = [numbers_in(child.figures) for child in children]
            sums, column = _sum(numbers), _main_column([child.figures for child in children])
            suspects = {
                position
                for position, area in enumerate(numbers)
                if _is_half(area, sums) and (len(children) > 3 or odds(area.values(), column) >= 100)
            }
            subtotals = likely_subtotals(column) if parent is None or parent.parent is None else []
            if not are_levels_stated:
                suspects.update(_lone_subtotals(numbers, column))
            is_sure = len(subtotals) > 4 and not are_levels_stated
            for position in sorted(suspects.union(subtotals)):
                _may_be_total(children[position], self.report.error if is_sure else self.report.warn)

    def check_excess(self) -> None:
        """Rows that come to much more than the table's total count some people twice."""
        rolled = self._rolled_up() if self.total else {}
        tops = [rolled[node] for node in rolled if node.parent is None]
        sums, total = _sum(tops), numbers_in(self.total)
        exceeded = [slot for slot, value in total.items() if sums.get(slot, 0) > 1.2 * value > 0]
        if len(tops) > 1 and 2 * len(exceeded) > len(total):
            slot = min(exceeded)
            self.report.error(
                _(
                    "The total is %(total)s, but the rows add up to %(sum)s, so some count the same people. "
                    "Remove the ones that are subtotals, or correct the total."
                ),
                self.total[slot].ref,
                total=total[slot],
                sum=sums[slot],
            )

    def _rolled_up(self) -> dict[Node, dict[Slot, int]]:
        families = self.children()
        rolled: dict[Node, dict[Slot, int]] = {}
        for node in reversed(self.top_down()):
            below = _sum([rolled[child] for child in families[node]]) if node in families else {}
            rolled[node] = below | numbers_in(node.figures)
        return rolled


def _note_total(node: Node, report: Report) -> None:
    wording = _("%(area)s equals the sum of the other areas, so they are placed inside it.")
    report.note(wording, node.ref, area=node)


def _may_be_total(node: Node, tell: Callable[..., None]) -> None:
    tell(
        _(
            "%(area)s equals the sum of the areas beside it. "
            "If it is their total, make it their parent or remove it."
        ),
        node.ref,
        area=node,
    )


def _lone_subtotals(numbers: list[dict[Slot, int]], column: Numbers) -> Iterator[int]:
    """The rows that sum the next few in every figure, where no chance could explain it."""
    for position, parts in timed(sums_of_next(column)):
        subtotal, rows = numbers[position], slice(parts.start, parts.stop)
        is_sum = len(parts) <= _LONE_PARTS and subtotal == _sum(numbers[rows])
        if is_sum and odds(subtotal.values(), column[rows]) >= 1000 * len(column) * len(parts):
            yield position


def _is_half(area: dict[Slot, int], sums: dict[Slot, int]) -> bool:
    """Whether an area, which is one of those summed, equals the rest of them."""
    return any(area.values()) and all(2 * value == sums[slot] for slot, value in area.items())


def _main_column(areas: list[AreaCounts]) -> Numbers:
    """Each area's figure for the date and category that most of them have, a total if possible."""
    having = Counter(slot for area in areas for slot, figure in area.items() if isinstance(figure.value, int))
    main = max(having, key=lambda slot: (having[slot], -len(slot[1]), slot), default=None)
    found = (area.get(main) if main else None for area in areas)
    return [figure.value if figure and isinstance(figure.value, int) else None for figure in found]


def _sum(parts: list[dict[Slot, int]]) -> dict[Slot, int]:
    sums: Counter[Slot] = Counter()
    for part in parts:
        sums.update(part)
    return dict(sums)


def _are_families(families: dict[Node, list[Node]]) -> bool:
    """Codes such as 1, 10 and 11 begin alike by chance, and then the sums do not agree."""
    agreeing = 0
    for parent, children in families.items():
        given, sums = numbers_in(parent.figures), _sum([numbers_in(child.figures) for child in children])
        shared = given.keys() & sums.keys()
        total = sum(given[slot] for slot in shared)
        is_heading = not given and all(len(child.code) > len(parent.code) + 1 for child in children)
        agreeing += is_heading or (total > 0 and abs(total - sum(sums[s] for s in shared)) <= 0.02 * total)
    return 2 * agreeing >= len(families) and any(len(children) > 1 for children in families.values())
