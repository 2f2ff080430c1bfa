"""Which area or category a coded value stands for, by its label."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from methods.ages.labels import is_age_dimension
from methods.controls.matching import area_finder, categories_of
from methods.controls.weighting import Variable
from methods.core.text import fold
from popweb.inputs.loading import Geography


def _without_value(value: str, label: str) -> str:
    """Stata's numlabel, and many offices, write "1. Hombre"."""
    return re.sub(rf"^\[?0*{re.escape(value)}(?:[.:)\]=]| -)? +(?=\S)", "", label)


def as_categories(
    values: Variable,
    labels: Mapping[str, str],
    recoded: Mapping[str, str],
    dimension: str,
    known: Sequence[str],
) -> Variable:
    """`recoded` is the user's own word for a value or a label. A labelled value counts as itself only where
    its label means nothing to the controls; an age never does, since 99 may be "does not know"."""
    full = [labels.get(value, value) for value in values.texts]
    short = [_without_value(value, label) for value, label in zip(values.texts, full, strict=True)]
    own = [
        value if value == "0" or not is_age_dimension(dimension) else label
        for value, label in zip(values.texts, full, strict=True)
    ]
    readings = [full, short, own] if labels else [full]
    matches = zip(*(categories_of(dimension, texts, known)[0] for texts in readings), strict=True)
    texts = []
    for at, (value, found) in enumerate(zip(values.texts, matches, strict=True)):
        text = next((reading[at] for reading, match in zip(readings, found, strict=True) if match), full[at])
        texts.append(recoded.get(value) or recoded.get(full[at]) or text)
    return Variable(texts, values.places)


def as_codes(values: Variable, labels: Mapping[str, str], geography: Geography) -> Variable:
    """The values are the codes, unless their labels say otherwise: areas are often numbered 1, 2, 3 and
    labelled with their codes or their names. Then a value that its label does not settle is unknown."""
    labels = {value: labels[value] for value in values.texts if value in labels}
    if not labels:
        return values
    find, depth = area_finder(geography.row_of), geography.tree.depth.tolist()
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(geography.names):
        rows.setdefault(fold(name), []).append(row)
    named = {
        value: [find(label)] if find(label) >= 0 else rows.get(fold(_without_value(value, label)), [])
        for value, label in labels.items()
    }
    own = {value: geography.codes[row] for value in labels if (row := find(value)) >= 0}
    agree = [
        own.get(value) in {geography.codes[row] for row in found} for value, found in named.items() if found
    ]
    if 2 * sum(agree) >= len(agree):
        return values
    # A province and its chief town often have one name.
    levels = Counter(level for found in named.values() for level in {depth[row] for row in found})
    level = min(levels, key=lambda each: (-levels[each], each))
    texts = []
    for value in values.texts:
        codes = {geography.codes[row] for row in named.get(value, ()) if depth[row] == level}
        texts.append(codes.pop() if len(codes) == 1 else f"{value} ({labels.get(value, '?')})")
    return Variable(texts, values.places)
