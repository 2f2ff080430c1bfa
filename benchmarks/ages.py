"""Ages between censuses: the errors on Brazil's states, and the cost of single years for Chile's communes."""

import time
import tracemalloc
from functools import partial

import pandas as pd

import methods
from benchmarks.common import best_time, data_file, verdict
from methods.ages.groups import AgeGroups
from methods.ages.options import AGE_METHODS

BY = ["sex", "age_group"]


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(data_file(name), dtype=str).astype({"population": int})


def error(truth: pd.DataFrame, figures: pd.DataFrame) -> float:
    cells = truth.merge(figures, on=["code", *BY], suffixes=("", "_estimated"))
    return 100 * (cells.population_estimated / cells.population - 1).abs().mean()


def errors() -> None:
    counts, date = read("brazil_states_by_age_sex.csv"), "2000-08-01"
    truth, others = counts[counts.date == date], counts[counts.date != date]
    totals = counts.groupby(["code", "name", "parent_code", "parent_name", "date"]).population.sum()
    for method in AGE_METHODS:
        estimate = partial(methods.interpolate, dates=date, by=BY, age_method=method)
        both = estimate(others), estimate(totals.reset_index(), shares_from=others)
        found = [error(truth, figures) for figures in both]
        print(f"{method}: {found[0]:.2f}% with exponential totals, {found[1]:.2f}% with the true ones")


def wide_groups() -> None:
    """Brazil's last census from the two before, all added up into wider groups."""
    counts = read("brazil_states_by_age_sex.csv")
    age = counts.age_group.str.extract("([0-9]+)")[0].astype(int).to_numpy()
    for groups in map(AgeGroups, (tuple(range(0, 90, 10)), (0, 15, 65))):
        wide = counts.assign(age_group=[groups.labels[group] for group in groups.holding(age)])
        wide = wide.groupby(list(wide.columns.drop("population")), as_index=False).population.sum()
        date = wide.date.max()
        figures = methods.project(wide[wide.date < date], date, by=BY)
        print(f"projected in {len(groups)} groups: {error(wide[wide.date == date], figures):.2f}%")


def costs() -> None:
    counts, months = read("chile_communes_by_age_sex.csv"), pd.date_range("2017-04", "2024-03", freq="ME")
    found = []
    for ages in (None, "single"):
        work = partial(methods.interpolate, counts, months, by=BY, ages=ages)
        seconds = best_time(work, 2, time.process_time)
        tracemalloc.start()
        figures, memory = len(work()), tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{ages or 'five-year'} ages: {figures:,} figures, {seconds:.1f} s, {memory / 1e6:,.0f} MB")
        found.append((seconds / figures, memory / figures))
    for name, groups, single in zip(("time", "memory"), *found, strict=True):
        ratio = single / groups
        print(f"{name} per figure, single years over groups: {ratio:.2f}, {verdict(ratio, 1.1)}")


if __name__ == "__main__":
    errors()
    wide_groups()
    costs()
