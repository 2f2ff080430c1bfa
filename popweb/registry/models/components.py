"""Births, deaths and migration."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from simple_history.models import HistoricalRecords

from popweb.lib.formats import day
from popweb.registry.models.areas import Area
from popweb.registry.models.counts import MAX_POPULATION
from popweb.registry.models.uploads import Imported

_AT_MOST = MaxValueValidator(MAX_POPULATION)


def _people(label: Any) -> "models.PositiveBigIntegerField[int | None, int | None]":
    return models.PositiveBigIntegerField(label, null=True, blank=True, validators=[_AT_MOST])


class Component(Imported):
    """What was registered in an area over a period, whatever the source. An empty figure is not zero."""

    FIGURES = ("births", "deaths", "immigrants", "emigrants", "net_migration")

    # The unique constraint's index starts with this column.
    area = models.ForeignKey(
        Area, models.CASCADE, "components", db_index=False, verbose_name=gettext_lazy("area")
    )
    start = models.DateField(gettext_lazy("first day"))
    end = models.DateField(gettext_lazy("last day"), help_text=gettext_lazy("The period includes this day."))
    births = _people(gettext_lazy("births"))
    deaths = _people(gettext_lazy("deaths"))
    immigrants = _people(gettext_lazy("immigrants"))
    emigrants = _people(gettext_lazy("emigrants"))
    net_migration = models.BigIntegerField(
        gettext_lazy("net migration"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-MAX_POPULATION), _AT_MOST],
        help_text=gettext_lazy("Instead of immigrants and emigrants. It may be negative."),
    )

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = gettext_lazy("period of components")
        verbose_name_plural = gettext_lazy("births, deaths and migration")
        constraints = [
            models.UniqueConstraint(fields=["area", "start", "end"], name="one_component_row_per_period"),
            models.CheckConstraint(
                condition=models.Q(start__lte=models.F("end")),
                name="period_starts_before_it_ends",
                violation_error_message=gettext_lazy("The period ends before it starts."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.area}, {self.start} – {self.end}"

    def clean(self) -> None:
        figures = {name: getattr(self, name) for name in self.FIGURES}
        if not components_in(figures):
            raise ValidationError(_("Give births, deaths or migration."))
        if problem := migration_problem(figures):
            raise ValidationError(problem)
        if not (self.area_id and self.start and self.end):
            return
        others = Component.objects.filter(area=self.area_id, start__lte=self.end, end__gte=self.start)
        for other in others.exclude(pk=self.pk).values():
            if components_in(figures) & components_in(other):
                message = _(
                    "This overlaps the period from %(first)s to %(last)s, so some people would be counted "
                    "twice."
                )
                raise ValidationError(message % {"first": day(other["start"]), "last": day(other["end"])})


def components_in(figures: Any) -> set[str]:
    """Which of births, deaths and migration a mapping of a row's figures gives."""
    given = (name for name in Component.FIGURES if figures[name] is not None)
    return {name if name in ("births", "deaths") else "migration" for name in given}


def migration_problem(figures: dict[str, int | None]) -> str:
    immigrants, emigrants, net = figures["immigrants"], figures["emigrants"], figures["net_migration"]
    if (immigrants is None) != (emigrants is None):
        return _("Give both immigrants and emigrants, or neither. Write 0 if there were none.")
    if immigrants is not None and emigrants is not None and net not in (None, immigrants - emigrants):
        return _("Net migration is not immigrants less emigrants. Correct it or leave it empty.")
    return ""
