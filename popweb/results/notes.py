"""What any result says about how it was made."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from popweb import __version__
from popweb.lib.formats import day
from popweb.results.choices import Choice
from popweb.results.flags import FlagText
from popweb.results.result import Note


def choice_note(label: str, choices: dict[str, Choice], chosen: str) -> Note:
    choice = choices[chosen]
    return Note(label, f"{choice.name} ({chosen}). {choice.explanation} {choice.reference}".strip())


def version_note() -> Note:
    return Note(_("Made with"), f"popweb {__version__}, {day(timezone.localdate())}")


def caution_notes(warnings: Sequence[str], legend: Sequence[FlagText]) -> list[Note]:
    return [
        *(Note(_("Warning"), warning) for warning in warnings),
        *(Note(str(flag.label), f"{flag.meaning} ({flag.code})") for flag in legend),
    ]
