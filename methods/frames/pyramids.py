"""`methods.pyramid`."""

import numpy as np
import pandas as pd

from methods.ages.labels import is_age_dimension
from methods.ages.sexes import SEX_DIMENSIONS
from methods.ages.structure import Lines, Structure
from methods.controls.labelled import REST_LABEL
from methods.core.labels import is_total
from methods.frames import cells


def pyramid(figures: pd.DataFrame) -> pd.DataFrame:
    """The median age and the dependency and sex ratios of each area and date, as `popweb pyramid` gives them.

    `figures` are counts, or what `interpolate` or `project` gave, by age and optionally by sex.
    """
    if not isinstance(figures, pd.DataFrame):
        raise TypeError("figures: give a data frame")
    ages = [name for name in figures if is_age_dimension(str(name))]
    if len(ages) != 1 or not {"code", "date", "population"} <= set(figures) or figures.empty:
        raise ValueError("figures: give rows with the columns code, date, population and age_group")
    sexes = [name for name in figures if name in SEX_DIMENSIONS][:1]
    if figures.duplicated(["code", "date", *sexes, *ages]).any():
        raise ValueError("figures: an area has two rows of one date, sex and age. Add them up, or keep one")
    people = pd.to_numeric(figures["population"], errors="coerce").to_numpy(float)
    for row in np.flatnonzero(~(people >= 0) | np.isinf(people))[:1]:
        raise ValueError(f"figures, row {figures.index[row]}: population must be a number, and not negative")
    labels = [_labels(figures[name]) for name in (*sexes, *ages)]
    of_sex, of_age = labels[0] if sexes else np.full(len(figures), ""), labels[-1]
    # Each date is read alone, since censuses may differ in their groups.
    found = []
    for rows in map(np.asarray, figures.groupby("date", dropna=False).indices.values()):
        area = pd.factorize(figures["code"].iloc[rows], use_na_sentinel=False)[0]
        structure = Structure.of(
            Lines(area, of_sex[rows].tolist(), of_age[rows].tolist()), people[rows, None]
        )
        columns = {"population": np.rint(structure.total).astype(np.int64), **structure.measures()}
        first = rows[np.unique(area, return_index=True)[1]]
        found.append(pd.DataFrame({name: values[:, 0] for name, values in columns.items()}, index=first))
    measures = pd.concat(found).sort_index()
    named = figures[[name for name in ("code", "name", "level", "date") if name in figures]]
    return named.iloc[measures.index].reset_index(drop=True).join(measures.reset_index(drop=True))


def _labels(column: pd.Series) -> np.ndarray:
    """Empty for a total."""
    codes, values = pd.factorize(column)
    texts = ("not stated" if value == REST_LABEL else cells.label(value) for value in values)
    return np.array([*("" if not text or is_total(text) else text for text in texts), ""], dtype=object)[
        codes
    ]
