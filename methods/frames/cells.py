"""Reading a frame's cells and a call's arguments, as text or as the types that pandas gives them."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from numbers import Real
from typing import Any

import pandas as pd

from methods.ages.options import SINGLE, first_ages

Day = str | dt.date
#: Each row's place, for errors, and its cells. An empty cell is None.
Table = list[tuple[str, dict[str, Any]]]
Readers = dict[str, Callable[[Any], Any]]


def check_columns(name: str, frame: Any, required: Iterable[Any] = ()) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{name}: give a pandas DataFrame, not {type(frame).__name__}")
    if missing := [column for column in required if column not in frame.columns]:
        raise ValueError(
            f"{name}: these columns are missing: {listed(missing)}. It has: {listed(frame.columns)}"
        )
    if frame.columns.has_duplicates:
        raise ValueError(
            f"{name}: keep one of each of these columns: {listed(frame.columns[frame.columns.duplicated()])}"
        )


def read(
    name: str, frame: Any, readers: Readers, required: Sequence[str], filled: Sequence[str] = ()
) -> Table:
    """The columns must be among `readers`, and include the `required`. Those `filled` have no empty cell."""
    check_columns(name, frame, [*required, *filled])
    if extra := [column for column in frame.columns if column not in readers]:
        raise ValueError(f"{name}: these columns would be ignored: {listed(extra)}. Drop or rename them")
    table: Table = [(f"{name}, row {label}", dict.fromkeys(readers)) for label in frame.index]
    for column in frame.columns:
        reader = lru_cache(maxsize=None, typed=True)(readers[column])
        for (place, row), value, empty in zip(
            table, frame[column].tolist(), frame[column].isna(), strict=True
        ):
            try:
                if not empty and str(value).strip():
                    row[column] = reader(value)
            except ValueError as error:
                raise ValueError(f"{place}, {column}: {error}") from None
            if row[column] is None and column in filled:
                raise ValueError(f"{place}: the {column} is empty. Fill it in, or drop the row")
    return table


def listed(items: Iterable[Any], most: int = 20) -> str:
    texts = list(map(str, items))
    return ", ".join(texts[:most]) + f" and {len(texts) - most} more" * (len(texts) > most)


def code(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"{value} is not text, so leading zeros may be lost; read the file with dtype=str")
    return value.strip()


def label(value: Any) -> str:
    """pandas reads a column of whole numbers that has a gap as floats."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def people(value: Any) -> int:
    """Text with a point is refused, since "1.000" may be one or a thousand."""
    if (whole := net_people(value)) < 0:
        raise ValueError(f"{value!r} is not a whole number of people: it is negative")
    return whole


def net_people(value: Any) -> int:
    text = f"{value:f}".rstrip("0").removesuffix(".") if isinstance(value, float) else str(value).strip()
    if not re.fullmatch("-?[0-9]{1,11}", text):
        raise ValueError(f"{value!r} is not a whole number of people, in digits only")
    return int(text)


def number(value: Any) -> float:
    try:
        if math.isfinite(float(value)):
            return float(value)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{value!r} is not a number; write it as 1234.5")


def amount(value: Any) -> float:
    if number(value) < 0:
        raise ValueError(f"{value!r} is negative; give zero or more")
    return number(value)


def share(value: Any) -> float:
    if not 0 <= number(value) <= 1:
        raise ValueError(f"{value!r} is not a share from 0 to 1; write a quarter as 0.25")
    return number(value)


def yes_or_no(value: Any) -> bool:
    answers = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
    if label(value).lower() not in answers:
        raise ValueError(f"{value!r} is neither yes nor no")
    return answers[label(value).lower()]


def day(value: Any) -> dt.date:
    text = str(value).strip() if isinstance(value, str) else str(value)[:10]
    try:
        if re.fullmatch("[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
            return dt.date.fromisoformat(text)
    except ValueError:
        pass
    raise ValueError(f"{value!r} is not a date; write it as 2005-06-30")


def event_date(value: Any) -> str:
    """A column of years with a gap in it is read by pandas as floats."""
    text = f"{value:g}" if isinstance(value, Real) else str(value).strip()
    if not re.fullmatch("(?!0000)[0-9]{4}(-0[1-9]|-1[0-2])?", text):
        return day(value).isoformat()
    return text


def argument(name: str, reader: Callable[[Any], Any], value: Any) -> Any:
    try:
        return reader(value)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def several(values: Any) -> list[Any]:
    """One value or many, as a list."""
    if values is None:
        return []
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def days(dates: Day | Iterable[Day], name: str = "dates") -> list[dt.date]:
    if not (found := sorted({argument(name, day, date) for date in several(dates)})):
        raise ValueError(f"{name}: give at least one date, such as 2005-06-30")
    return found


def choice(name: str, chosen: str, choices: Mapping[str, Any]) -> str:
    if chosen not in choices:
        raise ValueError(f"{name}: choose one of {', '.join(choices)}, not {chosen!r}")
    return chosen


def ages(given: str | Iterable[int] | None) -> str:
    """As `AgeOptions` has them."""
    text = ",".join(map(str, several(given)))
    if given is not None and text != SINGLE:
        first_ages(text)
    return text
