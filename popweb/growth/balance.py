"""The balancing equation of every area between two dates."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.core.arrays import Integers
from methods.core.dates import DAY_COUNTS, ordinals
from methods.groupings.growth import group_balance
from methods.growth.balance import Balance, balance, far_from_counts, usual_dates
from methods.growth.flags import BalanceFlag
from methods.interpolation.registers import Components
from popweb.growth.grouping import listing_by_group
from popweb.growth.listing import Listing, Measure
from popweb.growth.request import GrowthRequest
from popweb.inputs.components import component_name, components_table, load_components
from popweb.inputs.corrections import corrected, correction_warnings
from popweb.inputs.groupings import load_grouping
from popweb.inputs.loading import Geography, Inputs
from popweb.inputs.refusals import worded
from popweb.inputs.scope import describe_rows, no_figures
from popweb.inputs.tables import areas_behind, counts_table, events_table
from popweb.inputs.warnings import geography_warnings
from popweb.lib.errors import BadOption, Refusal
from popweb.lib.formats import day, number, some_of
from popweb.registry.models import Dataset
from popweb.results.flags import Glossary
from popweb.results.notes import option_note
from popweb.results.result import Note

_PERIODS_NAMED = 8


def compute_balance(dataset: Dataset, request: GrowthRequest, inputs: Inputs) -> Listing:
    inputs = corrected(inputs) if request.corrected else inputs
    geography, censuses, components = inputs.geography, inputs.territory.dates, load_components(inputs)
    first, last = _dates(request, censuses, components)
    grouping = load_grouping(inputs, request.grouping, request.where) if request.grouping else None
    if grouping:
        request = replace(request, where=grouping.where)
    with worded(inputs.geography):
        found = balance(
            inputs.territory,
            components,
            first,
            last,
            reconcile=request.reconcile,
            day_count=request.day_count,
        )
    selected = request.where.select(geography, found.tree, found.members)
    selected = selected[found.exists[selected]]
    if not len(selected):
        raise no_figures()
    rows, history = describe_rows(geography, found.tree, found.members, selected), found.history
    behind = areas_behind(history, rows)
    used = behind | (request.reconcile == "top-down")
    listing = Listing(
        title=_("%(dataset)s: balance from %(first)s to %(last)s")
        % {"dataset": dataset.name, "first": day(first), "last": day(last)},
        subtitle=request.subtitle(inputs),
        rows=rows,
        periods=[(first, last)] * len(rows),
        measures={key: m._replace(values=m.values[selected]) for key, m in _measures(found).items()},
        flags=found.flags[selected],
        glossary=Glossary.of(BalanceFlag),
        notes=request.notes(dataset, inputs, *_notes(), option_note("reconcile", request.reconcile)),
        warnings=[
            *_missing_period_warnings(geography, found, selected),
            *_distance_warnings(censuses, first, last),
            *geography_warnings(geography, history, behind, rows, (first, last), found.flags[selected]),
            *correction_warnings(inputs, behind),
        ],
        featured=request.where.charted(geography, rows, found.counted[selected, None].astype(np.int64))[:1],
        tables=lambda: [
            counts_table(inputs, history, used, noted=True),
            components_table(inputs, behind, first, last),
            events_table(inputs, history, behind),
        ],
    )
    if not grouping:
        return listing
    groups = group_balance(grouping.membership, found, first, last)
    return listing_by_group(listing, grouping, groups, [(first, last)])


def _dates(
    request: GrowthRequest, censuses: Sequence[dt.date], components: Components
) -> tuple[dt.date, dt.date]:
    if not len(components.edges):
        raise Refusal(_("This dataset has no births, deaths or migration yet. Upload them first."))
    usual = usual_dates(ordinals(censuses), components.edges)
    first, last = request.first or usual[0], request.last or usual[1]
    if DAY_COUNTS[request.day_count].years(first) >= DAY_COUNTS[request.day_count].years(last):
        message = _("No time passes from %(first)s to %(last)s. Choose a start before the end.")
        raise BadOption("from" if request.first else "to", message % {"first": day(first), "last": day(last)})
    return first, last


def _measures(found: Balance) -> dict[str, Measure]:
    figures = found.measures
    return {
        "start_population": Measure(_("Population at the start"), figures["start_population"]),
        "births": Measure(_("Births"), figures["births"]),
        "deaths": Measure(_("Deaths"), figures["deaths"]),
        "natural_increase": Measure(_("Natural increase"), figures["natural_increase"]),
        "immigrants": Measure(_("Immigrants"), figures["immigrants"], on_page=False),
        "emigrants": Measure(_("Emigrants"), figures["emigrants"], on_page=False),
        "net_migration": Measure(_("Net migration"), figures["net_migration"]),
        "expected": Measure(_("Expected population"), figures["expected"]),
        "counted": Measure(_("Counted population"), figures["counted"]),
        "gap": Measure(_("Gap"), figures["gap"]),
        "gap_percent": Measure(_("Gap, per cent"), figures["gap_percent"], 2),
        "person_years": Measure(_("Person-years"), figures["person_years"], on_page=False),
        "birth_rate": Measure(_("Birth rate"), figures["birth_rate"], 2),
        "death_rate": Measure(_("Death rate"), figures["death_rate"], 2),
        "natural_increase_rate": Measure(
            _("Natural increase rate"), figures["natural_increase_rate"], 2, False
        ),
        "immigration_rate": Measure(_("Immigration rate"), figures["immigration_rate"], 2, on_page=False),
        "emigration_rate": Measure(_("Emigration rate"), figures["emigration_rate"], 2, on_page=False),
        "net_migration_rate": Measure(_("Net migration rate"), figures["net_migration_rate"], 2),
        "crude_growth_rate": Measure(_("Crude growth rate"), figures["crude_growth_rate"], 2, False),
    }


def _missing_period_warnings(geography: Geography, found: Balance, selected: Integers) -> list[str]:
    """The missing periods that leave one of the `selected` rows without a component."""
    tree = geography.tree
    areas: dict[tuple[str, dt.date, dt.date], list[str]] = {}
    for name in ("births", "deaths", "net_migration"):
        rows = selected[np.isnan(getattr(found, name)[selected])]
        lacking = np.isin(np.arange(len(tree)), [area for row in rows for area in found.members[row]])
        lacking |= tree.below(lacking) | tree.above(lacking)
        for period in found.missing_periods:
            if period.component == name and lacking[period.area]:
                areas.setdefault(period[:3], []).append(geography.label(period.area))
    message = _("%(component)s: nothing is registered from %(first)s to %(last)s for %(areas)s.")
    warnings = []
    for (name, first, last), labels in areas.items():
        facts = {"component": component_name(name), "first": day(first), "last": day(last)}
        warnings.append(message % (facts | {"areas": some_of(labels)}))
    if len(warnings) > _PERIODS_NAMED:
        more = _("There are %(count)s more holes like these. Choose an area to see its own.")
        warnings[_PERIODS_NAMED:] = [more % {"count": number(len(warnings) - _PERIODS_NAMED)}]
    return warnings


def _distance_warnings(censuses: Sequence[dt.date], *dates: dt.date) -> list[str]:
    message = _(
        "%(date)s is more than a year from any count. Its population is an estimate, "
        "so the gap says more about that estimate than about a census."
    )
    return [message % {"date": day(date)} for date in far_from_counts(censuses, *dates)]


def _notes() -> list[Note]:
    equation = _(
        "Expected = start + births − deaths + net migration, and gap = counted − expected, also given in "
        "per cent of the expected. The counts are moved to the two dates at their exponential rate."
    )
    rates = _(
        "Per thousand a year. Person-years are the mean of the two populations times the years between them."
    )
    return [Note(_("Balancing equation"), equation), Note(_("Crude rates"), rates), gap_note()]


def gap_note() -> Note:
    text = _(
        "A negative gap means fewer people were counted than expected: the second census missed more people "
        "than the first, or deaths or emigration went unregistered. A positive gap means the first census "
        "missed more, or births or immigration went unregistered. Where migration is left out, the gap is "
        "net migration plus these errors. In small areas, events registered where they happened, and not "
        "where people live, also cause gaps."
    )
    return Note(_("What the gap may mean"), text)
