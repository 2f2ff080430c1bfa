"""Sources, their reference dates, and the people counted."""

import datetime as dt

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from popweb.lib.formats import source_label
from popweb.registry.categories import decode_categories
from popweb.registry.models.areas import Area
from popweb.registry.models.datasets import Dataset
from popweb.registry.models.uploads import Imported

DEFAULT_SOURCE = "census"
#: Above any real population, and low enough for sums of counts to be exact as floats.
MAX_POPULATION = 20_000_000_000


class SourceKind(models.TextChoices):
    CENSUS = "census", _("Census")
    REGISTER = "register", _("Population register")
    ESTIMATE = "estimate", _("Official estimate")
    PROJECTION = "projection", _("Official projection")


class Source(models.Model):
    """A named run of figures: the censuses, an official projection, an older release."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, "sources", verbose_name=_("dataset"))
    name = models.CharField(_("name"), max_length=100, default=DEFAULT_SOURCE)
    title = models.CharField(
        _("title"), max_length=200, blank=True, help_text=_("As its publisher gives it, for citations.")
    )
    publisher = models.CharField(_("publisher"), max_length=200, blank=True)
    #: Empty if it has not been stated.
    kind = models.CharField(_("kind"), max_length=12, blank=True, choices=SourceKind)
    description = models.TextField(_("description"), blank=True, help_text=_("It is quoted in workbooks."))

    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]
        verbose_name = _("source")
        verbose_name_plural = _("sources")
        constraints = [models.UniqueConstraint(fields=["dataset", "name"], name="one_source_per_name")]

    def __str__(self) -> str:
        return f"{self.dataset.slug}: {source_label(self.name)}"

    @property
    def holds_counts(self) -> bool:
        """It is taken to, unless its kind says otherwise."""
        return self.kind not in (SourceKind.ESTIMATE, SourceKind.PROJECTION)

    def is_projected_on(self, date: dt.date) -> bool:
        """Whatever its kind, nobody has been counted on a day to come."""
        return self.kind == SourceKind.PROJECTION or date > timezone.localdate()

    @property
    def short_label(self) -> str:
        """A source that was left with the default name may be no census."""
        is_misnamed = self.name == DEFAULT_SOURCE and self.kind not in ("", SourceKind.CENSUS)
        return self.get_kind_display() if is_misnamed else source_label(self.name)

    @property
    def label(self) -> str:
        return self.title or self.short_label

    @property
    def reference(self) -> str:
        """Its publisher, title and kind, as far as they are known."""
        named = ", ".join(filter(None, [self.publisher, self.label]))
        kind = self.get_kind_display().lower()
        return named if kind in named.lower() else f"{named}, {kind}"


class Census(models.Model):
    """One reference date of a source."""

    source = models.ForeignKey(Source, models.CASCADE, "censuses", verbose_name=_("source"))
    date = models.DateField(_("reference date"))

    history = HistoricalRecords()

    class Meta:
        ordering = ["date"]
        verbose_name = _("reference date")
        verbose_name_plural = _("reference dates")
        constraints = [models.UniqueConstraint(fields=["source", "date"], name="one_census_per_date")]

    def __str__(self) -> str:
        return f"{self.source}, {self.date}"


class Count(Imported):
    """People in an area at a census. A figure that is not known has no row: blank is not zero."""

    # The unique constraint's index starts with this column.
    census = models.ForeignKey(
        Census, models.CASCADE, "counts", db_index=False, verbose_name=_("source and date")
    )
    area = models.ForeignKey(Area, models.CASCADE, "counts", verbose_name=_("area"))
    #: As `popweb.registry.categories.encode_categories` writes them; empty for a total.
    categories = models.CharField(_("categories"), max_length=1000, blank=True)
    population = models.PositiveBigIntegerField(
        _("population"), validators=[MaxValueValidator(MAX_POPULATION)]
    )

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = _("count")
        verbose_name_plural = _("counts")
        constraints = [
            models.UniqueConstraint(fields=["census", "area", "categories"], name="one_count_per_cell")
        ]

    def __str__(self) -> str:
        return ", ".join(
            [str(self.area), str(self.census.date), *decode_categories(self.categories).values()]
        )

    def clean(self) -> None:
        if self.area_id and self.census_id and self.area.dataset_id != self.census.source.dataset_id:
            raise ValidationError({"area": _("Choose an area of the same dataset.")})


class Blank(Imported):
    """An area that a census listed with no figure: it was not counted, and still existed."""

    # The unique constraint's index starts with this column.
    census = models.ForeignKey(
        Census, models.CASCADE, "blanks", db_index=False, verbose_name=_("source and date")
    )
    area = models.ForeignKey(Area, models.CASCADE, "blanks", verbose_name=_("area"))

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = _("area not counted")
        verbose_name_plural = _("areas not counted")
        constraints = [models.UniqueConstraint(fields=["census", "area"], name="one_blank_per_area")]

    def __str__(self) -> str:
        return f"{self.area}, {self.census.date}"

    def clean(self) -> None:
        if not (self.area_id and self.census_id):
            return
        if self.area.dataset_id != self.census.source.dataset_id:
            raise ValidationError({"area": _("Choose an area of the same dataset.")})
        if self.census.counts.filter(area=self.area).exists():
            raise ValidationError(
                {"area": _("This area has a count in this census. Delete the count first.")}
            )
