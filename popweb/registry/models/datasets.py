"""A territory's workspace and its members."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords


class Role(models.IntegerChoices):
    """Each role can do all that a lower one can."""

    VIEWER = 1, _("Viewer")
    EDITOR = 2, _("Editor")
    OWNER = 3, _("Owner")


class Dataset(models.Model):
    name = models.CharField(_("name"), max_length=200)
    slug = models.SlugField(
        _("short name"),
        max_length=60,
        unique=True,
        help_text=_("Used in addresses and commands: letters without accents, digits and hyphens."),
    )
    description = models.TextField(_("description"), blank=True)
    territory = models.CharField(
        _("territory"),
        max_length=200,
        blank=True,
        help_text=_("Such as Colombia. The top area takes this name, instead of “Total”."),
    )
    levels = models.CharField(
        _("names of the levels"),
        max_length=400,
        blank=True,
        help_text=_("From the largest areas down, with commas between: Department, Municipality."),
    )
    is_public = models.BooleanField(
        _("public"),
        default=False,
        help_text=_("Anyone who can reach this site may read it. Only its members may change it."),
    )

    history = HistoricalRecords()

    class Meta:
        ordering = ["name", "slug"]
        verbose_name = _("dataset")
        verbose_name_plural = _("datasets")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.slug])

    @property
    def territory_name(self) -> str:
        """For a title, where “Total” would say nothing."""
        return self.territory or self.name

    @property
    def level_names(self) -> dict[int, str]:
        """Of the levels that have one. The territory is level 0."""
        names = enumerate(map(str.strip, self.levels.split(",")), 1)
        return {level: capfirst(name) for level, name in names if name}


class Membership(models.Model):
    dataset = models.ForeignKey(Dataset, models.CASCADE, "memberships", verbose_name=_("dataset"))
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "memberships", verbose_name=_("user"))
    role = models.PositiveSmallIntegerField(_("role"), choices=Role, default=Role.VIEWER)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        constraints = [
            models.UniqueConstraint(fields=["dataset", "user"], name="one_role_per_member"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="known_role"),
        ]

    def __str__(self) -> str:
        return f"{self.user} ({self.get_role_display()})"
