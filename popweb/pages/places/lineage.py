"""What a place came from and became."""

import datetime as dt
from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from methods.boundaries.territory import EVENT_KINDS
from popweb.results.changes import Change, Status


class Link(NamedTuple):
    """People passing between the place and another area. Releases store these fields, in this order."""

    is_incoming: bool
    code: str
    name: str
    #: The last day on which the other area had that code, if it has given it up.
    last_day: dt.date | None
    kind_id: str
    #: As exactly as it is known.
    date: str
    people: float | None
    is_inferred: bool
    note: str

    @property
    def kind(self) -> str:
        return _(EVENT_KINDS[self.kind_id].name)


def links_of(changes: Iterable[Change], place: Collection[int]) -> list[Link]:
    """`place` is its rows of the geography. A code that it had before is shown as what it came from."""
    links = []
    for change in changes:
        origin, target = (end in place for end in change.ends)
        if (origin or target) and change.kind_id != "move" and change.status is not Status.CONTRADICTED:
            other = change.origin if target else change.target
            people = change.stated if change.people is None else change.people
            known = change.kind_id, change.date, people if people is None else float(people)
            links.append(
                Link(target, other.code, other.name, other.last_day, *known, change.is_inferred, change.note)
            )
    # If the counts imply a negative amount, the other amounts of that change mean as little.
    unfit = {link.date for link in links if link.people is not None and link.people < 0}
    return [link._replace(people=None) if link.date in unfit else link for link in links]


def lineage(
    links: Collection[Link], address: Callable[[Link], str]
) -> dict[str, list[tuple[Link, str]]] | None:
    """For `pages/places/lineage.html`. `address` gives the other area's page, or nothing."""
    sides = {"before": True, "after": False}
    found = {
        side: [(link, address(link)) for link in links if link.is_incoming == is_incoming]
        for side, is_incoming in sides.items()
    }
    return found if links else None
