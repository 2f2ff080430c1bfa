"""Changes of boundary."""

import datetime as dt
import re

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from simple_history.models import HistoricalRecords

from methods.boundaries.published import exceed_whole
from popweb.lib.text import isolate
from popweb.registry.models.areas import Area
from popweb.registry.models.counts import MAX_POPULATION
from popweb.registry.models.datasets import Dataset
from popweb.registry.models.uploads import Imported


class EventKind(models.TextChoices):
    SEGREGATION = "segregation", _("Segregation")
    MERGER = "merger", _("Merger")
    TRANSFER = "transfer", _("Transfer")
    RECODE = "recode", _("Recode")
    MOVE = "move", _("Move to another parent")


#: The kinds that end the use of the first code, and those that begin the use of the second.
ENDING = (EventKind.MERGER, EventKind.RECODE)
STARTING = (EventKind.SEGREGATION, EventKind.RECODE)


def validate_event_date(text: str) -> None:
    try:
        if not re.fullmatch(r"[0-9]{4}(-[0-9]{2}){0,2}", text):
            raise ValueError(text)
        dt.date.fromisoformat(f"{text}-01-01"[:10])
    except ValueError:
        raise ValidationError(
            _("Write the date as 2002-02-07, 2002-02 or 2002, or leave it empty if it is not known.")
        ) from None


class Event(Imported):
    """People passing from one area to another. A change that involves several areas has a row per pair.

    In a move no people pass: `to_area` is the new parent of `from_area`.
    """

    dataset = models.ForeignKey(Dataset, models.CASCADE, "events", verbose_name=_("dataset"))
    kind = models.CharField(_("kind"), max_length=12, choices=EventKind, default=EventKind.SEGREGATION)
    #: ISO 8601 to the precision that is known; empty when unknown.
    date = models.CharField(
        _("date"),
        max_length=10,
        blank=True,
        validators=[validate_event_date],
        help_text=_("As exactly as it is known: 2002-02-07, 2002-02 or 2002. Empty if unknown."),
    )
    from_area = models.ForeignKey(Area, models.RESTRICT, "events_out", verbose_name=_("from area"))
    to_area = models.ForeignKey(Area, models.RESTRICT, "events_in", verbose_name=_("to area"))
    population = models.PositiveBigIntegerField(
        _("people moved"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MAX_POPULATION)],
        help_text=_("On the day of the change. Leave it empty to have it worked out from the counts."),
    )
    share = models.FloatField(
        _("share moved"),
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
        help_text=_(
            "Instead of the people: the fraction of the first area's people that moved, from 0 to 1."
        ),
    )
    note = models.TextField(
        pgettext_lazy("of an event", "note"), blank=True, help_text=_("The legal act, for example.")
    )
    inferred = models.BooleanField(
        _("inferred"),
        default=False,
        db_default=False,
        help_text=_("The figures that rest on it are flagged. Untick this once a record confirms it."),
    )
    #: A name and not an account, so that it outlives the account and goes with an export.
    accepted_by = models.CharField(_("accepted by"), max_length=150, blank=True, default="", db_default="")
    reason = models.TextField(_("reason"), blank=True, default="", db_default="")

    history = HistoricalRecords(no_db_index=["from_area", "to_area"])

    class Meta:
        verbose_name = _("boundary change")
        verbose_name_plural = _("boundary changes")
        constraints = [
            models.UniqueConstraint(
                fields=["from_area", "to_area", "date"],
                name="one_event_per_pair_and_date",
                violation_error_message=_("A change between these areas is already recorded for this date."),
            ),
            models.CheckConstraint(
                condition=~models.Q(from_area=models.F("to_area")),
                name="event_between_two_areas",
                violation_error_message=_("A change cannot go from an area to itself."),
            ),
            models.CheckConstraint(condition=models.Q(kind__in=EventKind.values), name="known_event_kind"),
            models.CheckConstraint(
                condition=models.Q(share__isnull=True) | models.Q(share__gte=0, share__lte=1),
                name="share_from_0_to_1",
                violation_error_message=_("A share must be from 0 to 1. Write a quarter as 0.25."),
            ),
            models.CheckConstraint(
                condition=~models.Q(kind=EventKind.MOVE.value)
                | models.Q(population__isnull=True, share__isnull=True),
                name="move_is_whole",
                violation_error_message=_(
                    "A move takes the whole area. Leave the people and the share empty."
                ),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {isolate(str(self.from_area))} → {isolate(str(self.to_area))}"

    def clean(self) -> None:
        if not (self.dataset_id and self.from_area_id and self.to_area_id):
            return
        for field in ("from_area", "to_area"):
            if getattr(self, field).dataset_id != self.dataset_id:
                raise ValidationError({field: _("Choose an area of the same dataset.")})
        same_day = self.from_area.events_out.filter(date=self.date).exclude(date="").exclude(pk=self.pk)
        if self.share and exceed_whole([self.share, *(event.share for event in same_day if event.share)]):
            raise ValidationError(
                {"share": _("With this share, those that leave the area on this date pass 1.")}
            )
        if self.kind == EventKind.MOVE:
            if same_day.filter(kind=EventKind.MOVE).exclude(to_area=self.to_area).exists():
                raise ValidationError({"date": _("The area already moves to another parent on this date.")})
            if self.from_area in self.to_area.ancestors():
                raise ValidationError({"to_area": _("An area cannot be inside itself.")})
        elif self.from_area in self.to_area.ancestors() or self.to_area in self.from_area.ancestors():
            raise ValidationError({"to_area": _("A change cannot link an area to one that contains it.")})
