"""Editing a figure: a reason for the history, and a warning if its size changes much."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from popweb.lib.formats import number
from popweb.registry.admin.history import field_text
from popweb.registry.confirming import ConfirmedForm, Doubt
from popweb.registry.sizes import is_far

#: A change of fewer people than this is ordinary, however small the figure.
_FEW = 10


class FiguresForm(ConfirmedForm, forms.BaseModelForm):
    """`admin/registry/form.html` shows the reason and the warnings under the row's own fields."""

    #: Set by the admin.
    figures: tuple[str, ...]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["reason"] = forms.CharField(
            label=_("Reason for the change"),
            help_text=_("It is kept in the history."),
            required=False,
            max_length=self.instance.history.model._meta.get_field("history_change_reason").max_length,
            widget=forms.TextInput({"class": "vLargeTextField"}),
        )

    def has_changed(self) -> bool:
        return bool(set(self.changed_data) - {"reason"})

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound:
            self.instance._change_reason = self.cleaned_data.get("reason") or None
            if self._large_changes() and self.cleaned_data.get("reason") == "":
                self.add_error("reason", _("Say why the figure changes so much."))

    def doubts(self) -> list[Doubt]:
        return [
            *(Doubt(change, self._warning(*change)) for change in self._large_changes()),
            *super().doubts(),
        ]

    def _large_changes(self) -> list[tuple[str, Any, Any]]:
        changes = [(name, self.initial.get(name), self.cleaned_data.get(name)) for name in self.figures]
        return [change for change in changes if _is_large(*change[1:])]

    def _warning(self, name: str, old: Any, new: Any) -> str:
        field = self.instance._meta.get_field(name)
        if old * new > 0:
            wording = _(
                "%(figure)s: %(new)s is %(ratio)s times the stored %(old)s. Check its digits and its unit."
            )
        else:
            wording = _("%(figure)s: %(new)s is far from the stored %(old)s. Check its digits and its unit.")
        return wording % {
            "figure": capfirst(field.verbose_name),
            "old": field_text(field, old),
            "new": field_text(field, new),
            "ratio": number(new / old, 3 if new / old < 1 else 1) if old else "",
        }


def _is_large(old: Any, new: Any) -> bool:
    if old is None or new is None or old == new or (isinstance(new, int) and abs(new - old) < _FEW):
        return False
    return old == 0 or is_far(new / old)
