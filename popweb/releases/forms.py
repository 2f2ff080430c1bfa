import datetime as dt

from django import forms
from django.conf import settings
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from popweb.lib.formats import moment
from popweb.releases.models import Release

_MOST_YEARS = 5


class SaveForm(forms.Form):
    name = forms.CharField(label=_("Name of the release"), max_length=200)
    description = forms.CharField(
        label=_("Description"),
        required=False,
        max_length=5000,
        widget=forms.Textarea({"rows": 2}),
        help_text=_("For its readers: who issues it, and what is new. Neither can be changed later."),
    )
    kind = forms.ChoiceField(choices=Release.Kind.choices, widget=forms.HiddenInput)
    query = forms.CharField(required=False, widget=forms.HiddenInput)
    seen = forms.CharField(widget=forms.HiddenInput)


class PublishForm(forms.Form):
    at = forms.DateTimeField(
        label=_("Make it public at"), required=False, widget=forms.DateTimeInput({"type": "datetime-local"})
    )

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        text = _("Leave it empty to publish now. The time zone is %(zone)s, where it is now %(now)s.")
        self.fields["at"].help_text = text % {"zone": settings.TIME_ZONE, "now": moment(timezone.now())}

    def clean_at(self) -> dt.datetime | None:
        """A mistyped time must not publish at once."""
        at = self.cleaned_data["at"]
        if at and at <= timezone.now():
            raise forms.ValidationError(
                _("That time has passed. Give a later one, or leave it empty to publish now.")
            )
        if at and at.year > timezone.now().year + _MOST_YEARS:
            raise forms.ValidationError(_("That is years away. Check the year."))
        return at


class WithdrawForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=5000,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Readers will see it. Say what was wrong, and which release to use instead."),
    )
