from django import template
from django.forms import BoundField
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from popweb.pages.help.topics import TOPICS

register = template.Library()


@register.simple_tag(takes_context=True)
def help_link(context: template.Context, field: BoundField) -> str:
    """To the help of a field, if its page has any."""
    tab = context.get("tab") or ""
    if tab not in TOPICS or not isinstance(getattr(field, "form", None), TOPICS[tab].form):
        return ""
    return format_html(
        '<a class="help-link" href="{}#{}" target="help"><span class="hidden-label">{}</span></a>',
        reverse("help", args=[tab]),
        field.name,
        _("Help: %(option)s") % {"option": field.label},
    )
