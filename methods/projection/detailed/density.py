"""Models of density (Granados 1987, I.E). Each is fitted to all the lowest areas together."""

from functools import partial

import numpy as np

from methods.core.arrays import Floats
from methods.core.declarations import gettext_noop as _
from methods.projection.detailed.economic import CONSTANT
from methods.projection.detailed.evidence import Known
from methods.projection.detailed.model import Model, between, least_squares, past_growth, steps_to
from methods.projection.flags import ProjectionFlag
from methods.projection.method import GRANADOS, Family, Method, Outcome
from methods.projection.terms import DECADE, census_before

LOG_DENSITY = _("ln(density)")

#: The polynomial has a degree for every so many areas, up to the six of the Genesee model.
AREAS_PER_DEGREE, HIGHEST_DEGREE = 10, 6
CENSUSES = 3


def _log_density(known: Known) -> Floats:
    """Areas x censuses; NaN but for the lowest areas, where they have people."""
    base = known.base
    usable = base.counted & base.lowest[:, None] & (base.people > 0)
    return np.log(np.where(usable, base.people, np.nan) / known.table(known.in_force("land_area")))


def density_distance(known: Known) -> Model:
    """Genesee: log density is a polynomial in x, the distance over the greatest distance (I.E.1).

    Its coefficients go on along their straight lines through the last censuses, and each area stays as far
    from the curve as it was at the last.
    """
    times, density = known.base.times[-CENSUSES:], _log_density(known)[:, -CENSUSES:]
    distance = np.where(known.base.lowest[:, None], known.table(known.in_force("distance")), np.nan)
    usable = np.isfinite(density).all(axis=1) & np.isfinite(distance[:, 0])
    powers = np.arange(np.clip(usable.sum() // AREAS_PER_DEGREE, 1, HIGHEST_DEGREE) + 1)
    x = (distance / distance[usable].max(initial=1e-9)) ** powers
    terms, first = (
        [CONSTANT, "x", *(f"x^{power}" for power in powers[2:])],
        len(known.base.times) - len(times),
    )
    fits = [
        least_squares(terms, x[usable], logs[usable])._replace(census=census)
        for census, logs in enumerate(density.T, first)
    ]
    slopes = np.polynomial.polynomial.polyfit(times, np.array([fit.coefficients for fit in fits]), 1)[1]
    # A polynomial says nothing beyond the distances it was fitted to.
    rate = np.where(x[:, 1] <= 1, x @ slopes, np.nan)[:, None]
    return Model(known.base, lambda ahead: Outcome(known.last * np.exp(rate * ahead)), fits)


def density_growth(known: Known) -> Model:
    """Newling: growth in per cent a year = a + b·ln(density at the start), in steps of the span (I.E.2)."""
    base, density = known.base, _log_density(known)
    start = census_before(base.times, len(base.times) - 1, DECADE)
    length = -base.times[start]
    growth = past_growth(base)[:, start:] @ np.diff(base.times[start:]) / length
    x = np.column_stack([np.ones(len(density)), density[:, start]])
    fit = least_squares([CONSTANT, LOG_DENSITY], x, growth)
    constant, slope = fit.coefficients

    def people(ahead: Floats) -> Outcome:
        years, logs = steps_to(ahead, length), [density[:, -1]]
        for _year in years[1:]:
            logs.append(logs[-1] + length * (constant + slope * logs[-1]) / 100)
        figures = known.last * np.exp(between(years, np.column_stack(logs), ahead) - density[:, -1:])
        return Outcome(figures).flagged(slope > 0, ProjectionFlag.BROKEN_ASSUMPTION)

    return Model(base, people, [fit])


_density = partial(Method, family=Family.DENSITY, reference=GRANADOS, counts=2)
METHODS = (
    _density("density-distance", _("Density by distance"),
             _("The curve of density against distance from the centre goes on changing as it has."),
             model=density_distance, needs=("land_area", "distance"),
             fit_explanation=_("Density by distance explains the logarithm of density by x, "
                               "the distance over the greatest one.")),
    _density("density-growth", _("Growth by density"),
             _("Growth follows density, as it did across the areas in the past."),
             model=density_growth, needs=("land_area",),
             fit_explanation=_("Growth by density explains growth, in per cent a year.")),
)  # fmt: skip
