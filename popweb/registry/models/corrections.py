"""What a census missed."""

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from methods.growth.corrections import MAX_OMISSION
from popweb.registry.models.areas import Area
from popweb.registry.models.counts import MAX_POPULATION, Census
from popweb.registry.models.uploads import Imported


class Correction(Imported):
    """An omission rate or a corrected figure for an area and all within it. The counts stay as counted."""

    # The unique constraint's index starts with this column.
    census = models.ForeignKey(
        Census, models.CASCADE, "corrections", db_index=False, verbose_name=_("census")
    )
    area = models.ForeignKey(Area, models.CASCADE, "corrections", verbose_name=_("area"))
    omission_rate = models.FloatField(
        _("omission rate"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-MAX_OMISSION), MaxValueValidator(MAX_OMISSION)],
        help_text=_("The people missed, in per cent of the true population. Negative for an overcount."),
    )
    corrected_population = models.PositiveBigIntegerField(
        _("corrected population"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MAX_POPULATION)],
        help_text=_("The true population, instead of an omission rate."),
    )

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = _("correction")
        verbose_name_plural = _("corrections")
        constraints = [
            models.UniqueConstraint(fields=["census", "area"], name="one_correction_per_count"),
            models.CheckConstraint(
                condition=models.Q(omission_rate__isnull=True, corrected_population__isnull=False)
                | models.Q(omission_rate__isnull=False, corrected_population__isnull=True),
                name="rate_or_figure",
                violation_error_message=_("Give either an omission rate or a corrected population."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.area}, {self.census.date}"

    def clean(self) -> None:
        if not (self.area_id and self.census_id):
            return
        if self.area.dataset_id != self.census.source.dataset_id:
            raise ValidationError({"area": _("Choose an area of the same dataset.")})
        if self.area_id not in areas_counted(self.census):
            raise ValidationError(
                {"area": _("This area has no count in that census, so there is nothing to correct.")}
            )


def areas_counted(census: Census) -> set[int]:
    """Those that have a count, and all that contain them."""
    parents = dict(Area.objects.filter(dataset__sources=census.source_id).values_list("pk", "parent"))
    found, level = set(), set(census.counts.values_list("area", flat=True))
    while level:
        found |= level
        level = {parent for area in level if (parent := parents[area])} - found
    return found
