"""The request for a source's findings or suggestions."""

from django.utils.translation import gettext_lazy as _

from popweb.series.fields import SourceField
from popweb.series.forms import RequestForm


class SourceForm(RequestForm):
    source = SourceField(label=_("Source"))
