"""Which of the dataset's parents a register's labels stand for."""

from collections import Counter
from collections.abc import Iterable

from popweb.imports.events.registers.counted import Counted
from popweb.imports.listings import name_key
from popweb.lib.lists import lists_by_key


def parents_named(rows: Iterable[tuple[str, str]], counted: Counted) -> dict[str, str]:
    """The code of the parent for each label, given (area's code, label) pairs. Empty if they are not parents.

    A label may be the parent's code or name. Or else, as with an abbreviation, the areas that have it show
    whose it is.
    """
    stored = counted.areas.stored
    found = [(label, stored[code].parent or "") for code, label in rows if label and code in counted]
    spellings = {
        spelling: code
        for code in sorted(counted.branches)
        for spelling in (name_key(stored[code].name), name_key(code).lstrip("0"))
    }
    written = {label: spellings.get(name_key(label).lstrip("0"), "") for label, _parent in found}
    if found and sum(written[label] == parent for label, parent in found) > len(found) / 2:
        return {label: parent for label, parent in written.items() if parent}
    votes = {label: Counter(parents).most_common(1)[0] for label, parents in lists_by_key(found).items()}
    # A label that few areas have may be that of a parent elsewhere, to which they left.
    best: dict[str, str] = {}
    for label, (parent, _areas) in sorted(votes.items(), key=lambda vote: (-vote[1][1], vote[0])):
        best.setdefault(parent, label)
    agreeing = sum(votes[label][1] for label in best.values())
    is_sure = agreeing >= 0.75 * len(found) and agreeing > len(best)
    return {label: parent for parent, label in best.items()} if is_sure else {}
