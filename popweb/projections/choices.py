"""Each projection method in plain words. What it needs is declared in `methods.projection.catalogue`."""

from methods.core.declarations import Choice, by_id
from methods.core.declarations import gettext_noop as _
from methods.projection.catalogue import Family

GRANADOS = "Granados (1987), Técnicas de proyecciones de población de áreas menores"

FAMILIES = {
    Family.AUTO: _("Recommended"),
    Family.CURVE: _("A curve through the last counts"),
    Family.REGRESSION: _("A curve fitted to all the counts"),
    Family.SHARE_CURVE: _("A curve through the shares of the parent"),
    Family.SHARE_RULE: _("Other rules for the share of the parent"),
    Family.GROWTH_SHARE: _("Shares of the parent's growth"),
    Family.DEMOGRAPHIC: _("From births, deaths, migration and ages"),
    Family.ECONOMIC: _("From the economy and housing"),
    Family.DENSITY: _("From density"),
}

METHODS = by_id(
    Choice(
        "auto",
        _("Automatic"),
        _("Each area keeps part of its past trend. How much is learnt from this dataset's earlier censuses."),
    ),
    Choice("linear", _("Linear"), _("The last interval's yearly change continues."), GRANADOS),
    Choice(
        "geometric",
        _("Geometric"),
        _("The last interval's rate continues, compounded once a year."),
        GRANADOS,
    ),
    Choice("exponential", _("Exponential"), _("The last interval's rate continues."), GRANADOS),
    Choice(
        "lin-exp", _("Linear or exponential"), _("Linear if the area grows, and exponential if it declines.")
    ),
    Choice(
        "murphy",
        "Murphy",
        _("A logistic that levels off where sixty years at the last rate would lead."),
        GRANADOS,
    ),
    Choice(
        "pearl-reed",
        "Pearl-Reed",
        _("A logistic between two populations, which you give as bounds."),
        GRANADOS,
    ),
    Choice("logistic", _("Logistic"), _("An S-shaped curve through three counts."), GRANADOS),
    Choice(
        "gompertz",
        "Gompertz",
        _("A curve through three counts, whose rate changes by a constant ratio."),
        GRANADOS,
    ),
    Choice(
        "modified-exponential",
        _("Modified exponential"),
        _("Each interval's change is a constant ratio of the one before."),
        GRANADOS,
    ),
    Choice("quadratic", _("Quadratic"), _("A parabola through three counts."), GRANADOS),
    Choice("cubic", _("Cubic"), _("A cubic through four counts. It can swing wildly."), GRANADOS),
    Choice("regression-linear", _("Linear regression"), _("The line nearest to all the counts."), GRANADOS),
    Choice(
        "regression-exponential",
        _("Exponential regression"),
        _("The exponential nearest to all the counts."),
        GRANADOS,
    ),
    Choice(
        "regression-quadratic",
        _("Quadratic regression"),
        _("The parabola nearest to all the counts."),
        GRANADOS,
    ),
    Choice("regression-cubic", _("Cubic regression"), _("The cubic nearest to all the counts."), GRANADOS),
    Choice(
        "regression-logistic",
        _("Logistic regression"),
        _("The logistic nearest to all the counts."),
        GRANADOS,
    ),
    Choice(
        "regression-gompertz",
        _("Gompertz regression"),
        _("The Gompertz curve nearest to all the counts."),
        GRANADOS,
    ),
    Choice(
        "share-linear",
        _("Linear share"),
        _("The area's share changes by the same amount each year."),
        GRANADOS,
    ),
    Choice(
        "share-exponential", _("Exponential share"), _("The area's share changes at its last rate."), GRANADOS
    ),
    Choice(
        "share-quadratic",
        _("Quadratic share"),
        _("A parabola through the area's last three shares."),
        GRANADOS,
    ),
    Choice(
        "share-modified-exponential",
        _("Modified exponential share"),
        _("Each change of share is a constant ratio of the one before."),
        GRANADOS,
    ),
    Choice(
        "share-gompertz",
        _("Gompertz share"),
        _("A Gompertz curve through the area's last three shares."),
        GRANADOS,
    ),
    Choice(
        "share-logistic",
        _("Logistic share"),
        _("The share follows a logistic between the bounds, by default 0 and 1."),
        GRANADOS,
    ),
    Choice("constant-share", _("Constant share"), _("The area keeps its last share of its parent.")),
    Choice(
        "census-bureau",
        "Census Bureau",
        _("The share's most moderate past rate fades to nothing over fifty years."),
        GRANADOS,
    ),
    Choice(
        "pickard-trend",
        "Pickard",
        _("The share's next change weighs its last one twice and the one before once."),
        GRANADOS,
    ),
    Choice(
        "growth-differential",
        _("Growth differential"),
        _("The gap between the area's rate and that of the rest of its parent continues."),
        GRANADOS,
    ),
    Choice(
        "apportionment",
        _("Apportionment"),
        _("The area keeps its part of the parent's growth over a past span as long as the horizon."),
        GRANADOS,
    ),
    Choice(
        "aibi", "AiBi", _("The area keeps its part of the parent's growth between the last two censuses.")
    ),
    Choice(
        "vsg",
        _("Variable share of growth"),
        _("Gains and losses are scaled apart, until they add up to the parent's growth."),
    ),
    Choice(
        "csp-vsg",
        _("Constant and variable share"),
        _("The mean of constant share and variable share of growth."),
    ),
    Choice(
        "crude-components",
        _("Crude components"),
        _("The last five years' rates of birth, death and migration continue, or move to values you state."),
        GRANADOS,
    ),
    Choice(
        "cohort-ratio",
        _("Cohort ratio"),
        _("Each cohort changes as those of its age and sex did between two censuses."),
        GRANADOS,
    ),
    Choice(
        "cohort-component",
        _("Cohort component"),
        _("Each cohort survives, migrates and has children at the rates you state, in five-year steps."),
        GRANADOS,
    ),
    Choice(
        "indicator-regression",
        _("Regression on indicators"),
        _("Growth follows your indicators, as it did across the areas in the past."),
        GRANADOS,
    ),
    Choice(
        "berry",
        "Berry",
        _("The area grows at its parent's rate, plus the past difference of its class."),
        GRANADOS,
    ),
    Choice(
        "employment-ratio",
        _("Employment ratio"),
        _("People under 65 follow employment, and older people their own trend."),
        GRANADOS,
    ),
    Choice(
        "housing-unit",
        _("Housing unit"),
        _("Dwellings times household size, plus the people in collective quarters."),
        GRANADOS,
    ),
    Choice(
        "density-distance",
        _("Density by distance"),
        _("The curve of density against distance from the centre goes on changing as it has."),
        GRANADOS,
    ),
    Choice(
        "density-growth",
        _("Growth by density"),
        _("Growth follows density, as it did across the areas in the past."),
        GRANADOS,
    ),
)

CONTROLS = by_id(
    Choice(
        "auto",
        _("Projected first, if the method can"),
        _("Larger areas are projected first, and smaller ones are fitted to them."),
    ),
    Choice(
        "none",
        _("Sums"),
        _("The smallest areas are projected independently, and larger ones are their sums."),
    ),
)

BACKTEST_CONTROLS = by_id(
    *CONTROLS.values(),
    Choice(
        "census",
        _("From the census"),
        _("Each area is fitted to its parent's figure in the held-out census, so only the split is tested."),
        GRANADOS,
    ),
)
