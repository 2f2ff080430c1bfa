"""Figures that projections read besides counts: assumptions, dwellings, employment, land area."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from methods.projection.detailed.indicators import CLASS, LONGEST_NAME, indicator_name, problem_with
from popweb.lib.formats import category_label, indicator_label, number
from popweb.registry.models.areas import Area
from popweb.registry.models.uploads import Imported


class Indicator(Imported):
    """One value for an area on a date, whatever the source."""

    #: What tells a value from the others of its area.
    KEY = ("name", "date", "sex", "age_group")

    # The unique constraint's index starts with this column.
    area = models.ForeignKey(Area, models.CASCADE, "indicators", db_index=False, verbose_name=_("area"))
    name = models.CharField(
        _("indicator"),
        max_length=LONGEST_NAME,
        help_text=_("The page of projections lists the names that each method reads."),
    )
    date = models.DateField(_("date"))
    sex = models.CharField(
        _("sex"), max_length=6, blank=True, choices=[("male", _("Men")), ("female", _("Women"))]
    )
    age_group = models.CharField(_("age group"), max_length=7, blank=True)
    value = models.FloatField(_("value"), null=True, blank=True)
    label = models.CharField(
        _("class"), max_length=LONGEST_NAME, blank=True, help_text=_("Instead of a value, for “class”.")
    )

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = _("indicator")
        verbose_name_plural = _("indicators")
        constraints = [
            models.UniqueConstraint(
                fields=["area", "name", "date", "sex", "age_group"], name="one_value_per_indicator"
            ),
            models.CheckConstraint(
                condition=(models.Q(name=CLASS, value__isnull=True) & ~models.Q(label=""))
                | (models.Q(value__isnull=False, label="") & ~models.Q(name=CLASS)),
                name="value_or_class",
                violation_error_message=_("Give a class for “class”, and a value for any other indicator."),
            ),
        ]

    def __str__(self) -> str:
        parts = (self.area, indicator_label(self.name), self.date, category_label(self.sex), self.age_group)
        return ", ".join(map(str, filter(None, parts)))

    def clean(self) -> None:
        self.name = indicator_name(self.name)[:LONGEST_NAME]
        if not self.name:
            raise ValidationError({"name": _("Name the indicator with letters or digits.")})
        if problem := problem_with(self.name, self.sex, self.age_group, self.value, gettext, number):
            raise ValidationError(dict([problem]))
