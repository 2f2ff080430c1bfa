"""The clock here is a count of the lines of Python that have run, so no test depends on the machine."""

import sys
from contextlib import contextmanager
from itertools import count

import pytest

from methods.core import deadline
from popweb.lib.errors import Refusal
from popweb.tabular import limits
from tests.imports import stored
from tests.imports.files import COUNTS


@contextmanager
def lines_between_checks(monkeypatch):
    """Gives a list that is filled with the number of lines run before each look at the clock."""
    stretches = [0]

    def trace(_frame, _event, _argument):
        stretches[-1] += 1
        return trace

    def clock():
        stretches.append(0)
        return 0

    monkeypatch.setattr(deadline, "monotonic", clock)
    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        yield stretches
    finally:
        sys.settrace(previous)


def table(header, rows):
    return "\n".join([header, *rows, ""])


def counts(rows):
    return table("code,name,parent_code,date,age,population", rows)


def chain_of_parents(size):
    rows = [f"A{n},Alba,A{n + 1},2005-06-30,,7" for n in range(size)]
    return counts(rows), counts(rows) + "".join(f"B{n},Alba,A{n},2005-06-30,,7\n" for n in range(size))


def many_ranges(size):
    return COUNTS, counts(f"01,Alba,,2005-06-30,{2 * n}-{2 * n + 1},{n + 1}" for n in range(size))


def many_dates(size):
    return [counts(f"01,Alba,,{1500 + n}-06-{day},,{n + 1}" for n in range(size)) for day in (10, 20)]


def many_namesakes(size):
    known = counts(f"A{n},Alba,,2005-06-30,,7" for n in range(size))
    return known, table("province,municipality,2018-06-30", (f"P {n},Alba,{n + 7}" for n in range(size)))


def chain_of_changes(size):
    rows = (f"2001,transfer,{f'N{n - 1}' if n else 'A'},N{n},New {n}" for n in range(size))
    return counts(["A,Alba,T,2005-06-30,,7"]), table("date,kind,from_code,to_code,to_name", rows)


def many_periods(size):
    periods = table("code,year,births", (f"A,{1500 + n},5" for n in range(size)))
    return counts(["A,Alba,T,2005-06-30,,7"]), periods, periods


@pytest.mark.parametrize(
    "shape", [chain_of_parents, many_ranges, many_dates, many_namesakes, chain_of_changes, many_periods]
)
def test_the_work_between_two_checks_is_linear_where_the_whole_is_quadratic(shape, load, look, monkeypatch):
    size = 500
    *earlier, content = shape(size)
    for file in earlier:
        load(file)
    with lines_between_checks(monkeypatch) as stretches:
        look(content)
    assert max(stretches[1:]) < size**2 < sum(stretches)


def test_wherever_the_time_runs_out_the_file_is_refused_and_nothing_is_saved(load, dataset, monkeypatch):
    monkeypatch.setattr(limits, "CHECK_SECONDS_PER_MILLION", 0)
    monkeypatch.setattr(deadline, "monotonic", count().__next__)
    refused = 0
    for seconds in count(0, 7):
        monkeypatch.setattr(limits, "CHECK_SECONDS", seconds)
        try:
            load(COUNTS)
            break
        except Refusal as refusal:
            refused += "takes too long" in str(refusal)
        assert not any(stored.everything(dataset))
    assert refused == seconds / 7 > 5
    assert dataset.areas.exists()


def test_a_deadline_ends_with_its_block(monkeypatch):
    monkeypatch.setattr(deadline, "monotonic", count().__next__)
    seen = []
    with pytest.raises(deadline.OutOfTime), deadline.time_limit(3):
        seen.extend(deadline.timed("abcdef"))
    assert seen == ["a", "b", "c"]
    assert list(deadline.timed("abcdef")) == list("abcdef")
