"""`methods.backtest` between censuses."""

import datetime as dt
from collections.abc import Sequence

import pandas as pd

from methods.frames.inputs import Inputs
from methods.frames.other_inputs import corrected_counts
from methods.frames.output import timestamps
from methods.frames.refusals import worded
from methods.frames.warning import warn
from methods.interpolation.backtesting import backtest_between


def ranked_curves(
    counts: pd.DataFrame,
    target: dt.date | None,
    events: pd.DataFrame | None,
    corrections: pd.DataFrame | None,
    truth: pd.DataFrame | None,
    control: str | pd.DataFrame,
    methods: Sequence[str],
    day_count: str,
    by_area: bool,
) -> pd.DataFrame:
    named = control if isinstance(control, str) else None
    if named not in (None, "auto", "none", "census"):
        raise ValueError(f"control: give a frame of counts, or one of none, census, not {control!r}")
    inputs = Inputs(events, counts=counts, truth=truth, control=None if isinstance(control, str) else control)
    territory = corrected_counts(inputs, corrections).territory
    others = {name: source.territory for name, source in inputs.sources.items()}
    with worded(inputs):
        test = backtest_between(
            territory,
            others.get("truth"),
            control=others.get("truth", territory) if named == "census" else others.get("control"),
            methods=methods,
            target=target,
            day_count=day_count,
        )
    if methods and test.left_out:
        warn(f"These need four or more equally spaced counts, and are left out: {', '.join(test.left_out)}")
    if not by_area:
        return pd.DataFrame(test.scores)
    scored = inputs.describe(list(zip(test.area.tolist())))
    dates = timestamps(list(map(dt.date.fromordinal, test.day.tolist())))
    errors = [
        {"method": method, **scored, "date": dates}
        | dict(zip(("estimated", "low", "high"), test.estimated[method], strict=True))
        | {"actual": test.actual, "error": test.errors(method)}
        for method in (score.method for score in test.scores)
    ]
    return pd.concat(map(pd.DataFrame, errors), ignore_index=True)
