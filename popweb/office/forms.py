from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from popweb.office.models import Office, image_type
from popweb.registry import conflicts

_MOST_BYTES = 500_000


class OfficeForm(conflicts.CheckedForm, forms.ModelForm):
    new_logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
        help_text=_("A PNG or JPEG image of up to 500 kB, which reads well on white."),
    )
    no_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = Office
        fields = ["name"]

    def __init__(self, office: Office, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files, instance=office)
        if not office.logo:
            del self.fields["no_logo"]
        self.edits(
            {
                "name": conflicts.value(_("name of the office"), office.name),
                "logo": conflicts.value(_("Logo"), office.logo_url),
            }
        )

    def clean_new_logo(self) -> bytes:
        file = self.cleaned_data["new_logo"]
        content = file.read(_MOST_BYTES + 1) if file else b""
        if file and (len(content) > _MOST_BYTES or not image_type(content)):
            message = _("%(file)s is not a PNG or JPEG image of up to 500 kB. Save it as one.")
            raise forms.ValidationError("%(text)s", params={"text": message % {"file": file.name}})
        return content

    def save(self, commit: bool = True) -> Office:
        if self.cleaned_data["new_logo"] or self.cleaned_data.get("no_logo"):
            self.instance.logo = self.cleaned_data["new_logo"]
        return super().save(commit)
