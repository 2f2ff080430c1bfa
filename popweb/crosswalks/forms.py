"""From a page's address or a command's flags to a request for a crosswalk."""

from django.utils.translation import gettext_lazy as _

from popweb.crosswalks.answer import CrosswalkRequest
from popweb.series.fields import DayField
from popweb.series.forms import WhereForm


class CrosswalkForm(WhereForm):
    # "from" is a Python keyword.
    vars()["from"] = DayField(label=_("From the areas of"), help_text=_("The date of your figures."))
    to = DayField(label=_("To the areas of"), help_text=_("It may be the earlier date."))

    folded = ("source", "day_count")
    no_level = _("The smallest areas")

    def request(self) -> CrosswalkRequest:
        data = self.cleaned_data
        return CrosswalkRequest(self.where(), data["from"], data["to"], data["day_count"])
