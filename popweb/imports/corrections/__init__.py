"""Omission rates and corrected figures: one row for each area and census."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.by_area import kind_by_area
from popweb.imports.corrections import plain
from popweb.imports.corrections.plan import plan_corrections

CORRECTIONS = kind_by_area(
    "corrections", _("Corrections for omission"), plain, plan_corrections, has_source=True
)
