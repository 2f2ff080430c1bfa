"""A survey's records, matched to the cells of each margin and calibrated. The library and popweb share it."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from methods.ages.labels import is_age_dimension
from methods.controls.calibration import MET, Calibration, Trim, calibrate
from methods.controls.matching import (
    ControlRow,
    Key,
    area_finder,
    categories_of,
    cells_to_cover,
    match_records,
)
from methods.controls.sparse_cells import distinct, distinct_entries, one_of_each, sums
from methods.controls.thin_cells import merged
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.errors import CannotEstimate
from methods.core.tree import Tree

#: By default, a cell with fewer records than this is thin.
MIN_RECORDS = 30
T = TypeVar("T", bound=Hashable)


class Variable(NamedTuple):
    """A column of a survey: its different values, and the place of each record's among them."""

    texts: Sequence[str]
    places: Integers

    def of(self, record: int) -> str:
        return self.texts[self.places[record]]


def numbered(values: Sequence[T]) -> tuple[list[T], Integers]:
    """The different values in the order in which they come, and the place of each value among them."""
    place = {value: at for at, value in enumerate(dict.fromkeys(values))}
    return list(place), np.fromiter(map(place.__getitem__, values), np.int64, len(values))


class Records(NamedTuple):
    codes: Variable
    #: By dimension.
    categories: Mapping[str, Variable]
    weights: Floats
    #: The columns that together tell the households of an area apart.
    households: Sequence[Variable] = ()


class Margin(NamedTuple):
    dimensions: tuple[str, ...]
    #: With a label for each of `dimensions`. Rows that lack one are sums, and are passed over.
    rows: Sequence[ControlRow]
    population: Floats

    @property
    def name(self) -> str:
        return ":".join(self.dimensions)

    def labels(self, dimension: str) -> list[str]:
        at = self.dimensions.index(dimension)
        return list(filter(None, dict.fromkeys(row.categories[at] for row in self.rows)))


class Cell(NamedTuple):
    margin: int
    #: Of its margin. There are several where thin cells were merged.
    rows: Sequence[int]
    categories: tuple[str, ...]


class NothingMatches(CannotEstimate):
    def __init__(self, first: Key, margin: int) -> None:
        super().__init__("survey: no record matches a control")
        #: The first record's code and categories, and a margin in which it has no cell.
        self.first, self.margin = first, margin


@dataclass(frozen=True)
class Weighting:
    margins: Sequence[Margin]
    cells: Sequence[Cell]
    found: Calibration
    #: Margins x records: the row of each record that got a weight.
    rows: Sequence[Integers]
    #: The number of each record's household, if households were given.
    household: Integers | None
    #: Households found under several area codes, in a survey that does not number them afresh in each area.
    divided_households: list[str]
    #: The records that have no cell, by their code and their label in each dimension.
    unknown: Counter[Key]
    #: The codes of the other records.
    codes: set[str]
    #: The dimensions whose exact ages, or narrower groups, were put into the controls' groups.
    grouped: list[str]
    trim: Trim | None
    min_records: int

    def row(self, cell: int) -> ControlRow:
        """The first of its rows."""
        return self.margins[self.cells[cell].margin].rows[self.cells[cell].rows[0]]

    @cached_property
    def margin(self) -> Integers:
        """For each cell."""
        return np.array([cell.margin for cell in self.cells])

    @cached_property
    def thin(self) -> Booleans:
        """For each cell. An empty cell is not counted as thin."""
        return (self.found.records < self.min_records) & (self.found.weighted > 0) & (self.found.controls > 0)

    @property
    def unmet(self) -> list[Margin]:
        return [self.margins[margin] for margin in np.unique(self.margin[self.found.missed])]

    @property
    def is_spread(self) -> bool:
        """Whether the people of an empty cell went to the other cells of its margin and area."""
        found = self.found
        if len(self.margins) == 1 or not found.empty.any():
            return False
        within = numbered([(cell.margin, self.row(at).code) for at, cell in enumerate(self.cells)])[1]
        reached, covered = sums(within, found.reached), sums(within, found.controls * ~found.empty)
        return bool((reached > covered * (1 + MET))[within[found.empty]].any())

    @property
    def missed(self) -> list[int]:
        """The cells that have weight and still miss their control, the furthest first."""
        cells = np.flatnonzero(self.found.missed & ~self.found.empty)
        gaps = np.abs(self.found.reached - self.found.controls)[cells]
        return cells[np.argsort(-gaps, kind="stable")].tolist()


def read_margins(margins: Iterable[str]) -> list[tuple[str, ...]]:
    """`sex:age_group,zone` is two margins. One that is given twice counts once."""
    found: dict[frozenset[str], tuple[str, ...]] = {}
    for text in (part for each in margins for part in each.split(",")):
        names = tuple(name.strip() for name in text.split(":"))
        if not all(names) or len(set(names)) < len(names):
            raise ValueError(f"{text!r} is not a margin. Write two margins as sex:age_group,zone")
        found.setdefault(frozenset(names), names)
    return list(found.values())


def read_trim(limits: str | Iterable[float]) -> Trim:
    try:
        least, most = map(float, limits.split(",") if isinstance(limits, str) else limits)
    except (TypeError, ValueError):
        least = most = math.nan
    if not 0 <= least < most:
        raise ValueError(f"give the least and the greatest factor, such as 0.5,2, not {limits!r}")
    return least, most


def weigh(
    records: Records,
    margins: Sequence[Margin],
    area_of: Mapping[str, int],
    tree: Tree,
    *,
    climb: bool = False,
    trim: Trim | None = None,
    min_records: int = MIN_RECORDS,
    merge_thin: bool = False,
) -> Weighting:
    """A record needs a cell in every margin. With `climb`, its cells may be those of a larger area."""
    own_area = np.array(list(map(area_finder(area_of), records.codes.texts)))[records.codes.places]
    rows, grouped = [], {}
    for margin in margins:
        labels = []
        for dimension in margin.dimensions:
            given = records.categories[dimension]
            texts, grouped[dimension] = categories_of(dimension, given.texts, margin.labels(dimension))
            labels.append(Variable(texts, given.places))
        rows.append(_rows_of(margin, own_area, labels, tree, climb))
    areas = np.array([_areas(margin)[row] for margin, row in zip(margins, rows, strict=True)])
    is_known = (areas[0] >= 0) & (areas == areas[0]).all(axis=0)
    variables = [records.codes, *records.categories.values()]
    if not is_known.any():
        raise NothingMatches(tuple(each.of(0) for each in variables), int(areas[:, 0].argmin()))

    cells: list[Cell] = []
    of_record = np.full(areas.shape, -1)
    for at, (margin, row) in enumerate(zip(margins, rows, strict=True)):
        covered = cells_to_cover(margin.rows, tree, set(distinct(row[is_known])[0].tolist()))
        groups = [[each] for each in covered]
        if merge_thin:
            counts = np.bincount(row[is_known & (records.weights > 0)], minlength=len(margin.rows))
            groups = _merged(margin, covered, counts.tolist(), min_records)
        place = np.full(len(margin.rows), -1)
        for group in groups:
            place[group] = len(cells)
            cells.append(Cell(at, group, _labels([margin.rows[each].categories for each in group])))
        of_record[at, is_known] = place[row[is_known]]

    household, divided = _households(records, area_of) if records.households else (None, [])
    found = calibrate(
        of_record,
        records.weights,
        np.array([sum(margins[cell.margin].population[row] for row in cell.rows) for cell in cells]),
        area=np.array([margins[cell.margin].rows[cell.rows[0]].members[0] for cell in cells]),
        margin=np.array([cell.margin for cell in cells]),
        trim=trim,
        household=household,
    )
    unknown = Counter(zip(*(np.array(v.texts, object)[v.places[~is_known]] for v in variables), strict=True))
    codes = {records.codes.texts[code] for code in distinct(records.codes.places[is_known])[0]}
    ages = [dimension for dimension, is_grouped in grouped.items() if is_grouped]
    return Weighting(
        margins,
        cells,
        found,
        [row[is_known] for row in rows],
        household,
        divided,
        unknown,
        codes,
        ages,
        trim,
        min_records,
    )


def _areas(margin: Margin) -> Integers:
    """For each row, and last for no row."""
    return np.array([*(row.members[0] if row.members else -1 for row in margin.rows), -1])


def _households(records: Records, codes: Iterable[str]) -> tuple[Integers, list[str]]:
    """Each record's household, and the names of those that seem divided. They are told apart by the survey's
    own codes, since two areas that have since merged may each have a household 1."""
    find = area_finder({code: at for at, code in enumerate(codes)})
    code = np.array(list(map(find, records.codes.texts)))[records.codes.places]
    number = _combined(np.zeros_like(code), records.households)
    household = distinct_entries(number, code[:, None] + 1)[2]
    members = one_of_each(household)
    areas = np.bincount(number[members], code[members] >= 0)
    divided = one_of_each(number)[areas > 1].tolist()
    if 2 * len(divided) > len(areas):
        return household, []
    return household, [" · ".join(each.of(record) for each in records.households) for record in divided]


def _combined(first: Integers, variables: Iterable[Variable]) -> Integers:
    """A number for each different combination, counting from 0."""
    first = distinct(first)[1]
    for variable in variables:
        texts, place = numbered(variable.texts)
        first = distinct_entries(first, place[variable.places, None])[2] if len(texts) > 1 else first
    return first


def _rows_of(margin: Margin, area: Integers, labels: Sequence[Variable], tree: Tree, climb: bool) -> Integers:
    """For each record, or -1. Records that are alike are looked up once."""
    kind = _combined(area, labels)
    example = one_of_each(kind)
    texts = [np.array(variable.texts, object)[variable.places[example]] for variable in labels]
    keys = zip(
        area[example].tolist(), zip(*texts, strict=True) if texts else [()] * len(example), strict=True
    )
    return np.array(match_records(margin.rows, tree, keys, climb))[kind]


def _merged(margin: Margin, covered: Sequence[int], records: Sequence[int], least: int) -> list[list[int]]:
    """A cell whose control is zero stays apart."""
    if not margin.dimensions:
        return [[row] for row in covered]
    ages = [at for at, dimension in enumerate(margin.dimensions) if is_age_dimension(dimension)]
    along = ages[0] if ages else len(margin.dimensions) - 1
    groups = [[row] for row in covered if not margin.population[row]]
    by_area: dict[int, list[int]] = {}
    for row in (row for row in covered if margin.population[row]):
        by_area.setdefault(margin.rows[row].members[0], []).append(row)
    for rows in by_area.values():
        categories, counts = [margin.rows[row].categories for row in rows], [records[row] for row in rows]
        groups += [[rows[at] for at in group] for group in merged(categories, counts, least, along)]
    return sorted(groups)


def _labels(categories: Sequence[tuple[str, ...]]) -> tuple[str, ...]:
    """Of a cell that may be several: "70-74, 75-79", or "60-64 … 80+"."""
    if len(categories) == 1:
        return categories[0]
    listed = (list(dict.fromkeys(labels)) for labels in zip(*categories, strict=True))
    return tuple(
        ", ".join(labels) if len(labels) <= 3 else f"{labels[0]} … {labels[-1]}" for labels in listed
    )
