from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.display import list_links
from popweb.registry.admin.filters import AreaFilter, DatasetFilter, GroupFilter, GroupingFilter, OriginFilter
from popweb.registry.models import Group, GroupArea, Grouping


@admin.register(Grouping)
class GroupingAdmin(DatasetRowAdmin):
    list_display = ["name", "dataset", "origin"]
    list_filter = [DatasetFilter, OriginFilter]
    list_prefetch = ("dataset",)
    ordering = ["dataset_id", "name"]
    search_fields = ["name"]
    fields = ["dataset", "name"]
    details = ("origin", "related")

    @admin.display(description=_("see also"))
    def related(self, grouping: Grouping) -> str:
        return list_links((_("Its groups"), Group, {"grouping": grouping.pk}))


@admin.register(Group)
class GroupAdmin(DatasetRowAdmin):
    dataset_path = "grouping__dataset"
    list_display = ["code", "name", "grouping", "origin"]
    list_display_links = ["code", "name"]
    list_filter = [DatasetFilter, GroupingFilter, OriginFilter]
    list_prefetch = ("grouping__dataset",)
    ordering = ["grouping_id", "code"]
    search_fields = ["name", "code"]
    fields = ["grouping", "code", "name"]
    details = ("origin", "related")

    def get_form(
        self, request: HttpRequest, obj: Model | None = None, change: bool = False, **kwargs: Any
    ) -> Any:
        """A group stays in its grouping, since in another its areas might be counted twice."""
        form = super().get_form(request, obj, change, **kwargs)
        if "grouping" in form.base_fields:
            form.base_fields["grouping"].disabled = obj is not None
        return form

    @admin.display(description=_("see also"))
    def related(self, group: Group) -> str:
        return list_links((_("Its areas"), GroupArea, {"group": group.pk}))


@admin.register(GroupArea)
class GroupAreaAdmin(DatasetRowAdmin):
    dataset_path = "group__grouping__dataset"
    list_display = ["area", "group", "grouping", "origin"]
    list_filter = [DatasetFilter, GroupFilter, AreaFilter, OriginFilter]
    label_prefetch = ("area", "group__grouping__dataset")
    ordering = ["group_id", "area_id"]
    search_fields = ["area", "group"]
    search_help_text = _("The name or code of the area or of the group.")
    fields = ["group", "area"]
    autocomplete_fields = ["group", "area"]
    details = ("origin",)

    @admin.display(description=_("grouping"))
    def grouping(self, row: GroupArea) -> str:
        return row.group.grouping.name
