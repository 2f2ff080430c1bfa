"""A source's figures corrected for omission, and what a result says about them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _

from methods.boundaries.territory import Territory
from methods.core.arrays import Booleans
from methods.growth.corrections import Correction, correct_source
from popweb.inputs.loading import Inputs
from popweb.inputs.refusals import worded
from popweb.inputs.scope import censuses_behind
from popweb.lib.errors import BadOption
from popweb.lib.formats import day, some_of
from popweb.lib.lists import lists_by_key
from popweb.registry import models
from popweb.results.result import Note


def corrected(inputs: Inputs) -> Inputs:
    """The same source with its corrections applied, to its totals and to its categories."""
    corrections = _stored(inputs)
    if not corrections:
        message = _(
            "The source “%(source)s” has no corrections. Upload omission rates, or use the figures as "
            "counted."
        )
        raise BadOption("corrected", message % {"source": inputs.source.short_label})
    with worded(inputs.geography):
        return replace(correct_source(inputs, corrections), corrections=corrections)


def figures_name(inputs: Inputs) -> str:
    """For a result's subtitle."""
    if inputs.corrections:
        return _("Figures corrected for omission.")
    return _("Figures as counted.") if inputs.source.holds_counts else f"{inputs.source.get_kind_display()}."


def figures_note(inputs: Inputs) -> Note:
    lines = [figures_name(inputs)]
    if not inputs.source.holds_counts:
        lines.append(_("Where these notes speak of a census or a count, they mean its figures for one date."))
    if inputs.corrections:
        for census, areas in _areas_by_census(inputs).items():
            facts = {
                "date": day(inputs.territory.dates[census]),
                "areas": some_of(list(map(inputs.geography.label, areas))),
            }
            lines.append(_("%(date)s has corrections for %(areas)s.") % facts)
        lines.append(
            _(
                "A correction reaches the areas within its own, in proportion to their counts. All other "
                "figures are as counted."
            )
        )
    return Note(_("Figures used"), " ".join(lines))


def correction_warnings(inputs: Inputs, used: Booleans, dates: Sequence[dt.date] = ()) -> list[str]:
    """Correcting one census and not the next shows as growth. `used` marks the areas behind what is shown."""
    done, censuses = _areas_by_census(inputs), censuses_behind(inputs.territory.dates, dates)
    others = [day(inputs.territory.dates[census]) for census in censuses if census not in done]
    message = _(
        "These dates have no corrections and stay as counted, which distorts the growth next to them: "
        "%(dates)s."
    )
    warnings = [message % {"dates": some_of(others)}] if done and others else []
    message = _(
        "On %(date)s these areas stay as counted, wholly or in part, but another date corrects them, "
        "which distorts their growth: %(areas)s."
    )
    reaching = used | inputs.territory.tree.above(used)
    ever = sorted({area for areas in done.values() for area in areas if reaching[area]})
    for census in sorted(done.keys() & censuses):
        as_counted = _as_counted(inputs.territory, census, done[census])
        if left := [inputs.geography.label(area) for area in ever if as_counted[area]]:
            warnings.append(message % {"date": day(inputs.territory.dates[census]), "areas": some_of(left)})
    return warnings


def _as_counted(territory: Territory, census: int, areas: list[int]) -> Booleans:
    """The areas with a count that the corrections of `areas` do not reach."""
    tree, counted = territory.tree, ~np.isnan(territory.counts[:, census])
    stated = np.isin(np.arange(len(tree)), areas)
    return tree.add_up(counted & ~tree.above(counted) & ~stated & ~tree.below(stated))


def _areas_by_census(inputs: Inputs) -> dict[int, list[int]]:
    return lists_by_key(sorted((correction.census, correction.area) for correction in inputs.corrections))


def _stored(inputs: Inputs) -> list[Correction]:
    geography, dates = inputs.geography, inputs.territory.dates
    rows = models.Correction.objects.filter(census__source=inputs.source, census__date__in=dates)
    listed = inputs.store.read(
        f"corrections/{inputs.source.name}",
        lambda: rows.values_list("area__code", "census__date", "omission_rate", "corrected_population"),
    )
    present = geography.tree.add_up(~np.isnan(inputs.territory.counts))

    def row_of(code: str, date: dt.date) -> int:
        """The one that has the count, since a census may be on the map of another day."""
        rows = (row for row in geography.rows_with(code) if present[row, dates.index(date)])
        return next(rows, geography.row_on(code, date))

    return [
        Correction(row_of(code, date), dates.index(date), rate, population)
        for code, date, rate, population in listed
        if code in geography.row_of
    ]
