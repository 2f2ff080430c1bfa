"""Each projection method in plain words. What it needs is declared in `methods.projection.catalogue`."""

from django.utils.translation import gettext_lazy as _

from methods.projection.catalogue import Family
from popweb.results.choices import Choice, Choices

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

METHODS: Choices = {
    "auto": Choice(
        _("Automatic"),
        _("Each area keeps part of its past trend. How much is learnt from this dataset's earlier censuses."),
    ),
    "linear": Choice(_("Linear"), _("The last interval's yearly change continues."), GRANADOS),
    "geometric": Choice(
        _("Geometric"), _("The last interval's rate continues, compounded once a year."), GRANADOS
    ),
    "exponential": Choice(_("Exponential"), _("The last interval's rate continues."), GRANADOS),
    "lin-exp": Choice(
        _("Linear or exponential"), _("Linear if the area grows, and exponential if it declines.")
    ),
    "murphy": Choice(
        "Murphy", _("A logistic that levels off where sixty years at the last rate would lead."), GRANADOS
    ),
    "pearl-reed": Choice(
        "Pearl-Reed", _("A logistic between two populations, which you give as bounds."), GRANADOS
    ),
    "logistic": Choice(_("Logistic"), _("An S-shaped curve through three counts."), GRANADOS),
    "gompertz": Choice(
        "Gompertz", _("A curve through three counts, whose rate changes by a constant ratio."), GRANADOS
    ),
    "modified-exponential": Choice(
        _("Modified exponential"),
        _("Each interval's change is a constant ratio of the one before."),
        GRANADOS,
    ),
    "quadratic": Choice(_("Quadratic"), _("A parabola through three counts."), GRANADOS),
    "cubic": Choice(_("Cubic"), _("A cubic through four counts. It can swing wildly."), GRANADOS),
    "regression-linear": Choice(_("Linear regression"), _("The line nearest to all the counts."), GRANADOS),
    "regression-exponential": Choice(
        _("Exponential regression"), _("The exponential nearest to all the counts."), GRANADOS
    ),
    "regression-quadratic": Choice(
        _("Quadratic regression"), _("The parabola nearest to all the counts."), GRANADOS
    ),
    "regression-cubic": Choice(_("Cubic regression"), _("The cubic nearest to all the counts."), GRANADOS),
    "regression-logistic": Choice(
        _("Logistic regression"), _("The logistic nearest to all the counts."), GRANADOS
    ),
    "regression-gompertz": Choice(
        _("Gompertz regression"), _("The Gompertz curve nearest to all the counts."), GRANADOS
    ),
    "share-linear": Choice(
        _("Linear share"), _("The area's share changes by the same amount each year."), GRANADOS
    ),
    "share-exponential": Choice(
        _("Exponential share"), _("The area's share changes at its last rate."), GRANADOS
    ),
    "share-quadratic": Choice(
        _("Quadratic share"), _("A parabola through the area's last three shares."), GRANADOS
    ),
    "share-modified-exponential": Choice(
        _("Modified exponential share"),
        _("Each change of share is a constant ratio of the one before."),
        GRANADOS,
    ),
    "share-gompertz": Choice(
        _("Gompertz share"), _("A Gompertz curve through the area's last three shares."), GRANADOS
    ),
    "share-logistic": Choice(
        _("Logistic share"),
        _("The share follows a logistic between the bounds, by default 0 and 1."),
        GRANADOS,
    ),
    "constant-share": Choice(_("Constant share"), _("The area keeps its last share of its parent.")),
    "census-bureau": Choice(
        "Census Bureau", _("The share's most moderate past rate fades to nothing over fifty years."), GRANADOS
    ),
    "pickard-trend": Choice(
        "Pickard", _("The share's next change weighs its last one twice and the one before once."), GRANADOS
    ),
    "growth-differential": Choice(
        _("Growth differential"),
        _("The gap between the area's rate and that of the rest of its parent continues."),
        GRANADOS,
    ),
    "apportionment": Choice(
        _("Apportionment"),
        _("The area keeps its part of the parent's growth over a past span as long as the horizon."),
        GRANADOS,
    ),
    "aibi": Choice(
        "AiBi", _("The area keeps its part of the parent's growth between the last two censuses.")
    ),
    "vsg": Choice(
        _("Variable share of growth"),
        _("Gains and losses are scaled apart, until they add up to the parent's growth."),
    ),
    "csp-vsg": Choice(
        _("Constant and variable share"), _("The mean of constant share and variable share of growth.")
    ),
    "crude-components": Choice(
        _("Crude components"),
        _("The last five years' rates of birth, death and migration continue, or move to values you state."),
        GRANADOS,
    ),
    "cohort-ratio": Choice(
        _("Cohort ratio"),
        _("Each cohort changes as those of its age and sex did between two censuses."),
        GRANADOS,
    ),
    "cohort-component": Choice(
        _("Cohort component"),
        _("Each cohort survives, migrates and has children at the rates you state, in five-year steps."),
        GRANADOS,
    ),
    "indicator-regression": Choice(
        _("Regression on indicators"),
        _("Growth follows your indicators, as it did across the areas in the past."),
        GRANADOS,
    ),
    "berry": Choice(
        "Berry", _("The area grows at its parent's rate, plus the past difference of its class."), GRANADOS
    ),
    "employment-ratio": Choice(
        _("Employment ratio"),
        _("People under 65 follow employment, and older people their own trend."),
        GRANADOS,
    ),
    "housing-unit": Choice(
        _("Housing unit"),
        _("Dwellings times household size, plus the people in collective quarters."),
        GRANADOS,
    ),
    "density-distance": Choice(
        _("Density by distance"),
        _("The curve of density against distance from the centre goes on changing as it has."),
        GRANADOS,
    ),
    "density-growth": Choice(
        _("Growth by density"),
        _("Growth follows density, as it did across the areas in the past."),
        GRANADOS,
    ),
}

CONTROLS: Choices = {
    "auto": Choice(
        _("Projected first, if the method can"),
        _("Larger areas are projected first, and smaller ones are fitted to them."),
    ),
    "none": Choice(
        _("Sums"), _("The smallest areas are projected independently, and larger ones are their sums.")
    ),
}

BACKTEST_CONTROLS: Choices = {
    **CONTROLS,
    "census": Choice(
        _("From the census"),
        _("Each area is fitted to its parent's figure in the held-out census, so only the split is tested."),
        GRANADOS,
    ),
}
