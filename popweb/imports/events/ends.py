"""Finding the two areas of each change, and adding those that were never counted."""

from collections.abc import Container

from django.utils.translation import gettext as _

from methods.core.dates import middle_of
from methods.core.deadline import timed
from popweb.imports.areas import Areas, report_cycle
from popweb.imports.events.rows import Change, End
from popweb.imports.listings import name_key
from popweb.imports.report import Report
from popweb.registry.models import DEFAULT_SOURCE, Census, EventKind
from popweb.registry.models.events import ENDING


def resolve_ends(changes: list[Change], areas: Areas, report: Report) -> list[Change]:
    """The changes whose two areas are known, or can safely be added."""
    changes = [
        c._replace(
            origin=_coded(c.origin, c.target, areas, report), target=_coded(c.target, c.origin, areas, report)
        )
        for c in changes
    ]
    changes = sorted((c for c in changes if c.origin.code and c.target.code), key=_order)
    _add_uncounted(changes, areas, report)
    kept = []
    for change in changes:
        origin, target = change.origin.code, change.target.code
        if origin == target:
            report.error(_("A change cannot go from an area to itself."), change.target.ref)
        elif change.kind == EventKind.MOVE and origin in areas.ancestors(target):
            report_cycle(areas.label(origin), change.target.ref, report)
        elif change.kind != EventKind.MOVE and areas.are_nested(origin, target, change.date):
            report.error(_("A change cannot link an area to one that contains it."), change.target.ref)
        elif origin in areas.names and target in areas.names:
            kept.append(change)
    _name_reused(kept, areas, report)
    return kept


def _name_reused(changes: list[Change], areas: Areas, report: Report) -> None:
    """A code that had ended is another area when it comes back, and takes the name that the file gives."""
    stored = areas.dataset.events.filter(kind__in=ENDING).values_list("date", "from_area__code")
    endings = [*stored, *((change.date, change.origin.code) for change in changes if change.kind in ENDING)]
    ended = {code: date for date, code in sorted(endings, reverse=True) if date}
    for change in changes:
        code, name, ref = change.target
        arrives = change.kind not in (EventKind.MOVE, EventKind.TRANSFER)
        if name and arrives and code in ended and ended[code] <= change.date:
            areas.record(code, middle_of(change.date), name, None, ref, report)


def _order(change: Change) -> tuple[str, ...]:
    origin, target = change.origin, change.target
    return change.date, origin.code, target.code, change.kind, origin.name, target.name


def _coded(end: End, partner: End, areas: Areas, report: Report) -> End:
    """An area may be given by name alone. With both, the name is a check on the code."""
    named = areas.by_name.get(name_key(end.name or end.code), [])
    if end.code in areas.stored:
        if end.name and named and {end.code, partner.code}.isdisjoint(areas.by_any_name[name_key(end.name)]):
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
    censuses = Census.objects.filter(source__dataset=areas.dataset)
    # An official projection may run on for decades after the last census.
    dates = [c.date.isoformat() for c in censuses.filter(source__name=DEFAULT_SOURCE) or censuses]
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
        is_outside = any(_is_beyond_censuses(end, change, dates) for end, _other, change in found)
        if not namesakes and (name or came_and_went or is_outside):
            real[code] = name
        else:
            for end, _other, _change in found:
                _report_unknown(end, namesakes, areas, report)

    # An area goes beside its partner, which may itself be new.
    while placeable := [
        code for code in timed(real) if any(other.code in areas.names for _e, other, _c in uses[code])
    ]:
        for code in placeable:
            known = (use for use in uses[code] if use[1].code in areas.names)
            end, partner, change = min(known, key=lambda use: use[2].kind == EventKind.MOVE)
            beside, name = partner.code, real.pop(code)
            if change.kind == EventKind.RECODE and areas.names[beside] != beside:
                name = name or areas.names[beside]
            if change.kind != EventKind.MOVE:
                parent = _parent_beside(code, beside, areas, real)
            elif end is change.origin:
                parent = beside
            else:
                beside = areas.parents[beside] or beside
                parent = areas.parents[beside] or beside
            areas.add(code, name, areas.parent_by_code(code) or parent, end.ref, report)
            report.warn(
                _(
                    "%(area)s has never been counted, and is added beside %(other)s. "
                    "Check that its code is right."
                ),
                end.ref,
                area=areas.label(code),
                other=areas.label(beside),
            )
    for code in real:
        report.error(
            _("Neither area of this change is in the dataset. Import their counts first."),
            uses[code][0][0].ref,
        )
    areas.settle_root(report)


def _is_beyond_censuses(end: End, change: Change, dates: list[str]) -> bool:
    """Whether this area of a change may have been made after the last census, or ended before the first."""
    if not (dates and change.date):
        return False
    if end is change.target:
        return change.kind != EventKind.TRANSFER and f"{change.date}-12-31"[:10] > max(dates)
    return change.kind in ENDING and change.date <= min(dates)


def _parent_beside(code: str, partner: str, areas: Areas, coming: Container[str]) -> str | None:
    """The partner's parent, unless the code is that of a part of a new region: 16101 after 08401."""
    parent = areas.parents[partner]
    if parent and partner.startswith(parent) and len(code) == len(partner) > len(parent):
        region = code[: len(parent)]
        if region not in areas.stored and (region in areas.names or region in coming):
            return region
    return parent
