"""Population from economic indicators, classes, employment and housing (Granados 1987, I.D)."""

from functools import partial

import numpy as np

from methods.ages.tables import CELLS
from methods.core.arrays import Floats, ratio
from methods.core.declarations import gettext_noop as _
from methods.projection.curves import lin_exp
from methods.projection.detailed.ages import two_pyramids
from methods.projection.detailed.evidence import AGES, EARLIER_AGES, REGRESSORS, WIDTH, Known, Path
from methods.projection.detailed.model import Lacking, Model, compounded, least_squares, past_growth, trend
from methods.projection.errors import Reason
from methods.projection.flags import ProjectionFlag
from methods.projection.method import GRANADOS, Family, Method, Outcome

#: The name of a fit's constant term.
CONSTANT = "1"
RETIREMENT = 65


def indicator_regression(known: Known) -> Model:
    """Growth in per cent a year = a + Σ b·x, each x as it stood its lag before mid-interval (I.D.1)."""
    base, lags = known.base, known.evidence.regressors
    paths = {name: known.paths(name) for name in lags}

    def x_at(years: Floats, after: float | None) -> Floats:
        """Areas x years x terms. Past its last date an indicator is `after`, or with None is held."""
        columns = [
            known.table(
                {area: np.interp(years - lag, *path, np.nan, after) for area, path in paths[name].items()},
                len(years),
            )
            for name, lag in lags.items()
        ]
        return np.stack([np.ones_like(columns[0]), *columns], axis=-1)

    x = x_at((base.times[:-1] + base.times[1:]) / 2, np.nan)
    fit = least_squares([CONSTANT, *lags], x.reshape(-1, x.shape[-1]), past_growth(base).ravel())

    def people(ahead: Floats) -> Outcome:
        figures = compounded(known.last, lambda years: x_at(years, None) @ fit.coefficients / 100, ahead)
        held = np.any([known.outruns(paths[name], ahead - lag) for name, lag in lags.items()], axis=0)
        return Outcome(figures).flagged(held, ProjectionFlag.INPUT_EXTENDED)

    return Model(base, people, [fit])


def berry(known: Known) -> Model:
    """r = the parent's rate + the mean by which its class outgrew their parents last time (I.D.2)."""
    base = known.base
    class_of = {area: str(name) for area, name in known.in_force("class").items() if base.lowest[area]}
    logs = np.log(np.where(base.people > 0, base.people, np.nan))[base.tree.parent, -2:]
    deviation = past_growth(base)[:, -1] - 100 * np.diff(logs)[:, 0] / -base.times[-2]
    classes = sorted({name for area, name in class_of.items() if np.isfinite(deviation[area])})
    if not classes:
        raise Lacking(Reason.NO_AREA_HAS_INPUTS, "class")
    number = {name: index for index, name in enumerate(classes)}
    if len(classes) > 200:
        raise Lacking(Reason.TOO_MANY_CLASSES, needed=200, found=len(classes))
    dummies = np.eye(len(classes))
    x = known.table(
        {a: dummies[number[name]] for a, name in class_of.items() if name in number}, len(classes)
    )
    fit = least_squares(classes, x, deviation)

    def people(ahead: Floats) -> Outcome:
        figures = known.last * np.exp((x @ fit.coefficients)[:, None] / 100 * ahead)
        return Outcome(np.where(base.lowest[:, None], figures, trend(base, ahead)))

    return Model(base, people, [fit], has_parents=True, relative=base.lowest)


def employment_ratio(known: Known) -> Model:
    """OBERS: people under 65 keep their ratio to employment, and older ones their own trend (I.D.3)."""
    earlier, last = two_pyramids(known, oldest=RETIREMENT)
    old = np.column_stack(
        [ages.people[..., RETIREMENT // WIDTH :].sum(axis=CELLS) for ages in (earlier, last)]
    )
    employment = _stocks(known, "employment")

    def people(ahead: Floats) -> Outcome:
        young = (known.last - old[:, -1:]) * _growth(known, employment, ahead)
        return (
            Outcome(young + lin_exp(np.array([earlier.time, 0]), old, ahead).values)
            .flagged(known.outruns(employment, ahead), ProjectionFlag.INPUT_EXTENDED)
            .flagged((earlier.borrowed | last.borrowed)[:, None], ProjectionFlag.AGES_BORROWED)
        )

    return Model(known.base, people)


def housing_unit(known: Known) -> Model:
    """P = dwellings x household size + collective population (I.D.4), scaled to meet the last census.

    The size follows the parent's trend, unless the area states its own for a later date.
    """
    tree, dwellings = known.base.tree, _stocks(known, "dwellings")
    sizes, collective = known.paths("household_size"), known.paths("collective_population")
    if not any(len(path.times) > 1 for path in sizes.values()):
        raise Lacking(Reason.NO_AREA_HAS_INPUTS, "household_size")
    is_stated = known.table({area: path.times[-1] for area, path in sizes.items()}) > 1

    def size_growth(ahead: Floats) -> Floats:
        """A parent with no sizes has the mean growth of its areas', weighted by their people."""
        growth = _growth(known, sizes, ahead)
        for parents, children in reversed(tree.families):
            weight = known.last * ~np.isnan(growth)
            mean = ratio(children @ (weight * np.nan_to_num(growth)), children @ weight)
            growth[parents] = np.where(np.isnan(growth[parents]), mean, growth[parents])
        inside = (known.base.lowest & (tree.parent >= 0))[:, None]
        return np.where(inside & is_stated, growth, known.inherited(np.where(inside, np.nan, growth)))

    def people(ahead: Floats) -> Outcome:
        years = np.append(0, ahead)
        apart = known.table({area: path.held(years) for area, path in collective.items()}, len(years))
        at_home = np.where(apart[:, :1] <= known.last, known.last - apart[:, :1], np.nan)
        figures = at_home * _growth(known, dwellings, ahead) * size_growth(ahead) + apart[:, 1:]
        return Outcome(figures).flagged(known.outruns(dwellings, ahead), ProjectionFlag.INPUT_EXTENDED)

    return Model(known.base, people)


def _stocks(known: Known, name: str) -> dict[int, Path]:
    paths = known.paths(name)
    if np.isnan(_growth(known, paths, np.zeros(1))[known.base.lowest]).all():
        raise Lacking(Reason.NO_AREA_HAS_INPUTS, name)
    return paths


def _growth(known: Known, paths: dict[int, Path], ahead: Floats) -> Floats:
    """Areas x `ahead`: each over its value at the last census. NaN if it starts over a year after that."""
    years = np.append(0, ahead)
    values = known.table(
        {a: path.continued(years) for a, path in paths.items() if path.times[0] <= 1}, len(years)
    )
    return ratio(values[:, 1:], values[:, :1])


_economic = partial(Method, family=Family.ECONOMIC, reference=GRANADOS)
METHODS = (
    _economic("indicator-regression", _("Regression on indicators"),
              _("Growth follows your indicators, as it did across the areas in the past."),
              counts=2, model=indicator_regression, needs=(REGRESSORS,), options=("indicator",),
              fit_explanation=_("The regression explains growth, in per cent a year.")),
    _economic("berry", "Berry",
              _("The area grows at its parent's rate, plus the past difference of its class."),
              counts=2, model=berry, needs=("class",), follows_parent=True, fit_explanation=_(
                  "Each class has its mean growth less that of the parents, in per cent a year.")),
    _economic("employment-ratio", _("Employment ratio"),
              _("People under 65 follow employment, and older people their own trend."),
              counts=2, model=employment_ratio, needs=(AGES, EARLIER_AGES, "employment")),
    _economic("housing-unit", _("Housing unit"),
              _("Dwellings times household size, plus the people in collective quarters."),
              counts=1, model=housing_unit, needs=("dwellings", "household_size", "collective_population")),
)  # fmt: skip
