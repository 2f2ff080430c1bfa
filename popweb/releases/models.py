"""A frozen result. Its rows are written once; publishing and withdrawing only add rows beside them."""

import secrets
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from popweb.registry.models import Dataset


def new_key() -> str:
    """Without the characters that are confused when an address is copied from print."""
    return "".join(secrets.choice("23456789abcdefghjkmnpqrstuvwxyz") for _place in range(10))


class WrittenOnce(models.Model):
    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        super().save(*args, **kwargs | {"force_insert": True})


class Signed(WrittenOnce):
    at = models.DateTimeField(auto_now_add=True)
    by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, "+", null=True)

    class Meta:
        abstract = True


class Release(Signed):
    class Kind(models.TextChoices):
        """Each is the route of the page that makes it."""

        SERIES = "series", _("Series")
        CONTROL_TOTALS = "control-totals", _("Control totals")
        PROJECTION = "project", _("Projection")

    #: Its permanent address.
    key = models.SlugField(unique=True, default=new_key)
    dataset = models.ForeignKey(Dataset, models.CASCADE, "releases")
    #: As it was when the release was saved. The public sees this, and never the dataset itself.
    dataset_name = models.CharField(max_length=200)
    name = models.CharField(_("name"), max_length=200)
    description = models.TextField(_("description"), blank=True)
    kind = models.CharField(max_length=20, choices=Kind)
    program_version = models.CharField(max_length=40)
    checksum = models.CharField(max_length=64)

    class Meta:
        ordering = ["-pk"]
        verbose_name_plural = _("Releases")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("release", args=[self.key])

    @property
    def status(self) -> str:
        if hasattr(self, "withdrawal"):
            return "withdrawn"
        if not hasattr(self, "publication"):
            return "draft"
        return "published" if self.publication.at <= timezone.now() else "scheduled"

    @property
    def is_public(self) -> bool:
        return self.status in ("published", "withdrawn")


class Publication(Signed):
    """It protects its release from deletion, and so the release's dataset too."""

    #: When the release becomes public. Until then this row may be deleted, which leaves a draft.
    at = models.DateTimeField(default=timezone.now)
    release = models.OneToOneField(Release, models.PROTECT, related_name="publication")

    class Meta:
        verbose_name_plural = _("published releases, which are permanent")

    def __str__(self) -> str:
        return str(self.release)


class Withdrawal(Signed):
    release = models.OneToOneField(Release, models.CASCADE, related_name="withdrawal")
    reason = models.TextField(_("reason"))

    def __str__(self) -> str:
        return self.reason


class Part(WrittenOnce):
    """A piece of a release, in the format that docs/reference/stored-formats.md describes."""

    release = models.ForeignKey(Release, models.CASCADE, "parts")
    name = models.CharField(max_length=40)
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["release", "name"], name="one_part_per_name")]

    def __str__(self) -> str:
        return self.name


class Place(WrittenOnce):
    """An area of a release, for the look-up page to search."""

    release = models.ForeignKey(Release, models.CASCADE, "places")
    code = models.TextField()
    name = models.TextField()
    level = models.PositiveSmallIntegerField()
    #: The name of the area above, which tells namesakes apart.
    within = models.TextField()
    #: The name, the code, `within` and any other codes and names, folded and with bars between.
    search_name = models.TextField()

    def __str__(self) -> str:
        return self.name
