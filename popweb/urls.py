from django.contrib import admin
from django.urls import include, path
from django.views.i18n import set_language

from popweb.server.errors import server_error
from popweb.server.health import health

handler500 = server_error

admin.autodiscover()

urlpatterns = [
    path("", include("popweb.accounts.urls")),
    path("", include("popweb.registry.urls")),
    path("", include("popweb.office.urls")),
    path("", include("popweb.pages.imports.urls")),
    path("", include("popweb.pages.urls")),
    path("", include("popweb.pages.help.urls")),
    path("", include("popweb.releases.urls")),
    path("", include("popweb.api.urls")),
    path("", include("popweb.pages.maps.urls")),
    path("", include("popweb.jobs.urls")),
    path("health/", health, name="health"),
    path("language/", set_language, name="set-language"),
    path("admin/", admin.site.urls),
]
