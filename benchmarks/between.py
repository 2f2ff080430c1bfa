"""How well series do between censuses, and carried back: those tables of docs/methods/accuracy.md.

Each country's intervals are scored with the scale fitted without it.

POPWEB_REAL_DATA=... python -m benchmarks.between
"""

import datetime as dt
import time
from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from benchmarks.accuracy import report
from benchmarks.common import best_time, read_territory
from methods.boundaries.territory import Territory
from methods.core.arrays import Floats
from methods.core.dates import regular_dates
from methods.interpolation.control import controlled_series
from methods.interpolation.options import CARRYING_BACK
from methods.interpolation.series import estimate_series
from methods.interpolation.uncertainty import CARRIED_SCALE, CURVE_SCALE

SIZES = (0, 2_000, 10_000, 50_000, np.inf)
#: In per cent: `auto`'s gain with a control and its worst loss without, and the gain of the trend.
GAIN, LOSS, TREND_GAIN = 18, 2, 6
COVERAGE, MOST_TIMES = (75, 85), 3
SWEDEN, NORWAY = "sweden_municipalities_annual.csv", "norway_municipalities_annual.csv"

read = cache(read_territory)


class Panel(NamedTuple):
    country: str
    name: str
    file: str
    #: The years kept as counts, in each run. Every other date between them is scored.
    runs: Iterable[Sequence[int]]
    #: Of the true figures, if it is another.
    truth: str = ""


def every(years: int, counts: int, first: int, last: int) -> list[range]:
    span = years * (counts - 1)
    return [range(start, start + span + 1, years) for start in range(first, last - span + 1)]


PANELS = [
    Panel("Sweden", "1999, 2009, 2019", SWEDEN, [(1999, 2009, 2019)]),
    Panel("Norway", "1999, 2009, 2019", NORWAY, [(1999, 2009, 2019)]),
    Panel("Sweden", "1959, 1969 … 2019", SWEDEN, [range(1959, 2020, 10)]),
    Panel("Sweden", "any three counts 10 years apart", SWEDEN, every(10, 3, 1950, 2019)),
    Panel("Norway", "any three counts 10 years apart", NORWAY, every(10, 3, 1986, 2019)),
    Panel("Sweden", "any three counts 5 years apart", SWEDEN, every(5, 3, 1950, 2019)),
    Panel("Norway", "any three counts 5 years apart", NORWAY, every(5, 3, 1986, 2019)),
    Panel("Sweden", "any two counts 10 years apart", SWEDEN, every(10, 2, 1950, 2019)),
    Panel("Norway", "any two counts 10 years apart", NORWAY, every(10, 2, 1986, 2019)),
    Panel("United States", "estimates of 2010, 2015, 2019", "us_counties_annual.csv", [(2010, 2015, 2019)]),
    Panel(
        "United States",
        "any three censuses 20 years apart",
        "us_counties.csv",
        every(20, 3, 1950, 2020)[::10],
    ),
    Panel(
        "Brazil",
        "1991, 2000, 2010, at the 2007 count",
        "brazil_on_2010_boundaries.csv",
        [(1991, 2000, 2010)],
        "brazil_2007_count.csv",
    ),
]


class Trial(NamedTuple):
    """Each array has an entry for each figure of one level."""

    actual: Floats
    #: Absolute, in per cent.
    error: Floats
    #: What the interval would have to be multiplied by, to hold the true figure.
    stretch: Floats


def counts_and_truth(panel: Panel, years: Sequence[int]) -> tuple[Territory, list[dt.date], Floats]:
    """The areas that have people on every date are kept. The true figures are areas x the dates scored."""
    whole, codes = read(panel.file)
    truth, true_codes = read(panel.truth or panel.file)
    kept = [k for k, date in enumerate(whole.dates) if date.year in years]
    scored = [k for k, d in enumerate(truth.dates) if years[0] < d.year < years[-1] and d.year not in years]
    by_code = dict(zip(true_codes, truth.counts[:, scored], strict=True))
    counts, actual = whole.counts[:, kept], np.array([by_code.get(c, [np.nan] * len(scored)) for c in codes])
    complete = (np.hstack([counts, actual]) > 0).all(axis=1, keepdims=True)
    given = Territory(whole.tree, [whole.dates[k] for k in kept], np.where(complete, counts, np.nan))
    return given, [truth.dates[k] for k in scored], whole.tree.add_up(np.where(complete, actual, 0.0))


def trial(panel: Panel, years: Sequence[int], method: str, controlled: bool = False, level: int = 2) -> Trial:
    given, dates, actual = counts_and_truth(panel, years)
    tree = given.tree
    if controlled:
        parents = np.where((tree.depth[:, None] == 1) & (actual > 0), actual, np.nan)
        control = Territory(tree, dates, parents)
        series = controlled_series(given, dates, control, method=method, intervals=True)
    else:
        series = estimate_series(given, dates, method=method, intervals=True)
    assert series.errors is not None
    scored = (tree.depth[:, None] == level) & (actual > 0)
    times = series.population[scored] / actual[scored]
    width = series.errors.widths(series.population)[scored]
    return Trial(actual[scored], 100 * np.abs(times - 1), np.abs(np.log(times)) / np.maximum(width, 1e-12))


def trials(panel: Panel, method: str, controlled: bool = False, level: int = 2) -> list[Trial]:
    return [trial(panel, years, method, controlled, level) for years in panel.runs]


def mape(runs: list[Trial]) -> Floats:
    return np.array([run.error.mean() for run in runs])


def held(runs: list[Trial], scale: float) -> Floats:
    return np.array([100 * np.mean(run.stretch <= scale / CURVE_SCALE) for run in runs])


def mean_by_country(values: dict[int, float]) -> float:
    """From a figure for some of `PANELS`. Each country counts once."""
    countries = {PANELS[index].country for index in values}
    return float(
        np.mean([np.mean([v for i, v in values.items() if PANELS[i].country == c]) for c in countries])
    )


def fitted_scale(runs: list[list[Trial]], without: str = "") -> float:
    """The scale at which the countries' intervals hold 80% on average."""
    others = [index for index, panel in enumerate(PANELS) if panel.country != without]
    low, high = 0.1, 1.0
    while high - low > 1e-3:
        middle = (low + high) / 2
        is_wide = mean_by_country({index: held(runs[index], middle).mean() for index in others}) > 80
        low, high = (low, middle) if is_wide else (middle, high)
    return low


def header(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n|---|{'--:|' * (len(titles) - 1)}")


def curves(auto: list[list[Trial]], controlled: list[list[Trial]]) -> list[bool]:
    header(
        "counts kept",
        "runs",
        "`exponential`",
        "`spline`",
        "`auto`",
        "its worst run",
        "prorated",
        "`auto`, controlled",
    )
    worst, gains, below = [], [], []
    for panel, own, fitted in zip(PANELS, map(mape, auto), map(mape, controlled), strict=True):
        plain, spline, prorated = (
            mape(trials(panel, *how)) for how in (["exponential"], ["spline"], ["exponential", True])
        )
        worst.append(100 * (own / plain - 1).max())
        gains.append(100 * (1 - fitted.mean() / plain.mean()))
        below.append(fitted.mean() < prorated.mean())
        print(
            f"| {panel.country}, {panel.name} | {len(plain)} | {plain.mean():.3f} | {spline.mean():.3f} "
            f"| {own.mean():.3f} | {worst[-1]:+.1f}% | {prorated.mean():.3f} | {fitted.mean():.3f} |"
        )
    gain = np.mean(gains[:2])
    return [
        report(f"\ncontrolled, {gain:.1f}% below the exponential, target {GAIN}%", gain >= GAIN),
        report("controlled, below prorating in both", all(below[:2])),
        report(f"alone, at worst {max(worst):+.1f}%, target +{LOSS}%", max(worst) <= LOSS),
    ]


def intervals(auto: list[list[Trial]], controlled: list[list[Trial]]) -> list[bool]:
    scales = {country: fitted_scale(auto, country) for country in dict.fromkeys(p.country for p in PANELS)}
    print(f"\nScale: {fitted_scale(auto):.3f}; without", *(f"{c} {s:.3f}" for c, s in scales.items()))
    sizes = ["under 2,000", "to 10,000", "to 50,000", "larger"]
    header("counts kept", "all areas", "range of the runs", *sizes, "parents", "controlled")
    means = {}
    for index, (panel, runs, fitted) in enumerate(zip(PANELS, auto, controlled, strict=True)):
        scale, pooled = scales[panel.country], Trial(*map(np.concatenate, zip(*runs, strict=True)))
        size, each = np.searchsorted(SIZES, pooled.actual, "right") - 1, held(runs, scale)
        by_size = [pooled.stretch[size == k] <= scale / CURVE_SCALE for k in range(len(sizes))]
        means[index] = each.mean()
        cells = [
            f"{each.mean():.0f}",
            f"{each.min():.0f}-{each.max():.0f}" * (len(each) > 1),
            *(f"{100 * inside.mean():.0f}" if len(inside) >= 100 else "" for inside in by_size),
            f"{held(trials(panel, 'auto', level=1), scale).mean():.0f}",
            f"{held(fitted, scale).mean():.0f}",
        ]
        print(f"| {panel.country}, {panel.name} | {' | '.join(cells)} |")
    found = {"countries": mean_by_country(means), "rows": np.mean(list(means.values()))}
    print()
    return [
        report(f"intervals hold {mean:.1f}% over the {name}", COVERAGE[0] <= mean <= COVERAGE[1])
        for name, mean in found.items()
    ]


def carrying_back() -> list[bool]:
    (brazil, codes), (atlas, atlas_codes) = (
        read("brazil_municipalities.csv", "brazil_events.csv"),
        read("brazil_on_2010_boundaries.csv"),
    )
    recast, errors = dict(zip(atlas_codes, atlas.counts, strict=True)), {}
    header("at", "`--carry-back`", "areas", "MAPE", "in the interval", "scale that holds 80%")
    for column, census in enumerate((2, 3)):
        for rule in CARRYING_BACK:
            date = brazil.dates[census]
            series = estimate_series(brazil, [date], boundaries="latest", carry_back=rule, intervals=True)
            assert series.errors is not None
            changed = {
                stage.area for group in series.working.history.groups[census] for stage in group.stages
            }
            rows = [area for area in changed if codes[area] in recast]
            times = series.population[rows, 0] / [recast[codes[area]][column] for area in rows]
            stretch = np.abs(np.log(times)) / np.maximum(
                series.errors.widths(series.population)[rows, 0], 1e-12
            )
            errors[census, rule] = 100 * np.abs(times - 1).mean()
            print(
                f"| {date.year} | `{rule}` | {len(rows):,} | {errors[census, rule]:.2f} "
                f"| {100 * np.mean(stretch <= 1):.0f}% | {CARRIED_SCALE * np.quantile(stretch, 0.8):.2f} |"
            )
    gain = 100 * (1 - errors[2, "trend"] / errors[2, "group-rate"])
    return [report(f"\nthe trend errs {gain:.1f}% less, target {TREND_GAIN}%", gain >= TREND_GAIN)]


def speed() -> list[bool]:
    header("every month", "`exponential`, seconds", "`auto`", "`--intervals`", "both")
    brazil, sweden = read("brazil_municipalities.csv", "brazil_events.csv")[0], read(SWEDEN)[0]
    counties, found = read("us_counties.csv")[0], []
    for name, territory, boundaries in (
        ("Brazil", brazil, "historical"),
        ("Brazil, `latest`", brazil, "latest"),
        ("United States", counties, "historical"),
        ("Sweden, yearly counts", sweden, "historical"),
    ):
        dates = regular_dates(territory.dates[0], territory.dates[-1], "month")
        options = ({}, {"method": "auto"}, {"intervals": True}, {"method": "auto", "intervals": True})
        works = [
            partial(estimate_series, territory, dates, boundaries=boundaries, **each) for each in options
        ]
        plain, *others = np.min(
            [[best_time(w, 1, time.process_time) for w in works] for _ in range(5)], axis=0
        )
        found.append(max(others) / plain)
        print(f"| {name} | {plain:.2f} | {' | '.join(f'{each / plain:.1f}x' for each in others)} |")
    return [
        report(f"\nat most {max(found):.1f} times as long, target {MOST_TIMES}", max(found) <= MOST_TIMES)
    ]


def main() -> None:
    auto, controlled = ([trials(panel, "auto", fitted) for panel in PANELS] for fitted in (False, True))
    met = [*curves(auto, controlled), *intervals(auto, controlled), *carrying_back(), *speed()]
    raise SystemExit(not all(met))


if __name__ == "__main__":
    main()
