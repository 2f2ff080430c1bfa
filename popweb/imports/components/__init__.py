"""Births, deaths and migration: one row for each area and period."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.by_area import kind_by_area
from popweb.imports.components import plain
from popweb.imports.components.plan import plan_components

COMPONENTS = kind_by_area("components", _("Births, deaths and migration"), plain, plan_components)
