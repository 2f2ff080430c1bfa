"""Finding the two areas of each change, and adding those that were never counted."""

from django.db.models import Max
from django.utils.translation import gettext as _

from methods.core.deadline import timed
from popweb.imports.areas import Areas, name_key
from popweb.imports.events.rows import Change, End
from popweb.imports.report import Report
from popweb.registry.models import Census, EventKind


def resolve_ends(changes: list[Change], areas: Areas, report: Report) -> list[Change]:
    """The changes whose two areas are known, or can safely be added."""
    changes = [
        c._replace(origin=_coded(c.origin, areas, report), target=_coded(c.target, areas, report))
        for c in changes
    ]
    changes = sorted((c for c in changes if c.origin.code and c.target.code), key=_order)
    _add_uncounted(changes, areas, report)
    kept = []
    for change in changes:
        origin, target = change.origin.code, change.target.code
        if origin == target:
            report.error(_("A change cannot go from an area to itself."), change.target.ref)
        elif origin in areas.ancestors(target) or target in areas.ancestors(origin):
            report.error(_("A change cannot link an area to one that contains it."), change.target.ref)
        elif origin in areas.names and target in areas.names:
            kept.append(change)
    return kept


def _order(change: Change) -> tuple[str, ...]:
    origin, target = change.origin, change.target
    return change.date, origin.code, target.code, change.kind, origin.name, target.name


def _coded(end: End, areas: Areas, report: Report) -> End:
    """An area may be given by name alone. With both, the name is a check on the code."""
    named = areas.by_name.get(name_key(end.name or end.code), [])
    if end.code in areas.stored:
        if end.name and named and end.code not in named:
            report.warn(
                _("The code is that of %(area)s, but the name is that of %(other)s. The code is used."),
                end.ref,
                area=areas.label(end.code),
                other=areas.label(named[0]),
            )
        return end
    if end.code and (end.name or not named):
        return end
    if len(named) == 1:
        return end._replace(code=named[0])
    if not end.code and not end.name:
        report.error(_("This row needs both of its areas."), end.ref)
    else:
        _report_unknown(end, named or areas.similar(end.name, areas.stored), areas, report)
    return end._replace(code="")


def _report_unknown(end: End, alike: list[str], areas: Areas, report: Report) -> None:
    if alike:
        wording = _("“%(text)s” does not identify an area. It may be: %(areas)s. Write the right code.")
    else:
        wording = _(
            "There is no area “%(text)s”. Correct the code or, if the area has never been counted, "
            "give its name in a from_name or to_name column."
        )
    report.error(wording, end.ref, text=end.code or end.name, areas=", ".join(map(areas.label, alike[:5])))


def _add_uncounted(changes: list[Change], areas: Areas, report: Report) -> None:
    """An unknown code is a slip, unless something else in the file shows that the area is real."""
    last = Census.objects.filter(source__dataset=areas.dataset).aggregate(last=Max("date"))["last"]
    uses: dict[str, list[tuple[End, End, Change]]] = {}
    for change in changes:
        for end, other in ((change.origin, change.target), (change.target, change.origin)):
            if end.code not in areas.stored and end.code != other.code:
                uses.setdefault(end.code, []).append((end, other, change))

    real = {}
    for code, found in timed(uses.items()):
        name = next((end.name for end, _other, _change in reversed(found) if end.name), "")
        partners = {other.code for _end, other, _change in found}
        parents = {areas.parents[partner] for partner in partners if partner in areas.stored}
        named = areas.by_name.get(name_key(name), [])
        namesakes = [c for c in named if c not in partners and areas.parents[c] in parents]
        received = [change for end, _other, change in found if end is change.target]
        came_and_went = 0 < len(received) < len(found)
        is_recent = any(c.kind != EventKind.TRANSFER and last and c.date > last.isoformat() for c in received)
        if not namesakes and (name or came_and_went or is_recent):
            real[code] = name
        else:
            for end, _other, _change in found:
                _report_unknown(end, namesakes, areas, report)

    # An area goes beside its partner, which may itself be new.
    while placeable := [
        code for code in timed(real) if any(other.code in areas.names for _e, other, _c in uses[code])
    ]:
        for code in placeable:
            end, partner, _change = next(use for use in uses[code] if use[1].code in areas.names)
            parent = areas.parent_by_code(code) or areas.parents[partner.code]
            areas.add(code, real.pop(code), parent, end.ref, report)
            report.warn(
                _(
                    "%(area)s has never been counted, and is added beside %(other)s. "
                    "Check that its code is right."
                ),
                end.ref,
                area=areas.label(code),
                other=areas.label(partner.code),
            )
    for code in real:
        report.error(
            _("Neither area of this change is in the dataset. Import their counts first."),
            uses[code][0][0].ref,
        )
    areas.settle_root(report)
