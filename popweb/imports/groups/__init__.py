"""Groupings: one row for each area of each group."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.by_area import kind_by_area
from popweb.imports.groups import plain
from popweb.imports.groups.plan import plan_groups

GROUPS = kind_by_area("groups", _("Groupings"), plain, plan_groups)
