"""The tree of areas, and the names and parents that they have had."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from methods.core.text import fold
from popweb.registry.models.datasets import Dataset
from popweb.registry.models.uploads import Imported

#: The root that is added above several top areas, and its name while the territory has none.
ROOT_CODE, ROOT_NAME = "TOTAL", "Total"


def validate_code(code: str) -> None:
    """A code is part of its area's address, where a path of dots would be rewritten by the browser."""
    if not code.isprintable() or {".", ".."} & set(code.split("/")):
        raise ValidationError(_("A code must be on one line, and cannot be only dots."))


class Area(Imported):
    """A code, with its latest name and parent."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, "areas", verbose_name=_("dataset"))
    code = models.CharField(_("code"), max_length=64, validators=[validate_code])
    name = models.CharField(_("name"), max_length=200)
    parent = models.ForeignKey(
        "self", models.RESTRICT, "children", null=True, blank=True, verbose_name=_("parent")
    )
    #: `fold(name)`. Whatever writes rows in bulk must set it too.
    search_name = models.TextField(editable=False)

    history = HistoricalRecords(excluded_fields=["search_name"], no_db_index=["parent"])

    class Meta:
        verbose_name = _("area")
        verbose_name_plural = _("areas")
        constraints = [
            models.UniqueConstraint(
                fields=["dataset", "code"],
                name="one_area_per_code",
            ),
            models.UniqueConstraint(
                fields=["dataset"],
                condition=models.Q(parent__isnull=True),
                name="one_root_per_dataset",
                violation_error_message=_("This dataset already has a top area. Choose a parent."),
            ),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("id")),
                name="area_not_own_parent",
                violation_error_message=_("An area cannot be inside itself."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_name = fold(self.name)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("area", args=[self.dataset.slug, self.code])

    def clean(self) -> None:
        if self.parent is None:
            return
        if self.dataset_id and self.parent.dataset_id != self.dataset_id:
            raise ValidationError({"parent": _("Choose an area of the same dataset.")})
        if self.pk and self in [*self.parent.ancestors(), self.parent]:
            raise ValidationError({"parent": _("An area cannot be inside itself.")})
        if self.pk and (event := self._event_with([*self.parent.ancestors(), self.parent])):
            message = _("With this parent, “%(change)s” would link an area to one that contains it.")
            raise ValidationError({"parent": message % {"change": event}})

    def _event_with(self, others: list["Area"]) -> models.Model | None:
        """A boundary change between one of `others` and this area, or one inside it."""
        events = self.dataset.events.filter(models.Q(from_area__in=others) | models.Q(to_area__in=others))
        for event in events.exclude(kind="move").select_related("from_area__parent", "to_area__parent"):
            if any(self in [end, *end.ancestors()] for end in (event.from_area, event.to_area)):
                return event
        return None

    def ancestors(self) -> list["Area"]:
        """From the root down to the parent."""
        chain: list[Area] = []
        area = self.parent
        while area is not None and area not in chain:
            chain.insert(0, area)
            area = area.parent
        return chain


class Listing(Imported):
    """How a code was published on a date. Only codes whose name or parent differs between dates have any.

    A name holds until the next listing. An empty name or parent was not given.
    """

    # The unique constraint's index starts with this column.
    area = models.ForeignKey(Area, models.CASCADE, "listings", db_index=False, verbose_name=_("area"))
    date = models.DateField(_("date"))
    name = models.CharField(_("name"), max_length=200, blank=True)
    parent = models.ForeignKey(
        Area, models.RESTRICT, "listed_children", null=True, blank=True, verbose_name=_("parent")
    )
    #: `fold(name)`. Whatever writes rows in bulk must set it too.
    search_name = models.TextField(editable=False)

    history = HistoricalRecords(excluded_fields=["search_name"], no_db_index=["area", "parent"])

    class Meta:
        verbose_name = _("listing")
        verbose_name_plural = _("names and parents by date")
        constraints = [
            models.UniqueConstraint(fields=["area", "date"], name="one_listing_per_date"),
            models.CheckConstraint(
                condition=~models.Q(parent=models.F("area")),
                name="listing_not_own_parent",
                violation_error_message=_("An area cannot be inside itself."),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name or self.area.name} ({self.area.code}), {self.date}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_name = fold(self.name)
        super().save(*args, **kwargs)

    def clean(self) -> None:
        if not self.name and self.parent is None:
            raise ValidationError(_("Give a name, a parent or both."))
        if not self.area_id or self.parent is None:
            return
        if self.parent.dataset_id != self.area.dataset_id:
            raise ValidationError({"parent": _("Choose an area of the same dataset.")})
        if self.area in self.parent.ancestors():
            raise ValidationError({"parent": _("An area cannot be inside itself.")})
