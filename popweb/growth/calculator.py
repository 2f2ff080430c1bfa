"""Every measure of growth between two dated populations, each with its formula filled in."""

import datetime as dt
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from methods.core.dates import DAY_COUNTS, date_of
from methods.growth import bocaz, measures
from methods.interpolation.options import SeriesOptions
from popweb.lib.formats import day, number

#: The largest figure worth writing out.
_LARGEST = 1e15


class Line(NamedTuple):
    #: Its name in CSV.
    key: str
    label: str
    formula: str
    #: The formula with numbers for its symbols.
    filled: str
    value: float
    decimals: int
    unit: str
    #: The day that a number of years leads to.
    date: dt.date | None = None
    #: What an approximation stands for.
    exact: float = math.nan

    @property
    def error(self) -> float:
        return self.value - self.exact


class Section(NamedTuple):
    title: str
    note: str
    lines: list[Line]
    approximates: bool = False


class Model(NamedTuple):
    """A way to grow: its functions, and their formulas."""

    label: str
    rate: Callable[..., Any]
    population: Callable[..., Any]
    time: Callable[..., Any]
    formulas: tuple[str, str, str]


def models() -> dict[str, Model]:
    return {
        "arithmetic": Model(
            _("Arithmetic"),
            *(measures.arithmetic_rate, measures.arithmetic_population, measures.arithmetic_time),
            formulas=("(P₁ − P₀) / (t × P₀)", "P₀ × (1 + r × x)", "(k − 1) / r"),
        ),
        "geometric": Model(
            _("Geometric"),
            *(measures.geometric_rate, measures.geometric_population, measures.geometric_time),
            formulas=("((P₁ / P₀)^(1 / t) − 1)", "P₀ × (1 + r)^x", "ln(k) / ln(1 + r)"),
        ),
        "exponential": Model(
            _("Exponential"),
            *(measures.exponential_rate, measures.exponential_population, measures.exponential_time),
            formulas=("ln(P₁ / P₀) / t", "P₀ × exp(r × x)", "ln(k) / r"),
        ),
    }


@dataclass(frozen=True)
class Calculation:
    first: dt.date
    start: float
    last: dt.date
    end: float
    day_count: str = SeriesOptions.day_count
    #: A date to find the population on, and a size to find the date of.
    on: dt.date | None = None
    size: float | None = None
    #: The people present during each of several equal parts of the period.
    present: Sequence[int] = ()

    @cached_property
    def years(self) -> float:
        return self.years_to(self.last)

    @cached_property
    def rates(self) -> dict[str, float]:
        return {key: float(model.rate(*self._given)) for key, model in models().items()}

    @property
    def _given(self) -> tuple[float, float, float]:
        return self.start, self.end, self.years

    def sections(self) -> list[Section]:
        sections = [self._change(), self._rates()]
        sections += [self._population_on(self.on)] if self.on else []
        if self.size is not None and self.start:
            title = _("When there are %(size)s people") % {"size": _written(self.size)}
            sections.append(self._time_to("size", title, self.size / self.start))
        multiples = {"doubling": (_("Time to double"), 2.0), "tripling": (_("Time to triple"), 3.0)}
        if self.end <= self.start:
            multiples = {"halving": (_("Time to halve"), 0.5)} if self.end < self.start else {}
        sections += [self._time_to(key, title, multiple) for key, (title, multiple) in multiples.items()]
        sections.append(self._person_years())
        if multiples and self.start and self.end:
            sections += [self._approximate_rates(), self._approximate_times(multiples)]
        return sections

    def _in_years(self, date: dt.date) -> float:
        return DAY_COUNTS[self.day_count].years(date)

    def years_to(self, date: dt.date) -> float:
        return self._in_years(date) - self._in_years(self.first)

    def _line(
        self, key: str, label: str, formula: str, value: Any, decimals: int, unit: str, **symbols: float
    ) -> Line:
        """`formula` gives a percentage as a fraction."""
        formula = f"100 × {formula}" if unit == "%" else formula
        symbols |= {"P₀": self.start, "P₁": self.end, "t": self.years}
        filled = re.sub(r"(?<![a-z])[A-Za-z][₀₁]?(?![a-z])", lambda found: _term(symbols[found[0]]), formula)
        value = float(value)
        return Line(key, label, formula, filled, value if abs(value) < _LARGEST else math.nan, decimals, unit)

    @property
    def people_decimals(self) -> int:
        """Figures with decimals are probably thousands or millions."""
        return 0 if self.start % 1 == self.end % 1 == 0 else 2

    def _change(self) -> Section:
        times = {"T₀": self._in_years(self.first), "T₁": self._in_years(self.last)}
        change, annual = self.end - self.start, measures.annual_change(*self._given)
        relative = measures.relative_change(self.start, self.end)
        lines = [
            self._line("years", _("Time between the dates"), "T₁ − T₀", self.years, 4, _("years"), **times),
            self._line("change", _("Absolute change"), "P₁ − P₀", change, self.people_decimals, _("people")),
            self._line("percent_change", _("Percentage change"), "(P₁ − P₀) / P₀", 100 * relative, 2, "%"),
            self._line("annual_change", _("Mean annual change"), "(P₁ − P₀) / t", annual, 2, _("people")),
        ]
        return Section(
            _("Change in population"),
            _("P₀ and P₁ are the two populations, and t the years between them."),
            lines,
        )

    def _rates(self) -> Section:
        lines = [
            self._line(f"{key}_rate", model.label, model.formulas[0], 100 * self.rates[key], 6, "%")
            for key, model in models().items()
        ]
        return Section(
            _("Annual growth rate"), _("Below, r is the rate of the same name, as a fraction."), lines
        )

    def _population_on(self, date: dt.date) -> Section:
        years, lines = self.years_to(date), []
        for key, model in models().items():
            rate, formula = self.rates[key], model.formulas[1]
            shown = (model.population(self.start, rate, years), self.people_decimals, _("people"))
            lines.append(self._line(f"{key}_population", model.label, formula, *shown, r=rate, x=years))
        note = _("x is the years since the first date.")
        if not self.first <= date <= self.last:
            note += " " + _(
                "This date is outside the two given, so the figures assume that growth stays the same."
            )
        return Section(_("Population on %(date)s") % {"date": day(date)}, note, lines)

    def _time_to(self, name: str, title: str, multiple: float) -> Section:
        lines = []
        for key, model in models().items():
            rate, formula = self.rates[key], model.formulas[2]
            shown = (model.time(multiple, rate), 2, _("years"))
            line = self._line(f"{key}_{name}_time", model.label, formula, *shown, r=rate, k=multiple)
            when = self._in_years(self.first) + line.value
            lines.append(line._replace(date=date_of(when, self._in_years) if 2 < when < dt.MAXYEAR else None))
        return Section(title, _("Years from the first date until there are k times as many people."), lines)

    def _person_years(self) -> Section:
        rate = self.rates["exponential"]
        ways = [
            ("mean", _("From the mean population"), "t × (P₀ + P₁) / 2", measures.mean_person_years),
            (
                "mid_period",
                _("From the mid-period population"),
                "t × √(P₀ × P₁)",
                measures.mid_period_person_years,
            ),
            (
                "exact",
                _("Exact, if growth is exponential"),
                "(P₁ − P₀) / r" if self.end != self.start else "t × P₀",
                measures.exact_person_years,
            ),
        ]
        lines = [
            self._line(f"{key}_person_years", label, formula, function(*self._given), 2, "", r=rate)
            for key, label, formula, function in ways
        ]
        if self.present:
            lived = measures.counted_person_years(self.present, self.years)
            line = self._line(
                "counted_person_years", _("From the people present"), "Σ N × t / n", lived, 2, "", N=0, n=0
            )
            filled = (
                f"({' + '.join(map(number, self.present))}) × {_written(self.years)} / {len(self.present)}"
            )
            lines.append(line._replace(filled=filled))
        return Section(
            _("Person-years"),
            _("The time lived by everyone between the dates: the denominator of a crude rate."),
            lines,
        )

    def _approximate_rates(self) -> Section:
        v = (self.end + self.start) / (self.end - self.start)
        sign = "−" if v < 0 else ""
        approximations = {
            "geometric": [
                (bocaz.geometric_1, f"2 / ({sign}2 × √((t × v / 2)² − (t² − 1) / 6) − 1)"),
                (bocaz.geometric_2, "1 / (t / 6 × (3 × v − (1 − 1 / t²) / v) − 1/2)"),
                (bocaz.geometric_3, "1 / (A / 3 − 1/2)"),
                (bocaz.geometric_4, "3 / A × (1 + 3 / (2 × A))"),
                (bocaz.geometric_5, "3 / A"),
                (bocaz.geometric_6, "2 / (t × v)"),
            ],
            "exponential": [
                (bocaz.exponential_1, f"{sign}1 / √((t × v / 2)² − t² / 6)"),
                (bocaz.exponential_2, "3 / A"),
            ],
        }
        symbols, lines = {"v": v, "A": self.years / 2 * (3 * v - 1 / v)}, []
        for key, of_model in approximations.items():
            for index, (function, formula) in enumerate(of_model, 1):
                label, value = f"{models()[key].label} {index}", 100 * function(*self._given)
                line = self._line(f"bocaz_{key}_{index}", label, formula, value, 6, "%", **symbols)
                lines.append(line._replace(exact=100 * self.rates[key]))
        note = _(
            "Rates without logarithms, from Bocaz (1972), with v = (P₁ + P₀) / (P₁ − P₀) and A = t / 2 × (3 "
            "× v − 1 / v)."
        )
        return Section(_("Bocaz's approximate rates"), note, lines, approximates=True)

    def _approximate_times(self, multiples: dict[str, tuple[str, float]]) -> Section:
        rate, lines = self.rates["geometric"], []
        if self.size not in (None, self.start):
            multiples = multiples | {"size": (_("Time to reach the size"), (self.size or 0) / self.start)}
        for name, (label, multiple) in multiples.items():
            for key, function, formula in (
                ("", bocaz.time_to, "(1 + 2 / r) / (v − 1 / (3 × v))"),
                ("_short", bocaz.time_at_small_rate, "(2 / r) / (v − 1 / (3 × v))"),
            ):
                symbols = {"r": rate, "v": (multiple + 1) / (multiple - 1)}
                line = self._line(
                    f"bocaz_{name}_time{key}",
                    label,
                    formula,
                    function(multiple, rate),
                    2,
                    _("years"),
                    **symbols,
                )
                lines.append(line._replace(exact=float(measures.geometric_time(multiple, rate))))
        note = _(
            "From the geometric rate r, with v = (k + 1) / (k − 1). The shorter formula is for small rates."
        )
        return Section(_("Bocaz's approximate times"), note, lines, approximates=True)


def _written(value: float) -> str:
    """To nine significant digits, or all those of a whole number, without trailing zeros."""
    decimals = max(8 - math.floor(math.log10(abs(value))), 0) if math.isfinite(value) and value else 0
    text = number(value, decimals)
    return text.rstrip("0").rstrip(".,") if decimals else text


def _term(value: float) -> str:
    return f"({_written(value)})" if value < 0 else _written(value)
