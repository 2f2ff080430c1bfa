"""Registers that list a change twice, once from the side of each area."""

from collections import Counter

from django.utils.translation import gettext as _

from popweb.imports.events.registers.counted import Counted
from popweb.imports.events.registers.pairs import LeftOut, Pair
from popweb.lib.lists import lists_by_key


def without_mirrors(pairs: list[Pair], counted: Counted, left_out: LeftOut) -> list[Pair]:
    """A kind such as "formed from" runs from the new area to the old, which shows where that cannot be.

    Two rows of one kind are a swap or an exchange, and both stay.
    """
    changes = [pair for pair in pairs if pair.date and not pair.keeps_code]
    hints = {(pair.date, pair.old.code, pair.new.code): pair.hint for pair in changes}
    mirrored = {p for p in changes if hints.get((p.date, p.new.code, p.old.code), p.hint) != p.hint}
    days = lists_by_key((unit.code, pair.day) for pair in pairs for unit in (pair.old, pair.new))

    def is_impossible(pair: Pair) -> bool:
        old, new, day = pair.old.code, pair.new.code, pair.day
        before, after = counted.before(day), counted.since(day)[:1]
        was_unborn = counted.on(new, before) and not counted.on(old, before) and min(days[old]) == day
        is_gone = any(counted.on(old, d) and not counted.on(new, d) for d in after) and max(days[new]) == day
        return was_unborn or is_gone

    votes: Counter[str] = Counter()
    for pair in filter(is_impossible, mirrored):
        votes[pair.hint] += 1
        votes[hints[pair.date, pair.new.code, pair.old.code]] -= 1
    backwards = {hint for hint, vote in votes.items() if vote > 0}
    kept = [pair for pair in pairs if not (pair.hint in backwards and pair in mirrored)]
    wording = _("Rows left out because they repeat a change from the other area's side: %(count)s.")
    left_out[wording] += len(pairs) - len(kept)
    return [pair._replace(old=pair.new, new=pair.old) if pair.hint in backwards else pair for pair in kept]
