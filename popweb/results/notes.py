"""The notes of any result: its options, the version, its warnings and its flags."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from methods.core.declarations import ON_A_DATE, Choices, Options, as_date
from methods.interpolation.options import SeriesOptions
from popweb import __version__
from popweb.lib.formats import day
from popweb.results.flags import FlagText
from popweb.results.result import Note


def choice_name(choices: Choices, chosen: str) -> str:
    date = as_date(chosen)
    return _("As on %(date)s") % {"date": day(date)} if date else _(choices[chosen].name)


def choice_note(label: str, choices: Choices, chosen: str) -> Note:
    if as_date(chosen):
        return Note(label, f"{choice_name(choices, chosen)} ({chosen}). {_(ON_A_DATE.explanation)}")
    choice = choices[chosen]
    return Note(label, f"{_(choice.name)} ({chosen}). {_(choice.explanation)} {choice.reference}".strip())


def option_note(name: str, chosen: str) -> Note:
    """For one of a series' options that have choices."""
    declared = SeriesOptions.declared()[name]
    return choice_note(_(declared.label), declared.choices or {}, chosen)


def option_notes(options: Options, but: Sequence[str] = (), **texts: str) -> list[Note]:
    """One for each option that has choices, and for each other that is in use. `texts` state their values."""
    notes = []
    for name, declared in options.declared().items():
        chosen, label, choices = getattr(options, name), _(declared.label), declared.choices
        if name not in but and (choices or texts.get(name) or chosen != declared.default):
            text = texts.get(name) or _(declared.explanation)
            notes.append(choice_note(label, choices, chosen) if choices else Note(label, text))
    return notes


def after_method(notes: Sequence[Note], *added: Note) -> list[Note]:
    place = [note.label for note in notes].index(_("Method")) + 1
    return [*notes[:place], *added, *notes[place:]]


def version_note() -> Note:
    return Note(_("Made with"), f"popweb {__version__}, {day(timezone.localdate())}")


def caution_notes(warnings: Sequence[str], legend: Sequence[FlagText]) -> list[Note]:
    return [
        *(Note(_("Warning"), warning) for warning in warnings),
        *(Note(str(flag.label), f"{flag.meaning} ({flag.code})") for flag in legend),
    ]
