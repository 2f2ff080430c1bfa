"""The sections of a dataset, and the pages of each."""

from typing import NamedTuple

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from popweb.registry.access import Visitor, role_in
from popweb.registry.models import Dataset, Role

register = template.Library()


class Link(NamedTuple):
    label: str
    url: str
    is_current: bool = False
    #: Results come first, and then the data they are made from.
    starts_data: bool = False


def _sections(role: int) -> dict[str, dict[str, str]]:
    """Each section's routes, with their labels where it has several."""
    return {
        _("Overview"): {"dataset": ""},
        _("Explorer"): {
            "series": _("Explorer"),
            "pyramid": _("Pyramid"),
            "compare-methods": _("Compare methods"),
        },
        _("Surveys"): {"control-totals": _("Control totals"), "calibrate": _("Calibrate weights")},
        _("Projections"): {"project": _("Projection"), "backtest": _("Backtest")},
        _("Growth"): {"rates": _("Growth rates"), "balance": _("Balancing equation")},
        _("Releases"): {"releases": ""},
        _("Areas"): {
            "areas": _("Areas"),
            "events": _("Boundary changes"),
            "crosswalk": _("Crosswalk"),
            "groupings": _("Groupings"),
            "map": _("Map"),
        },
        _("Needs attention"): {"attention": _("Findings"), "workbench": _("Workbench")},
        **({_("Upload"): {"upload": ""}} if role >= Role.EDITOR else {}),
    }


@register.simple_tag
def navigation(dataset: Dataset, user: Visitor, tab: str) -> dict[str, list[Link]]:
    role = role_in(dataset, user) or 0
    sections, pages = [], []
    for label, routes in _sections(role).items():
        links = [
            Link(text, reverse(route, args=[dataset.slug]), route == tab) for route, text in routes.items()
        ]
        sections.append(Link(label, links[0].url, tab in routes, "areas" in routes))
        if tab in routes and len(links) > 1:
            pages = links
    if role >= Role.OWNER:
        sections.append(Link(_("Settings"), reverse("admin:registry_dataset_change", args=[dataset.pk])))
    return {"sections": sections, "pages": pages}
