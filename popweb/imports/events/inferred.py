"""Which rows of a file of suggestions are taken, and which changes are only inferred."""

from collections import Counter
from collections.abc import Iterator

from django.utils.translation import gettext as _

from methods.core.text import fold
from popweb.imports.events.rows import Change, read_shares, read_texts
from popweb.imports.kind import Reading
from popweb.imports.table import Table
from popweb.lib.formats import with_confidence
from popweb.registry.models import Event

_YES = {"yes", "y", "x", "1", "1.0", "true", "ok", "si", "sim", "s", "verdadero", "verdadeiro", "✓", "✔"}
_NO = {"", "no", "n", "nao", "0", "0.0", "false", "falso", "-"}
_CONFIRMED = {"confirmed", "confirmado", "confirmada"}


def with_inference(reading: Reading, table: Table, changes: list[Change]) -> list[Change]:
    """`changes` has one for each row. A row with a rank or a confidence is a suggestion, and so inferred."""
    if not changes:
        return changes
    taken = list(_taken(reading, table, changes))
    rows = Counter(_explained(change) for change, _is_unlikely in taken)
    for change, is_unlikely in taken:
        if is_unlikely and rows[_explained(change)] > 1:
            reading.report.warn(
                _(
                    "This unlikely suggestion is kept beside another for the same area, so both will hold. "
                    "If they are alternatives, keep only one."
                ),
                change.origin.ref,
            )
    return [change for change, _is_unlikely in taken]


def _explained(change: Change) -> str:
    """The code of the area that appears or vanishes."""
    return (change.target if change.kind == "segregation" else change.origin).code


def _taken(reading: Reading, table: Table, changes: list[Change]) -> Iterator[tuple[Change, bool]]:
    """Each with whether it is more likely wrong than right."""
    report, column = reading.report, reading.first("confidence")
    confidences = [None] * len(changes) if column is None else read_shares(table, column, report)
    ranks, reasons, names = (read_texts(reading, table, role) for role in ("rank", "reason", "accepted_by"))
    marks = _answers(reading, table, "accept", _YES | _NO | _CONFIRMED)
    stated = _answers(reading, table, "inferred", _YES | _NO)
    has_marks, longest = bool(reading.having("accept")), Event._meta.get_field("accepted_by").max_length
    marked = {_explained(change) for change, mark in zip(changes, marks, strict=True) if mark not in _NO}
    for at, (change, confidence) in enumerate(zip(changes, confidences, strict=True)):
        is_suggested = confidence is not None or bool(ranks[at])
        if has_marks and marks[at] in _NO and (marks[at] or is_suggested or not _has_both_ends(change)):
            # Some suggestions come with a date, which is no loss where another was taken in their place.
            if not marks[at] and (change.note or (change.date and _explained(change) not in marked)):
                report.warn(
                    _("This row has a note or a date but is not marked, so it is left out."),
                    change.origin.ref,
                )
            continue
        inferred = stated[at] in _YES if stated[at] else is_suggested or has_marks
        reason = reasons[at] if confidence is None else with_confidence(reasons[at], confidence)
        yield (
            change._replace(
                inferred=inferred and marks[at] not in _CONFIRMED,
                accepted_by=names[at][:longest],
                reason=reason,
            ),
            confidence is not None and confidence < 0.5 and ranks[at] not in ("1", "1.0"),
        )


def _has_both_ends(change: Change) -> bool:
    return all(end.code or end.name for end in (change.origin, change.target))


def _answers(reading: Reading, table: Table, role: str, known: set[str]) -> list[str]:
    texts = read_texts(reading, table, role)
    for position, text in enumerate(texts):
        if fold(text) not in known:
            reading.report.error(
                _("“%(text)s” is not an answer here. Write yes or no, or leave the cell empty."),
                table.ref(position, reading.having(role)[0]),
                text=text,
            )
    return list(map(fold, texts))
