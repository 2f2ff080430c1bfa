"""Asking before saving something that is possible but unlikely."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _


class Doubt(NamedTuple):
    #: What was typed. A tick covers only that.
    about: Any
    text: str


class ConfirmedForm(forms.BaseForm):
    """While it has `doubts`, it is valid only with the tick that `parts/doubts.html` offers."""

    warnings: tuple[str, ...] = ()
    #: The value of the box to tick.
    confirmation = ""

    def doubts(self) -> list[Doubt]:
        """A subclass adds its own. The fields are cleaned by now, and may have errors."""
        return []

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and (doubts := self.doubts()):
            self.warnings = tuple(doubt.text for doubt in doubts)
            self.confirmation = repr([doubt.about for doubt in doubts])
            if not self.is_confirmed():
                self.add_error(None, _("Nothing was saved yet. Read the warning below, and confirm it."))

    def is_confirmed(self) -> bool:
        return self.data.get("_confirmed") == self.confirmation
