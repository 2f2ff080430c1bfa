"""Second hierarchies over a dataset's areas: health districts, metropolitan areas, a user's own selection."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from popweb.registry.models.areas import ROOT_CODE, Area, Listing, validate_code
from popweb.registry.models.datasets import Dataset
from popweb.registry.models.events import EventKind
from popweb.registry.models.uploads import Imported

G = TypeVar("G", bound=Hashable)


def validate_group_code(code: str) -> None:
    validate_code(code)
    if code == ROOT_CODE:
        raise ValidationError(_("The code TOTAL is kept for the whole territory. Give the group another."))


class Grouping(Imported):
    dataset = models.ForeignKey(Dataset, models.CASCADE, "groupings", verbose_name=_("dataset"))
    name = models.CharField(_("name"), max_length=100)

    history = HistoricalRecords()

    class Meta:
        ordering = ["name"]
        verbose_name = _("grouping")
        verbose_name_plural = _("groupings")
        constraints = [
            models.UniqueConstraint(
                fields=["dataset", "name"],
                name="one_grouping_per_name",
                violation_error_message=_("Another grouping has this name. Choose a different one."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("grouping", args=[self.dataset.slug, self.pk])


class Group(Imported):
    # The unique constraint's index starts with this column.
    grouping = models.ForeignKey(
        Grouping, models.CASCADE, "groups", db_index=False, verbose_name=_("grouping")
    )
    code = models.CharField(_("code"), max_length=64, validators=[validate_group_code])
    name = models.CharField(_("name"), max_length=200)

    history = HistoricalRecords()

    class Meta:
        verbose_name = _("group")
        verbose_name_plural = _("groups")
        constraints = [
            models.UniqueConstraint(
                fields=["grouping", "code"],
                name="one_group_per_code",
                violation_error_message=_("Another group of this grouping has this code. Change one."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"


class GroupArea(Imported):
    """A code that a group lists, of any level. `methods.boundaries.groupings` says which place it means."""

    # The unique constraint's index starts with this column.
    group = models.ForeignKey(Group, models.CASCADE, "listed", db_index=False, verbose_name=_("group"))
    # Deleting an area must not shrink a group unseen.
    area = models.ForeignKey(Area, models.RESTRICT, "in_groups", verbose_name=_("area"))

    history = HistoricalRecords(no_db_index=["area"])

    class Meta:
        verbose_name = _("area of a group")
        verbose_name_plural = _("areas of groups")
        constraints = [models.UniqueConstraint(fields=["group", "area"], name="area_once_in_a_group")]

    def __str__(self) -> str:
        return f"{self.group}: {self.area}"

    def clean(self) -> None:
        if not (self.area_id and self.group_id):
            return
        if self.area.dataset_id != self.group.grouping.dataset_id:
            raise ValidationError({"area": _("Choose an area of the same dataset.")})
        others = GroupArea.objects.exclude(pk=self.pk)
        check_apart(self.group, [self.area], others)


class Overlap(NamedTuple, Generic[G]):
    """The people of `code`, which `group` lists, are also in `other_group`, which lists `other_code`."""

    code: str
    group: G
    other_code: str
    other_group: G

    def __str__(self) -> str:
        if self.code == self.other_code:
            message = _(
                "The area %(code)s cannot be in both “%(group)s” and “%(other_group)s”. "
                "Keep it in one, or put the groups in different groupings."
            )
        else:
            message = _(
                "The area %(code)s, of “%(group)s”, is inside %(other_code)s, of “%(other_group)s”, and "
                "would be counted twice. List the smaller areas instead, or put the groups in different "
                "groupings."
            )
        return message % self._asdict()


def parents_that_held(dataset: Dataset) -> dict[str, str | None]:
    """Each code's parent, less those that moved: a list may rightly part them from the one they have now."""
    listed = Listing.objects.filter(area__dataset=dataset, parent__isnull=False)
    moved = {
        *listed.exclude(parent=models.F("area__parent")).values_list("area__code", flat=True),
        *dataset.events.filter(kind=EventKind.MOVE).values_list("from_area__code", flat=True),
    }
    parents = dataset.areas.values_list("code", "parent__code")
    return {code: parent for code, parent in parents if code not in moved}


def overlaps(listed: Iterable[tuple[G, str]], parents: dict[str, str | None]) -> Iterator[Overlap[G]]:
    """Among the (group, code) pairs of one grouping."""
    group_of: dict[str, G] = {}
    for group, code in listed:
        if group_of.setdefault(code, group) != group:
            yield Overlap(code, group, code, group_of[code])
    for code, group in group_of.items():
        above = parents.get(code)
        while above is not None and above not in group_of:
            above = parents.get(above)
        if above is not None and group_of[above] != group:
            yield Overlap(code, group, above, group_of[above])


def check_apart(group: Group, areas: Iterable[Area], stored: models.QuerySet[GroupArea]) -> None:
    """Refuse areas for a group that would overlap another group of its grouping, among the `stored` rows."""
    others = stored.filter(group__grouping=group.grouping).exclude(group=group.pk)
    listed = [
        (f"{n} ({c})", code) for n, c, code in others.values_list("group__name", "group__code", "area__code")
    ]
    listed += [(str(group), area.code) for area in areas]
    for overlap in overlaps(listed, parents_that_held(group.grouping.dataset)):
        if str(group) in (overlap.group, overlap.other_group):
            raise ValidationError("%(text)s", params={"text": overlap})
