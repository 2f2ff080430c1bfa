"""What a result says of its age groups: how the censuses' were made comparable, and which were split."""

from collections.abc import Iterator
from itertools import pairwise

from django.utils.translation import gettext as _

from methods.ages.cohorts import WIDEST, can_follow
from methods.ages.graduation import GRADUATIONS
from methods.ages.groups import AgeGroups
from methods.ages.options import AGE_METHODS, AgeOptions
from methods.controls.labelled import Labelled
from methods.core.dates import DAY_COUNTS
from popweb.lib.formats import category_label, day
from popweb.results.notes import choice_note
from popweb.results.result import Note

_LISTED = 6


def listed(groups: AgeGroups) -> str:
    labels = groups.labels
    return ", ".join(labels if len(labels) <= _LISTED else [*labels[:3], "…", *labels[-2:]])


def splitting_note(groups: AgeGroups, asked: AgeGroups, options: AgeOptions) -> list[Note]:
    """If any of the `groups` is split."""
    if groups.are_within(asked).all():
        return []
    note = choice_note(_("Splitting age groups"), GRADUATIONS, options.age_split)
    text = _("Each group keeps its people.")
    if GRADUATIONS[options.age_split].multipliers:
        text += " " + _(
            "A monotone curve is used for groups of other widths, and where an age would fall below zero."
        )
    return [note._replace(text=f"{note.text} {text}")]


def age_notes(labelled: Labelled) -> list[Note]:
    if not (labelled.ages and (ages := labelled.counts.ages)):
        return []
    notes = splitting_note(ages.shared, ages.asked, ages.options)
    if ages.own:
        text = _(
            "Where a census has finer groups than the others, its own counts are used. "
            "An open group is split as in the nearest census that goes further."
        )
        notes.append(Note(_("Age groups"), text))
    if AGE_METHODS[ages.options.age_method].cohorts:
        notes.insert(0, choice_note(_("Ages between censuses"), AGE_METHODS, ages.options.age_method))
    if ages.options.spread_unstated:
        declared = AgeOptions.declared()["spread_unstated"]
        notes.append(Note(_(declared.label), _(declared.explanation)))
    return notes


def age_warnings(labelled: Labelled, options: AgeOptions, day_count: str) -> Iterator[str]:
    if not (labelled.ages and (ages := labelled.counts.ages)):
        return
    dates, own = labelled.counts.dates, labelled.ages.own
    if differing := {groups: dates[census] for census, groups in own.items() if groups != ages.shared}:
        message = _(
            "The censuses have different age groups: %(groups)s. "
            "They are compared in the finest that all share: %(shared)s."
        )
        groups = "; ".join(f"{listed(groups)} ({day(date)})" for groups, date in differing.items())
        yield message % {"groups": groups, "shared": listed(ages.shared)}
    if options.ages and labelled.ages.unstated and not options.spread_unstated:
        message = _("People whose age is not stated are in no age group. They have the row “%(label)s”.")
        yield message % {"label": category_label(labelled.ages.unstated[0])}
    if not AGE_METHODS[options.age_method].cohorts:
        return
    years = DAY_COUNTS[day_count].years
    for first, last in pairwise(dates[census] for census in own):
        if not can_follow(ages.shared, years(last) - years(first)):
            message = _(
                "From %(first)s to %(last)s too few cohorts stay below the open group to be followed, "
                "so each age group grows at its own rate."
            )
            yield message % {"first": day(first), "last": day(last)}
    if ages.shared.widest > WIDEST:
        message = _("Some age groups are over %(years)s years wide, so their cohorts are only roughly known.")
        yield message % {"years": WIDEST}
