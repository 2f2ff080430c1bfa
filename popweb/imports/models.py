"""A file between its upload and its confirmation."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from popweb.registry.models import DEFAULT_SOURCE, Dataset


class Draft(models.Model):
    """It becomes an `Upload` when it is confirmed. Only the user who brought it can see it."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, "+")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "+")
    file_name = models.CharField(max_length=255)
    content = models.BinaryField()
    source = models.CharField(max_length=100, default=DEFAULT_SOURCE)
    #: The corrections so far, as `Layout.to_dict` gives them.
    layout = models.JSONField()
    #: The layouts before its latest corrections, the oldest first.
    earlier_layouts = models.JSONField(default=list)
    #: Shared by the files that were uploaded together, which are saved together.
    batch = models.UUIDField(null=True)
    uploaded_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.file_name

    def get_absolute_url(self) -> str:
        return reverse("upload-preview", args=[self.dataset.slug, self.pk])

    def with_its_batch(self) -> "models.QuerySet[Draft]":
        return Draft.objects.filter(**{"batch": self.batch} if self.batch else {"pk": self.pk}).order_by("pk")

    @cached_property
    def has_companions(self) -> bool:
        return self.batch is not None and self.with_its_batch().count() > 1

    @property
    def saving_url(self) -> str:
        """The page from which it is saved."""
        name = "upload-together" if self.has_companions else "upload-preview"
        return reverse(name, args=[self.dataset.slug, self.pk])
