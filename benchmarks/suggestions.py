"""How often a suggested boundary change is the true one: the tables of docs/methods/accuracy.md.

No reported interval is among those that the weights are fitted on. `--fit` goes on from the present weights,
and prints the new ones for methods/suggestions/weights.py.

POPWEB_REAL_DATA=... python -m benchmarks.suggestions [--fit]
"""

import sys
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from scipy.optimize import minimize

from benchmarks.common import data_file
from benchmarks.invented_changes import invented
from methods.boundaries.neighbours import Neighbours
from methods.boundaries.places import Places
from methods.frames.inputs import Inputs
from methods.interpolation.build import build_history
from methods.interpolation.history import History
from methods.suggestions.candidates import Likeness, Location
from methods.suggestions.chances import Evidence, Model, Weights
from methods.suggestions.interval import interval_of
from methods.suggestions.renumbering import Renumbering
from methods.suggestions.suggest import Unexplained, names_in, suggest, weigh
from methods.suggestions.weights import MODEL
from popweb.maps.shapes import read_shapes

#: Per cent of Brazil's new municipalities of 1991-2000, with the map: first, and in the first three.
TARGETS = 77, 95
BANDS = [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]
#: The real intervals have too few areas that vanish as others appear, so invented ones give these weights.
OF_INVENTED = ("namesake", "unexplained", "has_room", "completed")
#: What the weights are drawn towards. No data has notes, so `noted` keeps this value.
ASSUMED = Weights(
    Location(borders=2.5, border_share=2, borders_through=1, log_distance=-2, log_extent=0.3),
    Likeness(log_size=0.6, other_parent=-4, log_code_gap=0, shares_a_word=1, namesake=6, noted=10),
    Evidence(
        fit=0.8, short=1, fallen=0.5, clearly_short=0.5, too_small=-1, unexplained=0, has_room=1, completed=1
    ),
    two=-1,
    none=-3,
)


class Country(NamedTuple):
    name: str
    places: Places
    history: History
    neighbours: Neighbours | None
    #: The year, and the codes that people passed from and to.
    changes: list[tuple[int, str, str]]
    #: A census may be on the boundaries of this many years later.
    lag: int = 0

    def intervals(self, years: Iterable[int]) -> list[int]:
        """Those that begin in these years."""
        return [k for k, date in enumerate(self.history.territory.dates) if date.year in years]

    def counterparts(self, number: int) -> dict[int, set[int]]:
        """Of each unexplained row that the record explains. A chain is followed to a counted area."""
        first, last = (date.year for date in self.history.territory.dates[number : number + 2])
        present, codes = self.history.totals.present[:, number : number + 2], self.places.codes
        found = {}
        for side in (0, 1):
            counted = {codes[row]: row for row in np.flatnonzero(present[:, 1 - side]).tolist()}
            links = defaultdict(set)
            for year, *ends in self.changes:
                if not self.lag or first <= year <= last + self.lag:
                    links[ends[side]].add(ends[1 - side])
            for row in np.flatnonzero(self.history.unexplained[:, number] & present[:, side]).tolist():
                reached, edge = set(), {codes[row]}
                while edge := {end for code in edge - counted.keys() for end in links[code]} - reached:
                    reached |= edge
                if rows := {counted[code] for code in reached & counted.keys()}:
                    found[row] = rows
        return found


def _country(
    name: str, counts: str | pd.DataFrame, changes: Iterable[tuple[int, str, str]], lag: int = 0
) -> Country:
    inputs = Inputs(
        None, counts=pd.read_csv(data_file(counts), dtype=str) if isinstance(counts, str) else counts
    )
    return Country(
        name, inputs.places, build_history(inputs.sources["counts"].territory), None, list(changes), lag
    )


@cache
def brazil(with_map: bool) -> Country:
    if with_map:
        shapes = read_shapes(data_file("brazil_municipalities.topojson").read_bytes())
        outlines = {
            shape.properties["code"]: shapely.geometry.shape(
                {"type": "MultiPolygon", "coordinates": shape.polygons}
            )
            for shape in shapes
        }
        return brazil(False)._replace(name="Brazil, with its map", neighbours=Neighbours(outlines))
    events = pd.read_csv(data_file("brazil_events.csv"), dtype=str)
    return _country(
        "Brazil, no map",
        "brazil_municipalities.csv",
        ((0, e.from_code, e.to_code) for e in events.itertuples()),
    )


@cache
def france() -> Country:
    rows = pd.read_csv(data_file("../registers/france_mouvements-communes.csv"), dtype=str)
    rows = rows[(rows.TYPECOM_AV == "COM") & (rows.TYPECOM_AP == "COM") & (rows.COM_AV != rows.COM_AP)]
    changes = ((int(row.DATE_EFF[:4]), row.COM_AV, row.COM_AP) for row in rows.itertuples())
    return _country("Three French departments, no map", "../registers/france_communes.csv", changes, lag=2)


def germany() -> Country:
    key = pd.read_excel(data_file("../registers/germany_ref-kreise-umrech-2020-1990-2019.xlsx"), "2006-2020")
    changes = ((0, f"{row[0]:08}", f"{row[-2]:08}") for row in key.itertuples(index=False) if row[3] > 0.01)
    return _country("German districts, no map", "../registers/germany_districts.csv", changes)


def fictional(noise: float, with_map: bool) -> Country:
    counts, outlines, changes = invented(12, noise)
    country = _country("Fictional", counts, ((0, *change) for change in changes))
    return country._replace(neighbours=Neighbours(outlines) if with_map else None)


def fitted_on(name: str, is_invented: bool) -> list[tuple[Country, list[int]]]:
    """The countries behind a set of weights, with the first years of their intervals."""
    if is_invented:
        return [(fictional(noise, name == "mapped"), [2010]) for noise in (0.005, 0.02, 0.05)]
    if name == "mapped":
        return [(brazil(True), [1970, 1980, 2000])]
    return [(brazil(False), [1970, 1980, 2000, 2010]), (france(), list(range(1968, 2014)))]


def _flat(weights: Weights) -> np.ndarray:
    return np.hstack(weights).astype(float)


def _weights(values: np.ndarray) -> Weights:
    location, likeness, evidence, rest = np.split(values, np.cumsum(list(map(len, ASSUMED[:3]))))
    return Weights(
        Location(*location.tolist()),
        Likeness(*likeness.tolist()),
        Evidence(*evidence.tolist()),
        *rest.tolist(),
    )


def fit(name: str, is_invented: bool, model: Model) -> Model:
    """The weights with the least log loss over all candidates."""
    trials = []
    for country, years in fitted_on(name, is_invented):
        names = names_in(country.places, country.history)
        for number in country.intervals(years):
            if truth := country.counterparts(number):
                interval = interval_of(country.history, Renumbering(country.places, country.history, number))
                weighing = weigh(country.places, interval, country.neighbours, names, {}, model).weighing
                lines = weighing.candidates
                areas = interval.unexplained[lines.area].tolist()
                is_true = np.array(
                    [row in truth.get(area, ()) for area, row in zip(areas, lines.row.tolist(), strict=True)]
                )
                known = np.isin(areas, list(truth)) & (lines.mapped[lines.area] == (name == "mapped"))
                trials.append((weighing, known, is_true[known]))
    values = _flat(getattr(model, name))
    fields = [field for part in ASSUMED[:3] for field in part._fields] + list(ASSUMED._fields[3:])
    free = np.isin(fields, OF_INVENTED) == is_invented
    free &= ~np.isin(fields, Location._fields) | (name == "mapped")

    def loss(chosen: np.ndarray) -> float:
        values[free] = chosen
        total = ((chosen - _flat(ASSUMED)[free]) ** 2).sum() / 2
        for weighing, known, is_true in trials:
            chance = weighing.chances(model._replace(**{name: _weights(values)})).confidence[known]
            total -= np.log(np.where(is_true, chance, 1 - chance) + 1e-6).sum()
        return total

    # The loss is rough where areas compete for each other, which is the rule among the invented ones.
    method, options = (
        ("Powell", {"xtol": 0.05, "ftol": 0.003})
        if is_invented
        else ("L-BFGS-B", {"ftol": 2e-5, "eps": 1e-5})
    )
    best = minimize(loss, values[free], method=method, options=options)
    values[free] = best.x
    print(
        f"{name}: log loss {best.fun:.1f} on {sum(is_true.sum() for *_rest, is_true in trials)} true pairs",
        file=sys.stderr,
    )
    return model._replace(**{name: _weights(values.round(2))})


def outcomes(country: Country, found: list[Unexplained], years: list[int]) -> list[list[tuple[float, bool]]]:
    """For each area that the record explains, the confidence and the truth of its suggestions."""
    dates = country.history.territory.dates
    truth = {dates[number]: country.counterparts(number) for number in country.intervals(years)}
    return [
        [(one.confidence, (one.origin if each.appears else one.target) in true) for one in each.suggestions]
        for each in found
        if (true := truth.get(each.first, {}).get(each.area))
    ]


def _band(confidence: np.ndarray, is_true: np.ndarray) -> str:
    """The mean confidence, the share that is right, and how many suggestions there are."""
    if not len(confidence):
        return ""
    return f"{100 * confidence.mean():.0f}, {100 * is_true.mean():.0f} ({len(confidence):,})"


def report(model: Model = MODEL) -> bool:
    cases = [(brazil(True), 1991), (brazil(False), 1991), (france(), 2014), (germany(), 2006)]
    scores, bands = [], []
    print("| data | from | areas | first, % | in the first three, % |\n|---|---|--:|--:|--:|")
    for country, year in cases:
        found = suggest(country.places, country.history, country.neighbours, model=model)
        areas = outcomes(country, found, [year])
        scores.append(
            [100 * np.mean([any(true for _c, true in area[:most]) for area in areas]) for most in (1, 3)]
        )
        print(f"| {country.name} | {year} | {len(areas):,} | {scores[-1][0]:.1f} | {scores[-1][1]:.1f} |")
        confidence, is_true = np.array([one for area in areas for one in area]).T
        band = np.digitize(confidence, BANDS[1:-1])
        bands.append([_band(confidence[band == b], is_true[band == b]) for b in range(len(BANDS) - 1)])
    print(
        "\n| confidence, % | "
        + " | ".join(country.name for country, _year in cases)
        + " |\n|---|"
        + "--:|" * len(cases)
    )
    for low, high, *cells in zip(BANDS, BANDS[1:], *bands, strict=False):
        print(f"| {100 * low:.0f} to {100 * high:.0f} | " + " | ".join(cells) + " |")
    is_met = all(score >= target for score, target in zip(scores[0], TARGETS, strict=True))
    print(f"\nBrazil with its map, targets {TARGETS}: {'met' if is_met else 'MISSED'}")
    return is_met


if __name__ == "__main__":
    if "--fit" in sys.argv:
        fitted = MODEL
        for is_invented, name in product((False, True), ("unmapped", "mapped")):
            fitted = fit(name, is_invented, fitted)
        print(f"MODEL = {fitted}")
    else:
        sys.exit(not report())
