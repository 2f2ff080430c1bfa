"""Merging the cells of one area and margin until each has enough records."""

from collections.abc import Sequence


def merged(
    categories: Sequence[tuple[str, ...]], records: Sequence[int], least: int, along: int
) -> list[list[int]]:
    """The places of the cells in each merged cell. Categories come in their order, so neighbours are alike.

    Cells merge `along` one dimension, such as age, within each category of the others, such as sex. A
    category of those that is too thin as a whole first joins its neighbour.
    """
    strips: dict[tuple[str, ...], list[int]] = {}
    for cell, labels in enumerate(categories):
        strips.setdefault(labels[:along] + labels[along + 1 :], []).append(cell)
    order = dict.fromkeys(labels[along] for labels in categories)
    found = []
    for strip in _joined(list(strips.values()), records, least):
        alike: dict[str, list[int]] = {label: [] for label in order}
        for cell in strip:
            alike[categories[cell][along]].append(cell)
        found += _joined(list(filter(None, alike.values())), records, least)
    return sorted(map(sorted, found))


def _joined(groups: list[list[int]], records: Sequence[int], least: int) -> list[list[int]]:
    """The thinnest group joins the thinner of its two neighbours, until none is thin or one is left."""
    sizes = [sum(records[cell] for cell in group) for group in groups]
    while len(groups) > 1 and min(sizes) < least:
        at = sizes.index(min(sizes))
        if at == len(sizes) - 1 or (at > 0 and sizes[at - 1] <= sizes[at + 1]):
            at -= 1
        groups[at : at + 2], sizes[at : at + 2] = [groups[at] + groups[at + 1]], [sizes[at] + sizes[at + 1]]
    return groups
