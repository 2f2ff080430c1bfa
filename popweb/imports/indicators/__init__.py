"""Indicators and assumptions: one row for each value."""

from django.utils.translation import gettext_lazy as _

from popweb.imports.by_area import kind_by_area
from popweb.imports.indicators import plain
from popweb.imports.indicators.plan import plan_indicators

INDICATORS = kind_by_area("indicators", _("Indicators and assumptions"), plain, plan_indicators)
