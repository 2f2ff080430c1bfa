"""Loading what the chosen methods read besides totals, and nothing else."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from methods.core.dates import ordinals
from methods.projection.detailed.age_counts import AgeCounts, age_counts
from methods.projection.detailed.evidence import AGES, COMPONENTS, EARLIER_AGES, WIDTH, Evidence, Known
from methods.projection.detailed.indicators import ALL_AGES, NAMED, SEXES, Value, ages_of
from methods.projection.gathering import NotARegressor, evidence_for, inputs_read, needs_sex
from popweb.inputs.components import load_components
from popweb.inputs.loading import Geography, Inputs
from popweb.lib.errors import BadOption
from popweb.lib.formats import day, some_of
from popweb.projections.request import BacktestRequest, Request
from popweb.registry.models import Indicator

INDICATOR_COLUMNS = ("area_id", "name", "date", "sex", "age_group", "value", "label")


class Loaded(NamedTuple):
    evidence: Evidence
    #: As in `AgeCounts`.
    sexes: tuple[str, ...]
    remarks: list[str]


def load_evidence(inputs: Inputs, methods: Iterable[str], request: Request | None = None) -> Loaded:
    """With no request, as a page needs it to say what is missing: with every indicator."""
    wanted = inputs_read(methods)
    values = _indicators(inputs) if wanted - {AGES, EARLIER_AGES, COMPONENTS} else []
    by, ages = request.by if request else (), AgeCounts({}, SEXES, [])
    if isinstance(request, BacktestRequest) and (by or AGES in wanted):
        ages = age_counts(inputs, _, day)
    elif by or AGES in wanted:
        ages = age_counts(inputs, _, day, split_wide=True, needs_sex=needs_sex(wanted, by))
    components = load_components(inputs) if COMPONENTS in wanted else None
    try:
        evidence = evidence_for(wanted, values, components, ages, dict(request.indicator if request else ()))
    except NotARegressor as error:
        message = _("“%(name)s” is not an indicator that the regression can read. Choose among: %(names)s.")
        facts = {"name": error.name, "names": ", ".join(error.usable) or "–"}
        raise BadOption("indicator", message % facts) from None
    return Loaded(evidence, ages.sexes, ages.remarks)


def _indicators(inputs: Inputs) -> list[Value]:
    store, geography = inputs.store, inputs.geography
    stored, known = Indicator.objects.filter(area__dataset=store.dataset), set(geography.area_pks.tolist())
    listed = [
        row
        for row in store.read("indicators", lambda: stored.values_list(*INDICATOR_COLUMNS))
        if row[0] in known
    ]
    pks = np.array([row[0] for row in listed], dtype=np.int64)
    rows = geography.rows_of(pks, ordinals([row[2] for row in listed])).tolist()
    return [
        Value(row, date, name, label or value, SEXES.index(sex) if sex else None, ages_of(ages) or ALL_AGES)
        for row, (_area, name, date, sex, ages, value, label) in zip(rows, listed, strict=True)
    ]


def unused_warnings(geography: Geography, known: Known) -> list[str]:
    """What was uploaded for the method, and has no effect on it."""
    evidence, census, warnings = known.evidence, known.censuses.dates[-1], []
    larger = set(known.rows[~known.base.lowest].tolist())
    unused: dict[str, set[int]] = {}
    for value in evidence.indicators:
        if value.area in larger and (value.name in evidence.regressors or not NAMED[value.name].is_inherited):
            unused.setdefault(value.name, set()).add(value.area)
    for name, areas in unused.items():
        message = _(
            "“%(name)s” is read only for the smallest areas. Its values for these are not used: %(areas)s."
        )
        warnings.append(message % {"name": name, "areas": some_of(list(map(geography.label, sorted(areas))))})
    if census in evidence.ages:
        oldest = WIDTH * (evidence.ages[census].shape[-1] - 1)
        inside = (v for v in evidence.indicators if v.ages[0] >= oldest and v.ages != (oldest, math.inf))
        if names := sorted({value.name for value in inside}):
            message = _(
                "The oldest age group is %(group)s. Values for only a part of it are not used: %(names)s."
            )
            warnings.append(message % {"group": f"{oldest}+", "names": ", ".join(names)})
    if evidence.components and (evidence.components.births.start >= census.toordinal()).any():
        message = _(
            "The rates are those up to %(date)s. To use the births, deaths and migration registered since, "
            "ask for a series by components."
        )
        warnings.append(message % {"date": day(census)})
    return warnings
