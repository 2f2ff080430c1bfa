"""The admin site, open to dataset members as well as staff. Each model's admin limits what they see."""

from typing import Any

from django.contrib import admin
from django.contrib.admin import apps
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, reverse
from django.utils.translation import gettext_lazy as _


class AdminSite(admin.AdminSite):
    site_header = _("popweb administration")
    site_title = "popweb"
    index_title = _("Administration")

    def has_permission(self, request: HttpRequest) -> bool:
        user = request.user
        if not user.is_authenticated:
            return False
        return user.is_active and (user.is_staff or user.is_superuser or user.memberships.exists())

    def get_urls(self) -> list[URLPattern | URLResolver]:
        """Django's "view on site" redirect gives anyone the address of any row, so it is left out."""
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> TemplateResponse:
        from popweb.registry.admin.scope import datasets_in_view

        return super().index(request, {"datasets": datasets_in_view(request)})

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """Send visitors to the one sign-in page."""
        from django.contrib.auth.views import redirect_to_login

        if self.has_permission(request):
            return redirect("admin:index")
        if request.user.is_authenticated:
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next", reverse("admin:index")))


class AdminConfig(apps.AdminConfig):
    default_site = "popweb.server.admin_site.AdminSite"
