"""The population pyramids of a result that is split by age, and the measures of their structure."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from django.utils.translation import gettext as _

from methods.ages.groups import AgeGroups
from methods.ages.labels import NotAnAge, is_age_dimension
from methods.ages.sexes import SEX_DIMENSIONS, NotASex
from methods.ages.structure import MEASURES, Lines, Structure
from methods.controls.labelled import REST_LABEL
from methods.core.arrays import Floats, Integers
from methods.core.flag_bits import Flags
from popweb.lib.formats import day
from popweb.results.charts import COLOURS, Chart, Trace, plain, values
from popweb.results.result import Result
from popweb.results.tables import Cell, Column, Kind, Table, area_columns

R = TypeVar("R", bound=Result)
#: An axis names no more age groups than this.
_MOST_TICKS = 22


class Shape(NamedTuple):
    """One date of a pyramid."""

    name: str
    #: Men and women x age groups.
    people: Floats


def pyramid_chart(chart_id: str, area: str, groups: AgeGroups, bars: Shape, outline: Shape | None) -> Chart:
    """Each side has its own axis. Where groups differ in width, a bar's area stands for its people."""
    widths = np.diff(groups.closed_edges)
    is_even = len(set(widths.tolist())) <= 1
    widths = np.append(widths, [np.max(widths[-1:], initial=1)] * (len(groups) - len(widths)))
    starts, per = np.array(groups.starts), 1 if is_even else widths
    traces: list[Trace] = []
    for sex, axis in enumerate(("x", "x2")):
        for shape in filter(None, (bars, outline)):
            trace = {"name": plain(shape.name), "legendgroup": str(shape is bars), "showlegend": not sex}
            trace |= {"xaxis": axis, "hovertemplate": "%{text}: %{customdata:,.0f}"}
            drawn = _bars if shape is bars else _steps
            traces.append(
                trace | drawn(starts, widths, shape.people[sex] / per, shape.people[sex], groups.labels)
            )
    widest = 1.04 * max(1, *((shape.people / per).max() for shape in (bars, outline) if shape))
    side = {"tickformat": ",~f", "showgrid": True, "nticks": 4}
    men, women = (_("Men"), _("Women")) if is_even else (_("Men, by year of age"), _("Women, by year of age"))
    ticks = slice(None, None, 1 if len(groups) <= _MOST_TICKS else 5)
    layout = {
        "xaxis": side | {"domain": [0, 0.5], "range": [widest, 0], "title": {"text": men}},
        "xaxis2": side | {"domain": [0.5, 1], "range": [0, widest], "title": {"text": women}},
        "yaxis": {
            "tickvals": (starts + widths / 2)[ticks].tolist(),
            "ticktext": groups.labels[ticks],
            "showgrid": False,
            "zeroline": False,
        },
        "hovermode": "closest",
        "showlegend": True,
        "height": 480,
    }
    title = _("%(area)s by sex and age") % {"area": area}
    return Chart(chart_id, title, {"data": traces, "layout": layout})


def _bars(starts: Integers, widths: Floats, lengths: Floats, people: Floats, labels: list[str]) -> Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "x": values(lengths),
        "y": values(starts + widths / 2),
        "width": values(widths - 0.08 * widths.min()),
        "text": labels,
        "textposition": "none",
        "customdata": values(people),
        "marker": {"color": COLOURS[5]},
    }


def _steps(starts: Integers, widths: Floats, lengths: Floats, people: Floats, labels: list[str]) -> Trace:
    """The outline of the bars, with a point at the foot, the middle and the head of each."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": values(lengths.repeat(3)),
        "y": values((starts[:, None] + widths[:, None] * [0.001, 0.5, 0.999]).ravel()),
        "text": np.repeat(labels, 3).tolist(),
        "customdata": values(people.repeat(3)),
        "line": {"color": COLOURS[6], "width": 1.5},
    }


@dataclass(frozen=True)
class Pyramids:
    """Of some of a result's areas, on all its dates. Make them with `pyramids_of`."""

    result: Result
    #: Each area's own row.
    areas: Sequence[int]
    structure: Structure
    #: Areas x dates: those of the area and of any of its categories.
    flags: Flags

    @cached_property
    def measures(self) -> dict[str, Floats]:
        return self.structure.measures()

    def chart(
        self, area: int = 0, date: dt.date | None = None, compared: dt.date | None = None
    ) -> Chart | None:
        """With no dates, the area's last, outlined by its first. None if it has no figures by sex and age."""
        result, row = self.result, self.areas[area]
        people = self.structure.by_sex[area]
        shapes = {d: Shape(day(d), people[on]) for on, d in enumerate(result.dates) if people[on].any()}
        if shapes and date is None:
            date, compared = max(shapes), min(shapes)
        if date not in shapes:
            return None
        outline = shapes.get(compared) if compared and compared != date else None
        return pyramid_chart(
            f"pyramid-{area}", result.rows[row].name, self.structure.groups, shapes[date], outline
        )

    @cached_property
    def cells(self) -> list[list[int]]:
        """Each area and date on which it exists."""
        return np.argwhere(self.result.exists[self.areas]).tolist()

    def line(self, area: int, on: int) -> dict[str, Any]:
        """By the names of the columns of `popweb pyramid`."""
        result = self.result
        row, date = result.rows[self.areas[area]], result.dates[on]
        line = {"code": row.code, "name": row.name_on(date), "level": row.level, "date": date}
        line |= {"population": result.population[self.areas[area], on].item()}
        line |= {name: numbers[area, on].item() for name, numbers in self.measures.items()}
        return line | {"flag": result.glossary.codes(int(self.flags[area, on]))}

    def lines(self, columns: Sequence[int] | None = None) -> Iterator[dict[str, Any]]:
        return (self.line(area, on) for area, on in self.cells if columns is None or on in columns)

    def table(self, columns: Sequence[int] | None = None) -> Table:
        headings = [*area_columns(), Column(_("Date"), Kind.DATE), Column(_("Population"), Kind.PEOPLE)]
        headings += [Column(_(label), Kind.DECIMAL) for label in MEASURES.values()]
        lines: list[list[Cell]] = [list(line.values())[:-1] for line in self.lines(columns)]
        return Table(_("Age structure"), _("Age structure"), measures_note(), headings, lines)


def measures_note() -> str:
    return _(
        "Dependency ratios are the people under 15, of 65 and over, or both, per 100 aged 15 to 64. "
        "The ageing index is those of 65 and over per 100 under 15. "
        "A measure is blank if the age groups cannot give it."
    )


def pyramids_of(result: Result, areas: Sequence[int] | None = None) -> Pyramids | None:
    """Of the `areas`' rows, or else of the charted ones. None unless the result has ages that can be read."""
    age = [place for place, name in enumerate(result.dimensions) if is_age_dimension(name)]
    sex = [place for place, name in enumerate(result.dimensions) if name in SEX_DIMENSIONS]
    areas = result.charted if areas is None else areas
    if len(age) != 1 or not len(areas):
        return None
    # An area's categories follow its own row.
    starts = np.flatnonzero([not any(row.categories) for row in result.rows])
    ends = np.append(starts[1:], len(result.rows))[np.searchsorted(starts, areas)]
    others = set(range(len(result.dimensions))) - {*age, *sex[:1]}
    found = [
        (area, row, labels)
        for area, rows in enumerate(map(range, areas, ends))
        for row in rows
        if REST_LABEL not in (labels := result.rows[row].categories) and not any(labels[d] for d in others)
    ]
    pyramid, rows = np.array([line[:2] for line in found]).T
    sexes = [labels[sex[0]] if sex else "" for _area, _row, labels in found]
    try:
        structure = Structure.of(
            Lines(pyramid, sexes, [line[2][age[0]] for line in found]), result.population[rows]
        )
    except (NotAnAge, NotASex):
        return None
    flags = np.bitwise_or.reduceat(result.flags[rows], np.searchsorted(pyramid, np.arange(len(areas))))
    return Pyramids(result, areas, structure, flags)


def with_age_structure(result: R) -> R:
    """If it has ages, it reports the measures of the charted areas on the first date and the last."""
    pyramids = pyramids_of(result)
    reports = [pyramids.table([0, len(result.dates) - 1])] if pyramids else []
    return replace(result, reports=[*reports, *result.reports])
