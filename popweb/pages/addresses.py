"""From what a form sends to an address that means the same in every language, and can be passed on."""

import re
from difflib import get_close_matches

from django.forms import Form
from django.http import HttpRequest, HttpResponseRedirect, QueryDict
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from popweb.lib.errors import Refusal
from popweb.series.fields import SpanField, with_chosen_dates

#: Mailing and analytics tools add these to links, and `utm_source` is very like `source`.
_CAMPAIGN_TAGS = ("utm_", "mtm_", "pk_")
_YEARS = re.compile(r"(?:[^\W\d]+ +)?([0-9]{4}) *(?:[-–/]|[^\W\d]+) *([0-9]{4})")
_DAY_FIRST = re.compile(r"([0-9]{1,2})[/.-]([0-9]{1,2})[/.-]([0-9]{4})")


def to_plain_address(request: HttpRequest, form: Form) -> HttpResponseRedirect | None:
    """None if the address is plain already."""
    query = with_chosen_dates(request.GET, form.fields)
    # A button sends one parameter, and a download or a shortcut sets several.
    for changes in query.pop("set", []):
        for name, values in QueryDict(changes).lists():
            query.setlist(name, values)
    spans = [name for name, field in form.fields.items() if isinstance(field, SpanField)]
    for name in spans:
        text = query.get(name, "").strip()
        if years := _YEARS.fullmatch(text):
            query["from"], query["to"] = years.groups()
        elif day := _written_day(text):
            query[name] = day
    is_plain = request.method != "GET" or query == request.GET
    return None if is_plain else HttpResponseRedirect(f"{request.path}?{query.urlencode()}")


def _written_day(text: str) -> str:
    """30/06/2005 as 2005-06-30. In English the month may come first, so 03/04/2005 is not guessed at."""
    if found := _DAY_FIRST.fullmatch(text):
        day, month, year = map(int, found.groups())
        if get_language() != "en" or day > 12 or day == month:
            return f"{year:04}-{month:02}-{day:02}" if month <= 12 else ""
    return ""


def refuse_misspellings(request: HttpRequest, form: Form) -> None:
    """Such an option would take its default unseen. Parameters that are like none are other people's."""
    known = [*form.fields, "format", "formulas", "publication", "long_sheet", "by_area", "page"]
    for given in (name for name in request.GET if not name.startswith(_CAMPAIGN_TAGS)):
        if given not in known and (meant := get_close_matches(given.lower(), known, 1, 0.75)):
            message = _("The address has “%(given)s”, which is not an option here. Write “%(meant)s”.")
            raise Refusal(message % {"given": given, "meant": meant[0]})
