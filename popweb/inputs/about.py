"""What a publication says about a result: its territory, its sources, and where each area lies."""

import datetime as dt
from collections.abc import Iterable, Sequence

import numpy as np
from django.utils.translation import gettext as _

from methods.core.declarations import ON_A_DATE, Choice, Choices, as_date
from methods.core.tree import Tree
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.notes import source_dates
from popweb.inputs.scope import Members, Where, describe_rows
from popweb.lib.formats import source_label
from popweb.registry.models.areas import ROOT_NAME
from popweb.registry.models.counts import DEFAULT_SOURCE
from popweb.results.notes import choice_name
from popweb.results.result import About, Lineages, Row

#: A title names up to this many areas.
_NAMED = 3


def about(
    inputs: Inputs, where: Where, others: Sequence[Inputs | None], method: str, above: Lineages
) -> About:
    """`others` are the further sources that the figures rest on."""
    dataset, geography = inputs.store.dataset, inputs.geography
    top = geography.names[geography.tree.levels[0][0]]
    root = dataset.territory_name if top == ROOT_NAME else top
    territory = _territory(geography, where, root)
    return About(territory, root, dataset.level_names, references(inputs, *others), method, above)


def _territory(geography: Geography, where: Where, whole: str) -> str:
    """The areas asked for, or else the whole."""
    rows = dict.fromkeys(geography.find_all(text)[-1] for text in where.areas)
    if not rows or not all(geography.tree.depth[row] for row in rows):
        return whole
    if len(rows) > _NAMED:
        return _("%(territory)s, selected areas") % {"territory": whole}
    return ", ".join(geography.names[row] for row in rows)


def references(*sources: Inputs | None) -> list[str]:
    """Each source once. The default one is named in the reader's language, if it has no title."""
    found = {}
    for inputs in filter(None, sources):
        reference = inputs.source.reference
        named = _("Population censuses") if reference == source_label(DEFAULT_SOURCE) else reference
        found[inputs.source.name] = f"{named} ({source_dates(inputs)})"
    return list(found.values())


def method_sentences(template: str, method: Choice, **facts: str) -> str:
    first = template % {"method": _(method.name), **facts}
    return " ".join(
        filter(None, [f"{first}.", _(method.explanation), method.reference and f"[{method.reference}]"])
    )


def boundaries_sentences(choices: Choices, chosen: str) -> str:
    first = _("Boundaries: %(name)s.") % {"name": choice_name(choices, chosen)}
    return f"{first} {_((ON_A_DATE if as_date(chosen) else choices[chosen]).explanation)}"


def lineages(
    geography: Geography,
    tree: Tree,
    members: Members,
    shown: Iterable[tuple[Row, int]],
    map_day: int | None,
    since: dt.date,
) -> Lineages:
    """`shown` are a result's rows, each with its row of the tree. Names are those of `describe_rows`."""
    parents = {row.area: int(tree.parent[at]) for row, at in shown}
    above = {parent: tree.lineage(parent)[-2::-1] for parent in set(parents.values()) if parent >= 0}
    needed = sorted({row for rows in above.values() for row in rows})
    described = describe_rows(geography, tree, members, np.array(needed, dtype=np.int64), map_day)
    names = {at: (row.code, row.full_name(since)) for at, row in zip(needed, described, strict=True)}
    named = {parent: tuple(names[row] for row in rows) for parent, rows in above.items()}
    return {area: named[parent] for area, parent in parents.items() if named.get(parent)}
