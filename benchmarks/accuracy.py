"""How well `auto` projects real censuses, beside every other method: the tables of docs/methods/accuracy.md.

Each country is projected with defaults fitted without it.

POPWEB_REAL_DATA=... python -m benchmarks.accuracy
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from benchmarks.auto_defaults import BLANK, CENSUSES, fit_defaults, skipping_to, territory, trial_of
from methods.boundaries.territory import Territory
from methods.projection.auto import LearntWeights, best_weights
from methods.projection.backtesting import backtest
from methods.projection.measures import Measures
from methods.projection.terms import Term
from tests.methods.projection.territories import granados

TARGETS = [
    ("Brazil", 2022),
    ("Brazil", 2010),
    ("United States", 2020),
    ("United States", 2010),
    ("United States", 1990),
    ("Colombia", 2018),
]
#: The country, its file, and pairs of the last year read and the year projected.
ANNUAL = [
    ("United States", "us_counties_annual.csv", [(2018, 2019), (2016, 2019), (2014, 2019), (2012, 2019)]),
    ("Colombia", "colombia_municipalities_annual.csv", [(2000, 2005), (1995, 2005), (2010, 2020)]),
    ("Mexico", "mexico_states_annual.csv", [(2000, 2010), (2010, 2020)]),
]
#: Population registers, which no default was fitted to: the file, and the years projected a decade ahead.
REGISTERS = {
    "Sweden": ("sweden_municipalities_annual.csv", (1989, 1999, 2009, 2019)),
    "Norway": ("norway_municipalities_annual.csv", (2009, 2019)),
}
#: `auto`'s MAPE against the best other method's, in per cent: on average, and at worst.
MEAN_GAP, WORST_GAP = -10, 3
#: The mean over the six targets, in per cent.
COVERAGE = (77, 83)
#: On a smooth series, `auto`'s MAPE against that of `lin-exp`, in per cent.
SMOOTH_CASE, SMOOTH_GAP = "Colombia 2010 to 2020", 10


class Case(NamedTuple):
    name: str
    #: The country to leave out of the defaults, if it is one of theirs.
    country: str | None
    #: Its last date is the target.
    data: Territory


class Result(NamedTuple):
    case: Case
    auto: Measures
    rival: str
    others: dict[str, Measures]

    def gap(self, method: str) -> float:
        return 100 * (self.auto.mape / self.others[method].mape - 1)


def between(name: str, country: str, whole: Territory, origin: int, target: int) -> Case:
    years = [date.year for date in whole.dates]
    data = skipping_to(whole, years.index(origin), years.index(target))
    return Case(name, country if country in CENSUSES else None, data)


def census_cases() -> dict[tuple[str, int], Case]:
    """Every census with at least two before it."""
    cases = {}
    for country, files in CENSUSES.items():
        years = [date.year for date in territory(*files).dates]
        for origin, year in pairwise(years[1:]):
            cases[country, year] = between(f"{country} {year}", country, territory(*files), origin, year)
    return cases


def register_cases(step: int) -> list[Case]:
    """From every `step`th year, so that 10 makes censuses of a register."""
    cases = []
    for country, (file, targets) in REGISTERS.items():
        whole = territory(file)
        for target in targets:
            kept = [
                k
                for k, date in enumerate(whole.dates)
                if date.year <= target and not (target - date.year) % step
            ]
            data = whole.during(kept, whole.events)
            cases.append(between(f"{country} {target - 10} to {target}", country, data, target - 10, target))
    return cases


def score(case: Case, control: str) -> Result:
    result = backtest(case.data, case.data.dates[-1], control=control, defaults=fit_defaults(case.country))
    others = {each.method: each.measures for each in result.scores}
    auto = others.pop("auto")
    return Result(case, auto, next(iter(others)), others)


def table(title: str, cases: Iterable[Case], control: str) -> list[Result]:
    print(f"\n{title}, --control {control}\n")
    print("| target | areas | `auto` | best other | its MAPE | difference | `csp-vsg` | in the interval |")
    print("|---|--:|--:|---|--:|--:|--:|--:|")
    results = [score(case, control) for case in cases]
    for result in results:
        case, auto, rival, others = result
        print(
            f"| {case.name} | {auto.areas:,} | {auto.mape:.2f} | `{rival}` | {others[rival].mape:.2f} "
            f"| {result.gap(rival):+.1f}% | {others['csp-vsg'].mape:.2f} | {auto.coverage:.1f}% |"
        )
    gaps = np.mean([[result.gap(result.rival), result.gap("csp-vsg")] for result in results], axis=0)
    print(f"\nMean difference: {gaps[0]:+.1f}% from the best other, {gaps[1]:+.1f}% from csp-vsg")
    print(f"In the interval, on average: {np.mean([result.auto.coverage for result in results]):.1f}%")
    return results


def gap_if_fitted_to_target(result: Result) -> float:
    """Had the weights been fitted to the target itself: the most that learning them could give."""
    census = len(result.case.data.dates) - 1
    trial = trial_of(result.case.data, census - 1, census)
    learnt = LearntWeights(dict(zip(Term, best_weights(trial, BLANK), strict=True)), 0.0, [], BLANK)
    level = trial.base.levels[-1]
    actual = trial.actual[level.rows, None]
    projected = learnt.project(level, trial.ahead, level.total(actual)).values
    mape = 100 * np.mean(np.abs(projected[actual > 0] / actual[actual > 0] - 1))
    return 100 * (mape / result.others[result.rival].mape - 1)


def report(what: str, met: bool) -> bool:
    print(f"{what}: {'met' if met else 'MISSED'}")
    return met


def main() -> None:
    others = census_cases()
    targets = [others.pop(key) for key in TARGETS]
    annual = [
        between(f"{country} {origin} to {target}", country, territory(file), origin, target)
        for country, file, pairs in ANNUAL
        for origin, target in pairs
    ]
    regions = [
        Case("Río Negro 1985", "Colombia", granados("rio_negro")),
        Case("Mérida 1981", None, granados("merida")),
    ]
    results = {control: table("The six targets", targets, control) for control in ("census", "auto")}
    for title, cases in (
        ("Other censuses", others.values()),
        ("Annual series", annual),
        ("Registers, yearly", register_cases(1)),
        ("Registers, ten-yearly", register_cases(10)),
        ("Granados", regions),
    ):
        for control in results:
            table(title, cases, control)

    fitted = np.mean([gap_if_fitted_to_target(result) for result in results["census"]])
    print(f"\nWith weights fitted to the target: {fitted:+.1f}%\n")
    gaps = [result.gap(result.rival) for result in results["census"]]
    beside = np.mean([result.gap("csp-vsg") for result in results["auto"]])
    met = [
        report(
            f"census: mean difference {np.mean(gaps):+.1f}%, target {MEAN_GAP}%", np.mean(gaps) <= MEAN_GAP
        ),
        report(f"census: worst difference {max(gaps):+.1f}%, target +{WORST_GAP}%", max(gaps) <= WORST_GAP),
        report(f"auto: mean difference from csp-vsg {beside:+.1f}%, target below 0", beside < 0),
    ]
    for control, each in results.items():
        held = np.mean([result.auto.coverage for result in each])
        summary = f"{control}: intervals hold {held:.1f}% on average, target {COVERAGE[0]}-{COVERAGE[1]}%"
        met.append(report(summary, COVERAGE[0] <= held <= COVERAGE[1]))
    smooth = score(next(case for case in annual if case.name == SMOOTH_CASE), "auto").gap("lin-exp")
    met.append(
        report(f"{SMOOTH_CASE}: {smooth:+.1f}% from lin-exp, target +{SMOOTH_GAP}%", smooth <= SMOOTH_GAP)
    )
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
