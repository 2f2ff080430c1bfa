from typing import Any

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.forms import ModelForm
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from popweb.registry.access import role_in
from popweb.registry.actions import name_top_area
from popweb.registry.admin import history
from popweb.registry.admin.base import DatasetRowAdmin
from popweb.registry.admin.display import list_links
from popweb.registry.admin.members import MemberInline
from popweb.registry.models import Dataset, Membership, Role


@admin.register(Dataset)
class DatasetAdmin(DatasetRowAdmin):
    dataset_path = ""
    role_to_change = Role.OWNER
    list_display = ["name", "slug", "is_public", "related"]
    list_filter = ["is_public"]
    ordering = ["name", "slug"]
    search_fields = ["name", "slug", "description"]
    fields = ["name", "slug", "description", "territory", "levels", "is_public"]
    details = ("related",)
    inlines = [MemberInline]
    # A deleted dataset leaves no rows to link to.
    change_list_template = "admin/change_list.html"

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        """One dataset is deleted at a time, from its own page."""
        return {}

    def has_add_permission(self, request: HttpRequest) -> bool:
        return True

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        return redirect("new-dataset")

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Django takes `_saveasnew` as an addition, which would leave a dataset with no owner."""
        if "_saveasnew" in request.POST:
            return self.add_view(request)
        return super().changeform_view(request, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Dataset, form: ModelForm, change: bool) -> None:
        assert isinstance(request.user, User)
        super().save_model(request, obj, form, change)
        if "territory" in form.changed_data:
            name_top_area(user=request.user, dataset=obj)

    def response_change(self, request: HttpRequest, obj: Dataset) -> HttpResponse:
        if role_in(obj, request.user) is None:
            messages.success(request, _("You are no longer a member of %(name)s.") % {"name": obj.name})
            return redirect("home")
        return super().response_change(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Dataset) -> HttpResponseRedirect:
        """Its page is the dataset's Settings, so it leads back to the dataset."""
        return HttpResponseRedirect(obj.get_absolute_url())

    def history_of(self, row: Dataset) -> list[history.Entry]:
        members = history.changes_of(Membership.history.filter(dataset_id=row.pk), always=["user"])
        return sorted([*members, *super().history_of(row)], key=lambda entry: entry.when, reverse=True)

    @admin.display(description=_("see also"))
    def related(self, dataset: Dataset) -> str:
        return list_links(
            *(
                (model._meta.verbose_name_plural, model, {"dataset": dataset.pk})
                for model in self.opts.app_config.get_models()
                if model is not Dataset and self.admin_site.is_registered(model)
            )
        )
