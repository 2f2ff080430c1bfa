import hashlib

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

#: The first bytes of the kinds of image that both a browser and a workbook can show.
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}


def image_type(content: bytes) -> str:
    """Empty if it cannot be a logo."""
    return next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), "")


class Office(models.Model):
    """There is at most one. `current` gives it."""

    name = models.CharField(
        _("name of the office"),
        max_length=200,
        blank=True,
        help_text=_("It heads every page, and is named in citations and workbooks."),
    )
    #: PNG or JPEG; empty if there is none.
    logo = models.BinaryField(default=b"")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_office")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def current(cls) -> "Office":
        """With no name and no logo, until they are set."""
        office = cls.objects.first() or cls(pk=1)
        office.logo = bytes(office.logo)
        return office

    @property
    def logo_url(self) -> str:
        """It changes with the logo, so a browser may keep the image."""
        digest = hashlib.sha256(self.logo).hexdigest()[:12]
        return reverse("office-logo", query={"v": digest}) if self.logo else ""
