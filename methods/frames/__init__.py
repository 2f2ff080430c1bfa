"""The library: data frames in the plain layouts in, data frames with the commands' columns out."""

import datetime as dt
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from methods.boundaries.territory import EVENT_KINDS, Event, Territory
from methods.core.arrays import Integers
from methods.core.dates import DAY_COUNTS, middle_of
from methods.core.tree import Tree
from methods.interpolation.history import History
from methods.interpolation.series import Series, estimate_series
from methods.projection import backtesting, projecting
from methods.projection.catalogue import method_named
from methods.projection.flags import ProjectionFlag

Day = str | dt.date
_ROOT = "TOTAL"


def interpolate(
    counts: pd.DataFrame,
    dates: Day | Iterable[Day],
    *,
    events: pd.DataFrame | None = None,
    method: str = "exponential",
    boundaries: str = "historical",
    reconcile: str = "bottom-up",
    day_count: str = "actual",
    extrapolate: bool = False,
    follow: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The population of every area on `dates`, between the counts, as `popweb series` gives it.

    `follow` is the earlier series that `das-gupta` revises, laid out as counts.
    """
    if follow is not None and method != "das-gupta":
        raise ValueError("follow: only the method das-gupta follows an earlier series")
    inputs = _Inputs(events, counts=counts, follow=follow)
    series = estimate_series(
        inputs.territories["counts"],
        _days(dates),
        method=method,
        boundaries=boundaries,
        reconcile=reconcile,
        day_count=day_count,
        extrapolate=extrapolate,
        follow=inputs.territories.get("follow"),
    )
    return _figures(inputs, series, series.working.original)


def project(
    counts: pd.DataFrame,
    dates: Day | Iterable[Day],
    *,
    events: pd.DataFrame | None = None,
    method: str = "auto",
    control: str | pd.DataFrame = "auto",
    prorate: bool = True,
    bounds: tuple[float, float] | None = None,
    day_count: str = "actual",
) -> pd.DataFrame:
    """The population of every area on `dates` after the last census, as `popweb project` gives it.

    `control` is "auto", "none", or an official projection of the larger areas, laid out as counts.
    """
    if bounds and "bounds" not in method_named(method).options:
        raise ValueError(f"bounds: the method {method} does not use them")
    inputs = _Inputs(events, counts=counts, control=None if isinstance(control, str) else control)
    projection = projecting.project(
        inputs.territories["counts"],
        _days(dates),
        method=method,
        control=control if isinstance(control, str) else inputs.territories["control"],
        prorate=prorate,
        bounds=bounds,
        day_count=_day_count(day_count),
    )
    history = projection.base.working.original
    return _figures(inputs, projection, history, low=projection.low, high=projection.high)


def backtest(
    counts: pd.DataFrame,
    target: Day | None = None,
    *,
    events: pd.DataFrame | None = None,
    methods: str | Sequence[str] | None = None,
    control: str = "auto",
    prorate: bool = True,
    bounds: tuple[float, float] | None = None,
    day_count: str = "actual",
    by_area: bool = False,
) -> pd.DataFrame:
    """The methods ranked by their errors on the census of `target` (by default the last), as `popweb
    backtest` gives them; or with `by_area`, each area's error."""
    inputs = _Inputs(events, counts=counts)
    territory = inputs.territories["counts"]
    test = backtesting.backtest(
        territory,
        territory.dates[-1] if target is None else _days(target, "target")[0],
        methods=[methods] if isinstance(methods, str) else methods,
        control=control,
        prorate=prorate,
        bounds=bounds,
        day_count=_day_count(day_count),
    )
    inputs.warn_of(test.unscored, "are not scored")
    if methods and test.left_out:
        warnings.warn(f"These methods cannot be used here: {', '.join(test.left_out)}", stacklevel=2)
    if not by_area:
        ranking = pd.DataFrame([{"method": own.method, **own.measures._asdict()} for own in test.scores])
        return ranking.astype({"coverage": float})
    areas = inputs.describe(test.members)
    errors = [
        {"method": own.method, **areas, "projected": own.projected, "actual": test.actual}
        | {"error": own.error, "flag": _flag_codes(own.flags)}
        for own in test.scores
    ]
    return pd.concat(map(pd.DataFrame, errors), ignore_index=True)


def _figures(
    inputs: "_Inputs", result: Series | projecting.Projection, history: History, **ends: Integers | None
) -> pd.DataFrame:
    unexplained = np.flatnonzero(history.unexplained.any(axis=1)).tolist()
    inputs.warn_of(unexplained, "have figures only between their own counts", stacklevel=4)
    outline = result.tree.outline()
    places, columns = np.nonzero(result.exists[outline])
    rows = outline[places]
    frame = pd.DataFrame(inputs.describe(result.members)).iloc[rows].reset_index(drop=True)
    frame["level"] = result.tree.depth[rows]
    frame["date"] = np.array(result.dates, dtype="datetime64[s]")[columns]
    frame["population"] = result.population[rows, columns]
    frame["growth_rate"] = result.growth_rate[rows, columns]
    frame["flag"] = _flag_codes(result.flags[rows, columns])
    for name, end in ends.items():
        frame[name] = pd.Series(None if end is None else end[rows, columns], frame.index, "Int64")
    return frame


def _flag_codes(flags: Any) -> list[str]:
    codes = cache(lambda bits: " ".join(flag.code for flag in ProjectionFlag.within(bits)))
    return [codes(bits) for bits in flags.tolist()]


class _Inputs:
    """Frames of counts as territories on one tree, whose rows are in order of code."""

    def __init__(self, events: pd.DataFrame | None, **frames: pd.DataFrame | None) -> None:
        tables = {
            name: _read(name, frame, _COUNTS, ["code", "date", "population"])
            for name, frame in frames.items()
            if frame is not None or name == "counts"
        }
        self._read_areas(tables)
        changes = [] if events is None else self._read_events(events)
        self.territories = {name: self._territory(name, table, changes) for name, table in tables.items()}

    def describe(self, members: Sequence[tuple[int, ...]]) -> dict[str, list[str]]:
        return {
            "code": ["+".join(self.codes[area] for area in union) for union in members],
            "name": [" + ".join(self.names[area] for area in union) for union in members],
        }

    def warn_of(self, areas: list[int], consequence: str, stacklevel: int = 3) -> None:
        if areas:
            listed = ", ".join(self.codes[area] for area in areas)
            message = f"These areas appear or vanish with no event, and {consequence}: {listed}"
            warnings.warn(message, stacklevel=stacklevel)

    def _read_areas(self, tables: dict[str, "_Table"]) -> None:
        names: dict[str, str | None] = {}
        parents: dict[str, str] = {}
        # The latest spelling of a name is kept, and that of `counts` above the others'.
        for table in reversed(tables.values()):
            for place, row in sorted(table, key=lambda item: item[1]["date"] or dt.date.min):
                code, parent = row["code"], row["parent_code"]
                if code is None:
                    raise ValueError(f"{place}: the code is empty")
                names[code] = row["name"] or names.get(code)
                if parent is None:
                    continue
                names[parent] = row["parent_name"] or names.get(parent)
                if parents.setdefault(code, parent) != parent or code == parent:
                    raise ValueError(f"{place}: {code} needs one parent_code, other than its own code")
        tops = names.keys() - parents.keys()
        if len(tops) > 1:
            names.setdefault(_ROOT, "Total")
            parents |= dict.fromkeys(tops - {_ROOT}, _ROOT)
        if not names:
            raise ValueError("counts: there are no rows")
        self.codes = sorted(names)
        self.names = [names[code] or code for code in self.codes]
        self.row_of = {code: row for row, code in enumerate(self.codes)}
        try:
            self.tree = Tree([self.row_of[parents[code]] if code in parents else -1 for code in self.codes])
        except ValueError:
            raise ValueError("counts: parent_code puts an area inside itself") from None

    def _read_events(self, frame: pd.DataFrame) -> list[Event]:
        events: dict[tuple[str, int, int], Event] = {}
        for place, row in _read("events", frame, _EVENTS, ["date", "kind", "from_code", "to_code"]):
            if row["kind"] not in EVENT_KINDS:
                raise ValueError(f"{place}: the kind must be one of {', '.join(EVENT_KINDS)}")
            for end in ("from_code", "to_code"):
                if row[end] not in self.row_of:
                    raise ValueError(
                        f"{place}: {end} {row[end]!r} is not in the counts; "
                        "give an area that was never counted a row there with no population"
                    )
            origin, target = self.row_of[row["from_code"]], self.row_of[row["to_code"]]
            if origin in self.tree.lineage(target) or target in self.tree.lineage(origin):
                raise ValueError(
                    f"{place}: an event cannot link an area to itself or to one that contains it"
                )
            key = (row["date"] or "", target, origin)
            if key in events:
                raise ValueError(f"{place}: these areas already have an event on this date")
            events[key] = Event(row["kind"], origin, target, key[0], row["population"])
        return [events[key] for key in sorted(events)]

    def _territory(self, name: str, table: "_Table", events: list[Event]) -> Territory:
        counted = [(place, row) for place, row in table if row["population"] is not None]
        if not counted:
            raise ValueError(f"{name}: no row has a population")
        dates = sorted({row["date"] for _place, row in counted} - {None})
        column_of = {date: column for column, date in enumerate(dates)}
        counts = np.full((len(self.codes), len(dates)), np.nan)
        for place, row in counted:
            if row["date"] is None:
                raise ValueError(f"{place}: the date is empty")
            cell = self.row_of[row["code"]], column_of[row["date"]]
            if not np.isnan(counts[cell]):
                raise ValueError(f"{place}: {row['code']} already has a count on {row['date']}")
            counts[cell] = row["population"]
        return Territory(self.tree, dates, counts, events)


#: Each row's place, for errors, and its cells. An empty cell is None.
_Table = list[tuple[str, dict[str, Any]]]
_Readers = dict[str, Callable[[Any], Any]]


def _read(name: str, frame: Any, readers: _Readers, required: list[str]) -> _Table:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{name}: give a pandas DataFrame, not {type(frame).__name__}")
    if missing := [column for column in required if column not in frame.columns]:
        raise ValueError(f"{name}: these columns are missing: {', '.join(missing)}")
    extra = frame.columns[~frame.columns.isin(list(readers)) | frame.columns.duplicated()]
    if len(extra):
        raise ValueError(
            f"{name}: these columns would be ignored: {', '.join(map(str, extra))}. "
            "Drop them; if they are categories, sum over them first"
        )
    table: _Table = [(f"{name}, row {label}", dict.fromkeys(readers)) for label in frame.index]
    for column in frame.columns:
        for (place, row), value, empty in zip(table, frame[column], frame[column].isna(), strict=True):
            try:
                if not empty and str(value).strip():
                    row[column] = readers[column](value)
            except ValueError as error:
                raise ValueError(f"{place}, {column}: {error}") from None
    return table


def _code(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{value!r} is not text, so leading zeros may be lost; read the file with dtype=str")
    return value.strip()


def _people(value: Any) -> int:
    """Text with a point is refused, since "1.000" may be one or a thousand."""
    text = f"{value:f}".rstrip("0").removesuffix(".") if isinstance(value, float) else str(value).strip()
    if not re.fullmatch("[0-9]{1,11}", text):
        raise ValueError(f"{value!r} is not a whole number of people, in digits only")
    return int(text)


def _day(value: Any) -> dt.date:
    text = str(value).strip() if isinstance(value, str) else str(value)[:10]
    if not re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        raise ValueError(f"{value!r} is not a date; write it as 2005-06-30")
    return dt.date.fromisoformat(text)


def _event_date(value: Any) -> str:
    """A column of years with a gap in it is read by pandas as floats."""
    text = f"{value:g}" if isinstance(value, Real) else str(value).strip()
    if not re.fullmatch("[0-9]{4}(-[0-9]{2})?", text):
        return _day(value).isoformat()
    middle_of(text)
    return text


def _days(dates: Day | Iterable[Day], name: str = "dates") -> list[dt.date]:
    several = isinstance(dates, Iterable) and not isinstance(dates, str)
    try:
        return sorted(set(map(_day, dates if several else [dates])))  # type: ignore[arg-type]
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _day_count(name: str) -> str:
    if name not in DAY_COUNTS:
        raise ValueError(f"day_count: choose one of {', '.join(DAY_COUNTS)}, not {name!r}")
    return name


_COUNTS: _Readers = {"code": _code, "parent_code": _code, "date": _day, "population": _people}
_COUNTS |= dict.fromkeys(["name", "parent_name"], str)
_EVENTS: _Readers = {"from_code": _code, "to_code": _code, "date": _event_date, "population": _people}
_EVENTS |= dict.fromkeys(["kind", "note", "from_name", "to_name"], str)
