"""A source's findings in the reader's language: those of its counts, and those of its recorded changes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from methods.checks.catalogue import CHECKS
from methods.checks.check import Examined, Finding
from methods.core.phrases import Phrase
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from popweb.inputs.events import describe_changes
from popweb.inputs.loading import Inputs
from popweb.results.changes import Change, Status


class Section(NamedTuple):
    """The findings of one kind. What affects the most people comes first."""

    name: str
    advice: str
    findings: list[Finding]
    #: For a check of recorded changes, the change of each finding.
    changes: Sequence[Change] = ()
    counts_once: bool = False


class Findings(dict[str, Section]):
    """By the id of each check that found anything."""

    def of(self, check: str) -> list[Finding]:
        return self[check].findings if check in self else []

    @property
    def total(self) -> int:
        return sum(1 if section.counts_once else len(section.findings) for section in self.values())


class _ChangeCheck(NamedTuple):
    name: str
    advice: str
    finds: Callable[[Change], bool]


_CHANGE_CHECKS = {
    "undated_move": _ChangeCheck(
        gettext_noop("Moves with no date"),
        gettext_noop(
            "These areas pass to another parent between two censuses. Each move is placed halfway, and the "
            "figures of both parents step on that day. Record its date."
        ),
        lambda change: change.kind_id == "move" and change.day is not None and not change.date,
    ),
    "shown_together": _ChangeCheck(
        gettext_noop("Areas shown together"),
        gettext_noop(
            "These changes come after the last count, and nothing says how many people they moved. Until the "
            "people or the share is stated, the areas share one row."
        ),
        lambda change: change.is_shown_together and change.status is Status.AFTER_COUNTS,
    ),
    "inferred_change": _ChangeCheck(
        gettext_noop("Inferred changes"),
        gettext_noop(
            "These were accepted from suggestions, and the figures that rest on them are flagged. Confirm "
            "each one that a record bears out, and correct the others."
        ),
        lambda change: change.is_inferred,
    ),
    "doubtful_change": _ChangeCheck(
        gettext_noop("Changes that do not fit the counts"),
        gettext_noop(
            "Check the date and the direction of each. Stating the people moved settles a negative transfer."
        ),
        lambda change: change.is_doubtful,
    ),
}


def examine(
    inputs: Inputs, history: History | None = None, changes: Sequence[Change] | None = None
) -> Findings:
    """Pass the source's history, and all its changes, if they are at hand."""
    history = history or build_history(inputs.territory)
    changes = describe_changes(inputs.geography, history) if changes is None else changes
    examined, found = Examined(inputs.geography, inputs, history), Findings()
    for key, check in CHECKS.items():
        if findings := check.findings(examined):
            found[key] = Section(_(check.name), _(check.advice), findings, counts_once=check.counts_once)
    for key, (name, advice, finds) in _CHANGE_CHECKS.items():
        if listed := sorted(filter(finds, changes), key=lambda change: -abs(change.people or 0)):
            found[key] = Section(_(name), _(advice), list(map(_of_change, listed)), listed)
    return found


def _of_change(change: Change) -> Finding:
    """It is listed under the area that begins, or else the one that ends or gives."""
    origin, target = (f"{row.name} ({row.code})" for row in (change.origin, change.target))
    remark = ". ".join(filter(None, [change.remark.rstrip("."), change.reason]))
    detail = Phrase("%(change)s", {"change": f"{change.kind}: {origin} → {target}. {remark}".strip()})
    area = change.ends[change.kind_id == "segregation"]
    return Finding((area,), change.day, change.people, detail)
