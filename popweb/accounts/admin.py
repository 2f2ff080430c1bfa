"""Users in the admin site: Django's pages, guarding the administrators, the owners and the history."""

from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import SET_NULL
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from popweb.registry.models import Membership, Role

# Membership gives access. Groups, permissions and staff status would only seem to.
admin.site.unregister([Group, User])


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    list_display = ["username", "first_name", "last_name", "email", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser"]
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

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        if obstacles := [reason for user in objs if (reason := _reason_to_keep(user, request))]:
            return [], {}, set(), obstacles
        return super().get_deleted_objects(objs, request)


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
