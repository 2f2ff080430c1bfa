"""The plain layout of groupings: its headers, its template and its export."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from methods.core.text import terms
from popweb.imports.by_area import AREA_ROLES, role_of
from popweb.registry.models import Dataset, GroupArea
from popweb.tabular.vocabulary import POPULATION, mentions

ROLES = {
    **AREA_ROLES,
    "grouping": gettext_lazy("Grouping"),
    "group_code": gettext_lazy("Code of the group"),
    "group_name": gettext_lazy("Name of the group"),
}
HEADERS = {
    "grouping": terms("grouping, agrupación, agrupamiento, agrupamento"),
    "group_code": terms("group code, código de grupo, cod grupo"),
    "group_name": terms("group name, nombre de grupo, nome do grupo, group, grupo"),
}


def is_plain_header(texts: list[str]) -> bool:
    """A table of counts may also say which group each area is in."""
    roles = {role_of(text, HEADERS) for text in texts}
    has_counts = any(mentions(text, POPULATION) for text in texts)
    return "grouping" in roles and bool(roles & {"group_code", "group_name"}) and not has_counts


def template() -> list[tuple[str, str]]:
    return [
        (
            pgettext("header", "grouping"),
            _("The name of the whole set of groups, such as “health districts”. A file may have several."),
        ),
        (pgettext("header", "group_code"), _("The code that the group will have in results.")),
        (pgettext("header", "group_name"), _("The name that the group will have in results.")),
        (
            pgettext("header", "code"),
            _("The code of one of its areas, of any level. An area is in at most one group of a grouping."),
        ),
    ]


def export(dataset: Dataset, source: str) -> Iterator[Sequence[Any]]:
    """Groupings belong to the dataset, whatever the source."""
    yield ["grouping", "group_code", "group_name", "code"]
    rows = GroupArea.objects.filter(group__grouping__dataset=dataset)
    yield from sorted(rows.values_list("group__grouping__name", "group__code", "group__name", "area__code"))
