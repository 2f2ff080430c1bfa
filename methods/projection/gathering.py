"""The evidence that the chosen methods read besides totals, and nothing else."""

from collections.abc import Iterable, Mapping, Sequence

from methods.ages.labels import is_age_dimension
from methods.core.errors import CannotEstimate
from methods.interpolation.registers import Components
from methods.projection.catalogue import method_named
from methods.projection.detailed.age_counts import AgeCounts
from methods.projection.detailed.evidence import AGES, COMPONENTS, REGRESSORS, Evidence
from methods.projection.detailed.indicators import CLASS, CUSTOM, NAMED, Value


class NotARegressor(CannotEstimate):
    def __init__(self, name: str, usable: list[str]) -> None:
        super().__init__(
            f"indicator: the regression cannot read {name!r}; it can read: {', '.join(usable) or 'none'}"
        )
        self.name, self.usable = name, usable


def inputs_read(methods: Iterable[str]) -> set[str]:
    return {need for method in map(method_named, methods) for need in (*method.needs, *method.optional)}


def needs_sex(wanted: set[str], by: Sequence[str]) -> bool:
    """Ages alone can split the totals of a method that does not read them."""
    return AGES in wanted or not all(map(is_age_dimension, by))


def evidence_for(
    wanted: set[str],
    values: Sequence[Value],
    components: Components | None,
    ages: AgeCounts,
    lags: Mapping[str, float],
) -> Evidence:
    """`lags` names the regression's indicators. With none, it takes all that no method asks for by name."""
    names, regressors = {value.name for value in values}, {}
    if REGRESSORS in wanted:
        regressors = dict(lags) or dict.fromkeys(sorted(names - NAMED.keys()), 0.0)
        usable = sorted(name for name in names - {CLASS} if not NAMED.get(name, CUSTOM).sexes)
        for name in regressors.keys() - usable:
            raise NotARegressor(name, usable)
    read = [value for value in values if value.name in wanted or value.name in regressors]
    read.sort(key=lambda value: (value.name, value.area, value.date, value.sex or 0, value.ages))
    return Evidence(read, components if COMPONENTS in wanted else None, ages.tables, regressors, ages.counted)
