"""A fictional country of any size on a grid, with boundary changes of every kind, and its latest map."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

#: Each change has two cells side by side. The rest of a province's pairs of cells do not change.
KINDS = ["segregation"] * 4 + [
    "two parents",
    "absorption",
    "absorption",
    "union",
    "division",
    "recode",
    "renaming",
]
_SIDE, _DEGREES = 10, 0.1


class Invented(NamedTuple):
    counts: pd.DataFrame
    outlines: dict[str, shapely.Geometry]
    #: The codes that people passed from and to.
    changes: list[tuple[str, str]]


def invented(provinces: int, noise: float, seed: int = 0, changed: int = 6) -> Invented:
    """Each province has 100 areas and `changed` changes, all in the second of two decades."""
    chance, rows, outlines, changes = np.random.default_rng(seed), [], {}, []
    for province in range(provinces):
        kinds = [*chance.choice(KINDS, changed), *[""] * (_SIDE**2 // 2 - changed)]
        for pair, kind in enumerate(chance.permutation(kinds)):
            a, b, new, other = (f"{province:03}{number:03}" for number in chance.permutation(4) + 4 * pair)
            sizes, growth = np.exp(chance.normal(9.5, 0.9, (2, 1))), chance.normal(1.15, 0.08, (2, 1))
            people = sizes * growth ** np.arange(3) * np.exp(chance.normal(0, noise, (2, 3)))
            (first, second), part = people[:, 2], chance.uniform(0.15, 0.5)
            # Each area of the last census: its people, its span of the two cells, and where it came from.
            last = {a: (first, 0, 1, []), b: (second, 1, 2, [])}
            if kind in ("segregation", "division"):
                del last[a]
                rest = a if kind == "segregation" else other
                last |= {rest: (first * (1 - part), 0, 0.6, [a]), new: (first * part, 0.6, 1, [a])}
            elif kind == "two parents":
                last = {a: (first * (1 - part), 0, 0.7, []), b: (second * (1 - part), 1.3, 2, [])}
                last[new] = ((first + second) * part, 0.7, 1.3, [a, b])
            elif kind in ("absorption", "union"):
                last = {b if kind == "absorption" else new: (first + second, 0, 2, [a, b])}
            elif kind:
                last = {new: (first, 0, 1, [a]), b: last[b]}
            cells = [(code, 2000 + 10 * k, people[at, k]) for at, code in enumerate((a, b)) for k in (0, 1)]
            x, y = province % 20 * _SIDE + 2 * pair % _SIDE, province // 20 * _SIDE + 2 * pair // _SIDE
            for code, (count, west, east, origins) in last.items():
                cells.append((code, 2020, count))
                outlines[code] = shapely.box(*np.multiply([x + west, y, x + east, y + 1], _DEGREES))
                changes += [(origin, code) for origin in origins if origin != code]
            rows += [
                (
                    code,
                    f"Area {a if kind == 'recode' and code == new else code}",
                    f"{province:03}",
                    f"{year}-01-01",
                    round(count),
                )
                for code, year, count in cells
            ]
    counts = pd.DataFrame(rows, columns=["code", "name", "parent_code", "date", "population"])
    return Invented(counts, outlines, changes)
