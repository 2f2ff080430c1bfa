"""Leaving out the rows about parts of areas, or about their parents, which may share a code with an area."""

from collections import Counter

from django.utils.translation import gettext as _

from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.pairs import LeftOut, Pair, Unit
from popweb.imports.report import Report


def of_lowest_level(pairs: list[Pair], counted: Counted, left_out: LeftOut, report: Report) -> list[Pair]:
    whole = [pair for pair in pairs if pair.old.code and pair.new.code]
    left_out[_("Rows left out because they have no code on one side: %(count)s.")] += len(pairs) - len(whole)
    others = _other_types(whole, counted)
    if others:
        report.note(
            _("These types of unit are not those of the dataset's areas: %(types)s."),
            types=", ".join(sorted(others)),
        )
    kept = [
        pair
        for pair in whole
        if not any(unit.type in others or unit.code in counted.branches for unit in (pair.old, pair.new))
    ]
    left_out[_("Rows left out because they are about another level: %(count)s.")] += len(whole) - len(kept)
    return kept


def _other_types(pairs: list[Pair], counted: Counted) -> set[str]:
    """A town and a rural district may be of one level, so each type is judged by what the dataset counts."""
    types = {unit.type for pair in pairs for unit in (pair.old, pair.new)} - {""}
    if len(types) < 2:
        return set()
    known = [pair for pair in pairs if pair.old.code in counted or pair.new.code in counted]
    weights: Counter[str] = Counter()
    for pair in known:
        weights[pair.old.type] += _is_counted(pair.old, counted) * (1 + (pair.old.type == pair.new.type))
    main = max(sorted(types), key=weights.__getitem__)
    olds = {(pair.date, pair.old.code) for pair in known if pair.old.type == main}
    news = {(pair.date, pair.new.code) for pair in known if pair.new.type == main}
    followed = {(pair.date, pair.old.code) for pair in known if pair.old.type == pair.new.type == main}
    giving = {(pair.date, pair.old.code) for pair in known if not pair.keeps_code}
    first_ends: dict[str, str] = {}
    for date, code in sorted(olds):
        first_ends.setdefault(code, date)

    votes: Counter[str] = Counter()
    for pair in known:
        old, new = pair.old, pair.new
        before = counted.before(pair.day) if pair.date else counted.dates[0]
        after = counted.since(pair.day)[:1] if pair.date else counted.dates[-1:]
        if before is None:
            continue
        is_unchanged = first_ends.get(old.code, "9") > pair.date
        is_area = is_unchanged and counted.on(old.code, before) and _is_counted(old, counted)
        votes[old.type] += 1 if is_area else -(old.code in counted)
        is_twin = (pair.date, new.code) in news
        is_found = any(counted.on(new.code, date) for date in after) and _is_counted(new, counted)
        # Without this row, the old area's people would go nowhere.
        is_needed = (old.type == main or is_area) and (pair.date, old.code) not in followed
        if pair.keeps_code:
            is_needed &= (pair.date, old.code) not in giving
        else:
            is_needed &= not any(counted.on(old.code, date) for date in after)
        votes[new.type] += 1 if (is_found or is_needed) and not is_twin else -1
    return {name for name in types - {main} if votes[name] <= 0}


def _is_counted(unit: Unit, counted: Counted) -> bool:
    return counted.is_named(unit.code, unit.name) if unit.name else unit.code in counted
