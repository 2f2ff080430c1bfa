"""Users in the admin site: Django's pages, guarding the administrators, the owners and the history."""

from contextlib import nullcontext
from typing import Any

from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import SET_NULL, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from popweb.registry import conflicts
from popweb.registry.admin.checked import CheckedAdmin
from popweb.registry.admin.deleting import selection_in
from popweb.registry.admin.scope import as_key
from popweb.registry.models import Membership, Role

# Membership gives access. Groups, permissions and staff status would only seem to.
admin.site.unregister([Group, User])


@admin.register(User)
class UserAdmin(CheckedAdmin, auth_admin.UserAdmin):
    list_display = ["username", "first_name", "last_name", "email", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser"]
    actions = ["delete_selected"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (
            None,
            {
                "fields": ["is_active", "is_superuser", "last_login", "date_joined"],
                "description": gettext_lazy(
                    "A superuser manages the users and owns every dataset. "
                    "To give anyone else access to a dataset, add them to its members."
                ),
            },
        ),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: User | None = None) -> Any:
        """Nobody demotes themselves, so an administrator remains and the set-up address stays closed."""
        of_self = ["is_active", "is_superuser"] if obj == request.user else []
        return ["last_login", "date_joined", *of_self]

    def version(self, request: HttpRequest, row: Any) -> conflicts.Version:
        """Not the password: the form cannot change it, and a version is sent to the browser."""
        return {name: value for name, value in super().version(request, row).items() if name != "password"}

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        if not self.has_delete_permission(request):
            raise PermissionDenied
        users = User.objects.filter(pk=as_key(object_id))
        if not users.exists():
            raise Http404
        return self.delete_selected(request, users)

    @admin.action(description=gettext_lazy("Delete the selected rows"), permissions=["delete"])
    def delete_selected(self, request: HttpRequest, queryset: QuerySet[User]) -> HttpResponse:
        is_confirmed = bool(request.POST.get("post"))
        with transaction.atomic() if is_confirmed else nullcontext():
            if is_confirmed:
                self.lock(request, queryset)
            users = list(queryset.all())
            stored = {
                f"{user.pk} {name}": value._replace(label=f"{user}: {value.label}")
                for user in users
                for name, value in self.version(request, user).items()
            }
            check = conflicts.Check(stored, request.POST if is_confirmed else None)
            obstacles = [reason for user in users if (reason := _reason_to_keep(user, request))]
            if is_confirmed and not check.is_stale and not obstacles:
                self.log_deletions(request, queryset)
                queryset.delete()
                messages.success(request, _("The deletion is done."))
                return redirect("admin:auth_user_changelist")
        context = self.admin_site.each_context(request) | {"title": _("Delete"), "opts": self.opts}
        context |= {
            "users": users,
            "obstacles": obstacles,
            "check": check,
            "selection": selection_in(request),
        }
        return TemplateResponse(request, "admin/registry/delete_users.html", context)


def _reason_to_keep(user: User, request: HttpRequest) -> str:
    # These say who changed, imported or published something, and deleting the user would blank them.
    relations: Any = User._meta.get_fields(include_hidden=True)
    signatures = [link.field for link in relations if getattr(link, "on_delete", None) is SET_NULL]
    if user == request.user:
        reason = _("%(name)s is your own account.")
    elif Membership.objects.filter(user=user, role=Role.OWNER).exists():
        reason = _("%(name)s owns a dataset. Remove them from its members first.")
    elif any(key.model._base_manager.filter(**{key.name: user}).exists() for key in signatures):
        reason = _("%(name)s appears in the history of the data. Make the account inactive instead.")
    else:
        return ""
    return reason % {"name": user.username}
