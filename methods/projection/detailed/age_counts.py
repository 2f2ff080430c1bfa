"""A source's counts by sex and age, from the labels that offices write to five-year tables."""

import datetime as dt
import math
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, read_ages
from methods.ages.sexes import FEMALE, MALE, NotASex, read_sexes
from methods.ages.tables import CELLS, closed_at, with_unstated_shared
from methods.boundaries.source import SourceCounts
from methods.controls.labelled import as_labelled
from methods.controls.sparse_cells import ALL
from methods.core.arrays import Floats, Integers
from methods.core.declarations import gettext_noop as _
from methods.core.labels import AGE_DIMENSIONS
from methods.projection.detailed.evidence import WIDTH, FinerAges
from methods.projection.detailed.indicators import SEXES

#: What a projection can be split by.
DIMENSIONS = ("sex", "age_group")


class AgeCounts(NamedTuple):
    #: As `Evidence.ages`.
    tables: dict[dt.date, Floats]
    #: The source's own words for men and women.
    sexes: tuple[str, ...]
    #: Why some censuses' counts by sex and age cannot be used, and what was assumed to use them.
    remarks: list[str]
    #: As `Evidence.finer_ages`.
    finer: Mapping[dt.date, FinerAges] = MappingProxyType({})


class _Unusable(Exception):
    def __init__(self, reason: str, **facts: str) -> None:
        self.reason, self.facts = reason, facts


def has_ages(source: SourceCounts) -> bool:
    return bool(_dimensions(source))


def _dimensions(source: SourceCounts) -> list[tuple[str, str]]:
    pairs = [(sex, age) for sex in ("sex", "gender") for age in AGE_DIMENSIONS]
    return [pair for pair in pairs if any(names.keys() >= set(pair) for names in source.categories.labels)]


def age_counts(
    source: SourceCounts, gettext: Callable[[str], str] = str, day: Callable[[dt.date], str] = str
) -> AgeCounts:
    """`gettext` and `day` put the remarks in the reader's language."""
    tables: dict[dt.date, Floats] = {}
    finer: dict[dt.date, FinerAges] = {}
    sex_labels, remarks, is_coded = dict(enumerate(SEXES)), [], False
    for dimensions in _dimensions(source):
        labelled = as_labelled(source, dimensions)
        counts, crossed = labelled.counts, (labelled.counts.categories != ALL).all(axis=1)
        for census, date in enumerate(source.territory.dates):
            given = crossed & ~np.isnan(counts.counts[:, census])
            if not given.any():
                continue
            sexes, ages = (
                np.array(names)[at]
                for names, at in zip(labelled.labels, counts.categories[given].T, strict=True)
            )
            try:
                labels, label = np.unique(sexes, return_inverse=True)
                meant = _sexes(labels.tolist())
                people, stated = counts.counts[given, census], source.stated[:, census]
                table, own = _table(counts.area[given], np.array(meant)[label], ages, people, stated)
            except _Unusable as problem:
                message = gettext("The counts by sex and age of %(date)s are not used.") % {"date": day(date)}
                remarks.append(f"{message} {gettext(problem.reason) % problem.facts}")
                continue
            if date in tables:
                table = _joined(tables[date], table)
            tables[date] = table
            if any(start % WIDTH for start in own.groups.starts):
                finer.setdefault(date, own)
            sex_labels |= dict(zip(meant, labels.tolist(), strict=True))
            is_coded |= "1" in labels
    if is_coded:
        remarks.append(gettext("Sex 1 is read as male, and sex 2 as female."))
    return AgeCounts(tables, (sex_labels[MALE], sex_labels[FEMALE]), remarks, finer)


def _joined(one: Floats, other: Floats) -> Floats:
    """Some areas may be counted by single ages, and others by groups."""
    one, other = (closed_at(table, min(one.shape[-1], other.shape[-1])) for table in (one, other))
    return np.where(np.isnan(one), other, one)


def _table(
    area: Integers, sex: Integers, ages: np.ndarray, people: Floats, stated: Floats
) -> tuple[Floats, FinerAges]:
    """In five-year groups, and in the census's own.

    An area that lacks a cell has no table, unless its stated total shows that the cell is empty.
    """
    age_labels, age = np.unique(ages, return_inverse=True)
    try:
        ranges = list(read_ages(age_labels.tolist()).values())
    except NotAnAge as problem:
        reason = _("“%(label)s” is not an age group. Write it as 0-4 or 80+.")
        raise _Unusable(reason, label=problem.label) from None
    opens = [span[0] for span in ranges if span and math.isinf(span[1])]
    if not opens:
        raise _Unusable(_("The last age group must be open, as 80+ is."))
    last = min(opens) // WIDTH
    groups, years = [], []
    for label, span in zip(age_labels.tolist(), ranges, strict=True):
        groups.append(min(span[0] // WIDTH, last) if span else last + 1)
        if span and groups[-1] < last and span[1] // WIDTH != groups[-1]:
            raise _Unusable(_("“%(label)s” is not within one five-year age group."), label=label)
        # The years of its group that a label covers; the open label stands for all of the open group's.
        years.append(
            0 if not span else span[1] - span[0] + 1 if groups[-1] < last else WIDTH * math.isinf(span[1])
        )
    cells = (area, sex, np.array(groups)[age])
    table, covered = np.zeros((2, len(stated), 3, last + 2))
    np.add.at(table, cells, people)
    np.add.at(covered, cells, np.array(years)[age])
    covered = covered[:, :2, :-1]
    is_whole = (covered == WIDTH).all(axis=CELLS) | (table.sum(axis=CELLS) == stated)
    if not is_whole.any():
        raise _Unusable(_("No area has every age group of both sexes. Write 0 where there is nobody."))
    own = AgeGroups.shared_by([(0, 0), *filter(None, ranges)])
    in_own = np.zeros((len(stated), 3, len(own) + 1))
    columns = np.array([own.holding([span[0]])[0] if span else len(own) for span in ranges])
    np.add.at(in_own, (area, sex, columns[age]), people)
    table, in_own = (
        np.where(is_whole[:, None, None], with_unstated_shared(t), np.nan) for t in (table, in_own)
    )
    return table, FinerAges(own, in_own)


def _sexes(labels: list[str]) -> list[int]:
    try:
        return read_sexes(labels)
    except NotASex as problem:
        reason = _("“%(label)s” is not a known sex. Write male, female or not stated.")
        raise _Unusable(reason, label=problem.label) from None
