"""A source's counts by sex and age, from the labels that offices write to five-year tables."""

import datetime as dt
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from methods.ages.graduation import single_years
from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, is_age_dimension, read_ages
from methods.ages.sexes import FEMALE, MALE, SEX_DIMENSIONS, UNSTATED, NotASex, read_sexes
from methods.ages.tables import CELLS, closed_at, with_unstated_shared
from methods.boundaries.source import SourceCounts
from methods.controls.labelled import as_labelled
from methods.controls.sparse_cells import ALL
from methods.core.arrays import Booleans, Floats, Integers
from methods.core.declarations import gettext_noop as _
from methods.core.labels import Range
from methods.projection.detailed.evidence import CountedAges, fives_of, wide_groups
from methods.projection.detailed.indicators import SEXES

#: What a projection can be split by.
DIMENSIONS = ("sex", "age_group")
#: A table that lists ages as far as this needs no open group, and leaves out those at which nobody is alive.
_VERY_OLD = 90


class AgeCounts(NamedTuple):
    #: As `Evidence.ages`.
    tables: dict[dt.date, Floats]
    #: The source's own words for men and women. Blank if it has none, and each has half of every age.
    sexes: tuple[str, ...]
    #: Why some censuses' counts by sex and age cannot be used, and what was assumed to use them.
    remarks: list[str]
    #: As `Evidence.counted_ages`.
    counted: Mapping[dt.date, CountedAges] = MappingProxyType({})


class _Entries(NamedTuple):
    """One census's counts, with their labels."""

    date: dt.date
    area: Integers
    #: Empty if the source has no sexes.
    sexes: np.ndarray
    ages: np.ndarray
    people: Floats
    #: Each area's total, if it was stated.
    stated: Floats


class _Unusable(Exception):
    def __init__(self, reason: str, **facts: str) -> None:
        self.reason, self.facts = reason, facts


def dimension_meant(name: str) -> str:
    """The one of `DIMENSIONS` that a source's name stands for, as `gender` does; or else the name."""
    return "sex" if name in SEX_DIMENSIONS else "age_group" if is_age_dimension(name) else name


def can_split_by(by: Sequence[str]) -> bool:
    return len({*map(dimension_meant, by)} & {*DIMENSIONS}) == len({*by})


def has_ages(source: SourceCounts) -> bool:
    return any(map(is_age_dimension, source.dimensions))


def age_counts(
    source: SourceCounts,
    gettext: Callable[[str], str] = str,
    day: Callable[[dt.date], str] = str,
    *,
    split_wide: bool = False,
    needs_sex: bool = True,
) -> AgeCounts:
    """`gettext` and `day` put the remarks in the reader's language.

    Groups wider than five years are read only with `split_wide`, and only if the last census and an earlier
    one do not both have narrower groups. They can start a projection, but can neither control nor score one.
    """
    censuses = list(_censuses(source, needs_sex))
    found = _read(censuses, gettext, day, split_wide=False)
    is_enough = len(found.tables) > 1 and max(found.tables) == max(entries.date for entries in censuses)
    return _read(censuses, gettext, day, split_wide=True) if split_wide and not is_enough else found


def _read(
    censuses: list[_Entries], gettext: Callable[[str], str], day: Callable[[dt.date], str], split_wide: bool
) -> AgeCounts:
    tables: dict[dt.date, Floats] = {}
    counted: dict[dt.date, CountedAges] = {}
    sex_labels, remarks, is_coded = dict(enumerate(SEXES)), [], False
    for entries in censuses:
        date = entries.date
        try:
            labels, label = np.unique(entries.sexes, return_inverse=True)
            meant = _sexes(labels.tolist())
            table, own = _table(entries, np.array(meant)[label] if meant else None, split_wide)
        except _Unusable as problem:
            message = gettext("The counts by sex and age of %(date)s are not used.") % {"date": day(date)}
            remarks.append(f"{message} {gettext(problem.reason) % problem.facts}")
            continue
        tables[date] = _joined(tables[date], table) if date in tables else table
        counted.setdefault(date, own)
        sex_labels |= dict(zip(meant, labels.tolist(), strict=True)) or {MALE: "", FEMALE: ""}
        is_coded |= "1" in labels
    if is_coded:
        remarks.append(gettext("Sex 1 is read as male, and sex 2 as female."))
    if wide := [day(date) for date, own in counted.items() if wide_groups(own.groups)]:
        message = gettext("The age groups of %(dates)s are split into five-year groups along a smooth curve.")
        remarks.append(message % {"dates": ", ".join(wide)})
    return AgeCounts(tables, (sex_labels[MALE], sex_labels[FEMALE]), remarks, counted)


def _censuses(source: SourceCounts, needs_sex: bool) -> Iterator[_Entries]:
    """By sex and age or, if no count is and sex is not needed, by age alone."""
    ages = sorted(filter(is_age_dimension, source.dimensions))
    found: list[tuple[str, ...]] = [
        (sex, age)
        for sex in SEX_DIMENSIONS
        for age in ages
        if any(labels.keys() >= {sex, age} for labels in source.categories.labels)
    ]
    for dimensions in found if found or needs_sex else zip(ages):
        labelled = as_labelled(source, dimensions)
        counts, crossed = labelled.counts, (labelled.counts.categories != ALL).all(axis=1)
        for census, date in enumerate(source.territory.dates):
            if (given := crossed & ~np.isnan(counts.counts[:, census])).any():
                *sexes, labels = (
                    np.array(names)[at]
                    for names, at in zip(labelled.labels, counts.categories[given].T, strict=True)
                )
                people, stated = counts.counts[given, census], source.stated[:, census]
                yield _Entries(date, counts.area[given], np.ravel(sexes), labels, people, stated)


def _joined(one: Floats, other: Floats) -> Floats:
    """Some areas may be counted by single ages, and others by groups."""
    one, other = (closed_at(table, min(one.shape[-1], other.shape[-1])) for table in (one, other))
    return np.where(np.isnan(one), other, one)


def _table(entries: _Entries, sex: Integers | None, split_wide: bool) -> tuple[Floats, CountedAges]:
    """In five-year groups, and in the census's own.

    An area that lacks a cell has no table, unless its stated total shows that the cell is empty.
    """
    labels, label = np.unique(entries.ages, return_inverse=True)
    ranges = _ranges(labels.tolist())
    groups = _groups(ranges)
    if (wide := wide_groups(groups)) and not split_wide:
        raise _Unusable(_("“%(label)s” is not within one five-year age group."), label=wide[0])

    table = np.zeros((len(entries.stated), UNSTATED + 1, len(groups) + 1))
    column = np.array([groups.holding([span[0]])[0] if span else len(groups) for span in ranges])[label]
    rows = (entries.area, np.full_like(label, MALE) if sex is None else sex)
    np.add.at(table, (*rows, column), entries.people)
    spans = list(dict.fromkeys(ranges))
    is_given = np.zeros((*table.shape[:2], len(spans)))
    is_given[(*rows, np.array(list(map(spans.index, ranges)))[label])] = 1
    has_all = (is_given @ _coverage(spans, groups) == 1).all(axis=-1)
    is_whole = has_all[:, : 1 if sex is None else UNSTATED].all(axis=1)
    is_whole |= table.sum(axis=CELLS) == entries.stated
    if not is_whole.any():
        raise _Unusable(_("No area has every age group of both sexes. Write 0 where there is nobody."))
    if sex is None:
        table[:, FEMALE] = table[:, MALE] // 2
        table[:, MALE] -= table[:, FEMALE]

    in_fives = np.concatenate([_in_fives(table[..., :-1], groups), table[..., -1:]], axis=-1)
    in_fives, table = (
        np.where(is_whole[:, None, None], with_unstated_shared(each), np.nan) for each in (in_fives, table)
    )
    return in_fives, CountedAges(groups, table)


def _ranges(labels: list[str]) -> list[Range | None]:
    try:
        return list(read_ages(labels).values())
    except NotAnAge as problem:
        reason = _("“%(label)s” is not an age group. Write it as 0-4 or 80+.")
        raise _Unusable(reason, label=problem.label) from None


def _groups(ranges: Sequence[Range | None]) -> AgeGroups:
    """The last is open."""
    groups = AgeGroups.shared_by([(0, 0), *filter(None, ranges)])
    if groups.end <= _VERY_OLD:
        raise _Unusable(_("The last age group must be open, as 80+ is."))
    return AgeGroups(groups.starts)


def _coverage(ranges: Sequence[Range | None], groups: AgeGroups) -> Booleans:
    """Ranges x the ages that a whole table counts once: those below the open five-year group, and its end."""
    has_open = any(span and math.isinf(span[1]) for span in ranges)
    ages = [*range(fives_of(groups).open_age), math.inf] if has_open else list(range(_VERY_OLD))
    return np.array([[bool(span and span[0] <= age <= span[1]) for age in ages] for span in ranges])


def _in_fives(table: Floats, groups: AgeGroups) -> Floats:
    """Wider groups are split into whole numbers that keep their counts."""
    fives = fives_of(groups)
    if not wide_groups(groups):
        return fives.sums(table, groups)
    years = single_years(table.reshape(-1, len(groups)), groups, "monotone")
    whole = np.diff(np.rint(years.cumsum(axis=1)), prepend=0)
    return fives.sums(whole, groups.single).reshape(*table.shape[:-1], -1)


def _sexes(labels: list[str]) -> list[int]:
    try:
        return read_sexes(labels)
    except NotASex as problem:
        reason = _("“%(label)s” is not a known sex. Write male, female or not stated.")
        raise _Unusable(reason, label=problem.label) from None
