from django.urls import include, path

from popweb.pages import (
    area,
    areas,
    attention,
    backtest,
    best_methods,
    calibration,
    comparison,
    controls,
    crosswalk,
    groupings,
    growth,
    overview,
    projection,
    pyramid,
    series,
)
from popweb.pages.events import views as events

_in_dataset = [
    path("", overview.overview, name="dataset"),
    path("series/", series.series, name="series"),
    path("compare-methods/", comparison.comparison, name="compare-methods"),
    path("pyramid/", pyramid.pyramid, name="pyramid"),
    path("control-totals/", controls.control_totals, name="control-totals"),
    path("calibrate/", calibration.calibrate, name="calibrate"),
    path("project/", projection.project, name="project"),
    path("backtest/", backtest.backtest, name="backtest"),
    path("best-methods/", best_methods.best_methods, name="best-methods"),
    path("rates/", growth.rates, name="rates"),
    path("balance/", growth.balance, name="balance"),
    path("areas/", areas.areas, name="areas"),
    path("areas/<path:code>/", area.area, name="area"),
    path("area-search/", areas.suggestions, name="area-search"),
    path("events/", events.events, name="events"),
    path("events/new/", events.new_event, name="new-event"),
    path("crosswalk/", crosswalk.crosswalk, name="crosswalk"),
    path("groupings/", groupings.groupings, name="groupings"),
    path("groupings/<int:pk>/", groupings.grouping, name="grouping"),
    path("groupings/<int:pk>/delete/", groupings.delete_grouping, name="delete-grouping"),
    path("groups/new/", groupings.group, name="new-group"),
    path("groups/<int:pk>/", groupings.group, name="group"),
    path("groups/<int:pk>/delete/", groupings.delete_group, name="delete-group"),
    path("attention/", attention.attention, name="attention"),
]
urlpatterns = [
    path("datasets/<slug:slug>/", include(_in_dataset)),
    path("calculator/", growth.calculator, name="calculator"),
]
