"""Merging the file's areas into the dataset's tree: what is new, renamed or placed."""

import datetime as dt
from itertools import chain

from django.db.models import Max
from django.utils.translation import gettext as _

from methods.core.deadline import timed
from methods.core.text import fold
from popweb.imports.areas import ROOT_NAME, Areas, report_cycle
from popweb.imports.counts.tree import Node
from popweb.imports.kind import Difference
from popweb.imports.listings import name_key
from popweb.imports.report import Report, Stop
from popweb.registry.models import ROOT_CODE, Count, Event


def merge_areas(nodes: list[Node], areas: Areas, report: Report) -> list[Difference]:
    """`nodes` come parents first, and all have codes."""
    new = [node for node in nodes if node.code not in areas.stored]
    parents = {areas.stored[n.code].parent for n in nodes if n.parent is None and n.code in areas.stored}
    for node in new:
        parent = node.parent.code if node.parent else _place(node, areas, parents, report)
        name = node.name or (ROOT_NAME if node.code == ROOT_CODE else "")
        areas.add(node.code, name, parent, node.ref, report)
    differences = _reparent(nodes, areas, report)
    if report.errors:
        raise Stop
    areas.settle_root(report)
    _check_root(areas, report)
    _check_events(areas, report)
    _check_case(new, areas, report)
    return differences + _rename(nodes, areas, report)


def _place(node: Node, areas: Areas, parents: set[str | None], report: Report) -> str | None:
    """Where a new area goes when the file does not say: by its code, or beside the file's other areas."""
    parent = areas.parent_by_code(node.code) or (next(iter(parents)) if len(parents) == 1 else None)
    if parent not in (None, ROOT_CODE) or len(parents) > 1:
        report.warn(
            _("The file gives no parent for the new area %(area)s, so it is placed in %(parent)s."),
            node.ref,
            area=node,
            parent=areas.label(parent or ROOT_CODE),
        )
    return None if node.code == ROOT_CODE else parent


def _reparent(nodes: list[Node], areas: Areas, report: Report) -> list[Difference]:
    """A level may be added above a stored area. Moving it to another branch is a recode event."""
    differences = []
    for node in nodes:
        if node.parent is None or node.code not in areas.stored:
            continue
        old, new = areas.parents[node.code], node.parent.code
        if new == old or new in areas.ancestors(node.code):
            continue
        above = [new, *areas.ancestors(new)]
        if node.code in above:
            report_cycle(node, node.parent_ref, report)
        elif old is None or old == ROOT_CODE:
            areas.parents[node.code] = new
        elif old in above:
            areas.parents[node.code] = new
            subject = _("Parent of %(area)s") % {"area": areas.label(node.code)}
            differences.append(Difference(subject, areas.label(old), areas.label(new), node.parent_ref))
        else:
            report.error(
                _(
                    "%(area)s is inside %(parent)s here, but is stored inside %(other)s. "
                    "If it moved, give it a new code and record a recode event."
                ),
                node.parent_ref,
                area=node,
                parent=areas.label(new),
                other=areas.label(old),
            )
    return differences


def _check_root(areas: Areas, report: Report) -> None:
    tops = [code for code, parent in areas.parents.items() if parent == ROOT_CODE]
    if len(tops) == 1 and tops[0] not in areas.stored and ROOT_CODE in areas.stored:
        report.warn(
            _(
                "%(area)s is added between the top area and all the others, which move down a level. "
                "If it is the top area itself, give it the code TOTAL."
            ),
            area=areas.label(tops[0]),
        )


def _check_events(areas: Areas, report: Report) -> None:
    if all(area.parent == areas.parents[code] for code, area in areas.stored.items()):
        return
    for one, other in Event.objects.filter(dataset=areas.dataset).values_list(
        "from_area__code", "to_area__code"
    ):
        if one in areas.ancestors(other) or other in areas.ancestors(one):
            report.error(
                _(
                    "%(area)s and %(other)s are linked by a boundary change, "
                    "so neither can contain the other."
                ),
                area=areas.label(one),
                other=areas.label(other),
            )


def _check_case(new: list[Node], areas: Areas, report: Report) -> None:
    seen = {code.casefold(): code for code in sorted(areas.names)}
    for node in new:
        if (other := seen[node.code.casefold()]) != node.code:
            report.warn(
                _("The codes %(code)s and %(other)s differ only in capitals, and are kept as two areas."),
                node.ref,
                code=node.code,
                other=other,
            )


def _rename(nodes: list[Node], areas: Areas, report: Report) -> list[Difference]:
    """The spelling of the latest date is kept, whether it is in the file or stored."""
    differences, respelled = [], []
    for node in nodes:
        if len(node.names) > 1:
            report.note(
                _("%(code)s is also spelled %(others)s. The latest spelling, “%(name)s”, is kept."),
                node.ref,
                code=node.code,
                name=node.name,
                others=", ".join(f"“{name}”" for name in sorted(node.names) if name != node.name),
            )
        if node.name and not node.is_found_by_name and node.name != areas.names[node.code]:
            respelled.append(node)
    latest = _latest_counts(areas) if respelled else {}
    for node in respelled:
        stored, date = areas.names[node.code], node.names[node.name]
        is_placeholder = stored == node.code or (node.code, stored) == (ROOT_CODE, ROOT_NAME)
        is_abbreviation = len(node.name) < 4 and node.name.isupper() and not is_placeholder
        is_only_capitals = node.name.isupper() and name_key(node.name) == name_key(stored)
        is_newer = date > latest.get(node.code, dt.date.min) and not (is_abbreviation or is_only_capitals)
        if is_placeholder or is_newer:
            wording = _("%(code)s is renamed from “%(stored)s” to its latest spelling, “%(name)s”.")
        elif date == latest.get(node.code) and not is_abbreviation and fold(stored) != fold(node.name):
            differences.append(
                Difference(_("Name of %(code)s") % {"code": node.code}, stored, node.name, node.ref)
            )
            wording = ""
        else:
            wording = _("%(code)s keeps its stored name, “%(stored)s”, and not “%(name)s”.")
            report.note(wording, node.ref, code=node.code, stored=stored, name=node.name)
            continue
        areas.rename(node.code, node.name, node.ref, report)
        if wording and not is_placeholder:
            report.warn(wording, node.ref, code=node.code, stored=stored, name=node.name)
    return differences


def _latest_counts(areas: Areas) -> dict[str, dt.date]:
    """The last date on which each area, or one inside it, has a stored count."""
    rows = (
        Count.objects.filter(area__dataset=areas.dataset)
        .values_list("area__code")
        .annotate(Max("census__date"))
    )
    latest: dict[str, dt.date] = {}
    for code, date in sorted(rows, key=lambda row: row[1], reverse=True):
        for holder in chain([code], areas.ancestors(code)):
            if holder in latest:
                break
            latest[holder] = date
    return latest


def check_other_codes(nodes: list[Node], areas: Areas, counted: set[str], report: Report) -> None:
    """The same places under another system of codes would double the population.

    `counted` are the stored areas that have a count on one of the file's dates.
    """
    listed = {node.code for node in nodes}
    new = [
        node for node in nodes if node.figures and node.code not in areas.stored and not node.is_found_by_name
    ]
    twins = {}
    for node in new:
        alike = [*areas.by_name.get(name_key(node.name), [])[:50], *{node.code[:-1]} & areas.stored.keys()]
        if absent := [
            code for code in alike if code not in listed and code not in areas.ancestors(node.code)
        ]:
            twins[node] = next((code for code in absent if code in counted), absent[0])
    if twins and 2 * len(twins) > sum(bool(node.figures) for node in nodes):
        node = min(twins, key=lambda node: node.code)
        tell = report.error if len(twins) > 1 and counted.intersection(twins.values()) else report.warn
        tell(
            _(
                "Most areas in the file seem to be stored under other codes: %(area)s looks like %(other)s. "
                "Use the stored codes, or leave the column of codes out to match by name."
            ),
            node.ref,
            area=node,
            other=areas.label(twins[node]),
        )


def check_swapped_codes(nodes: list[Node], areas: Areas, report: Report) -> None:
    """A table that numbers its areas in its own order would give each one another's figures."""
    renamed = {
        node.code: node
        for node in nodes
        if node.name and node.code in areas.stored and not node.is_found_by_name
        if name_key(node.name) != name_key(areas.names[node.code])
    }
    kept = {node.code for node in nodes} - renamed.keys()
    # A few new names may have namesakes in other parents, but not most of a file's.
    is_most = len(renamed) > len(kept & areas.stored.keys())
    swapped = {
        node: other
        for code, node in timed(renamed.items())
        for other in areas.by_name.get(name_key(node.name), [])
        if other not in kept and (is_most or areas.parents[other] == areas.parents[code])
    }
    for node, other in swapped.items() if len(swapped) > 1 else ():
        report.error(
            _(
                "%(area)s is stored with the code %(other)s, and %(code)s is “%(stored)s”. "
                "Use the stored codes, or leave the column of codes out to match by name."
            ),
            node.ref,
            area=node.name,
            other=other,
            code=node.code,
            stored=areas.names[node.code],
        )
