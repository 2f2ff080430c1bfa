"""The age groups of each of a source's censuses, and the finest groups that all of them can give."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.labels import is_age_dimension, label_of, read_ages
from methods.boundaries.source import SourceCounts
from methods.controls.sparse_cells import distinct
from methods.core.labels import Range


@dataclass(frozen=True)
class Column:
    """The ages of one census."""

    #: One census may call them `age`, and the next `age_group`.
    dimension: str
    ranges: dict[str, Range | None]


class CensusAges:
    """Raises `NotAnAge` for a label that cannot be read."""

    def __init__(self, source: SourceCounts, dimension: str, finest: bool) -> None:
        """A census with several dimensions of ages gives the one named or, if asked for, its `finest`."""
        self._source, self._dimension, stored = source, dimension, source.categories
        #: Each pair of a census and a cell that occurs, and the pair of each entry.
        pairs, self._pair = distinct(stored.census.astype(np.int64) * len(stored.labels) + stored.cell)
        self._pairs = [divmod(pair, len(stored.labels)) for pair in pairs.tolist()]
        #: By census, for those that count ages.
        self.columns = dict(self._columns(finest))

    def _columns(self, finest: bool) -> Iterator[tuple[int, Column]]:
        stored = self._source.categories
        found: dict[int, dict[str, set[str]]] = {}
        for census, cell in self._pairs:
            for name, label in stored.labels[cell].items():
                if is_age_dimension(name):
                    found.setdefault(census, {}).setdefault(name, set()).add(label)

        def areas(census: int, name: str) -> int:
            has = np.array([name in labels for labels in stored.labels])
            return len(distinct(stored.area[has[stored.cell] & (stored.census == census)])[0])

        for census, labels in found.items():
            name = self._dimension
            if name not in labels or (finest and len(labels) > 1):
                name = max((areas(census, each), len(labels[each]), each) for each in labels)[-1]
            yield census, Column(name, read_ages(sorted(labels[name])))

    @cached_property
    def shared(self) -> AgeGroups:
        return AgeGroups.shared_by(filter(None, self._spellings))

    @cached_property
    def _spellings(self) -> dict[Range | None, str]:
        """The latest census's prevails. A label that is only a part of its age, as months are, does not."""
        spellings = {}
        for column in self.columns.values():
            labels = Counter(column.ranges.values())
            for label, ages in column.ranges.items():
                spellings[ages] = label_of(ages) if ages and labels[ages] > 1 else label
        return spellings

    @cached_property
    def labels(self) -> list[str]:
        """Of the `shared` groups, in the source's own words where it has them."""
        return [self._spellings.get(ages, label_of(ages)) for ages in self.shared.ranges]

    @property
    def unstated(self) -> list[str]:
        """The label of those whose age is not stated, if any census has them."""
        return [self._spellings[None]] if None in self._spellings else []

    @property
    def has_gaps(self) -> bool:
        """No label covers some ages between the first and the last."""
        return not set(self.shared.starts) <= {ages[0] for ages in self._spellings if ages}

    @cached_property
    def own(self) -> dict[int, AgeGroups]:
        """By census: the groups that all its areas can give. Each lies within one of the `shared`."""
        found = {}
        for census, column in self.columns.items():
            groups = AgeGroups.shared_by(filter(None, column.ranges.values()))
            starts = {*groups.starts, *self.shared.starts, groups.end} - {self.shared.end}
            found[census] = AgeGroups(tuple(sorted(map(int, starts))), self.shared.end)
        return found

    @property
    def differ(self) -> bool:
        return any(groups != self.shared for groups in self.own.values())

    def in_shared_groups(self) -> SourceCounts:
        return self.relabelled(lambda _census, ages: self.labels[self.shared.holding([ages[0]])[0]])

    def in_own_groups(self) -> SourceCounts:
        """Each label is the first age of the census's `own` group."""
        own = self.own
        return self.relabelled(
            lambda census, ages: str(own[census].starts[own[census].holding([ages[0]])[0]])
        )

    def relabelled(self, label_for: Callable[[int, Range], str]) -> SourceCounts:
        """The source with its ages in one dimension. `label_for` takes a census and one of its ranges."""
        stored, labels = self._source.categories, []
        for census, cell in self._pairs:
            given, column = dict(stored.labels[cell]), self.columns.get(census)
            label = given.pop(column.dimension, None) if column else None
            if self._dimension in given:
                # The census has finer ages under another name, so these are added over.
                given[f"({self._dimension})"] = given.pop(self._dimension)
            if column and label is not None:
                ages = column.ranges[label]
                given[self._dimension] = label_for(census, ages) if ages else self.unstated[0]
            labels.append(given)
        return replace(self._source, categories=stored._replace(cell=self._pair, labels=labels))
