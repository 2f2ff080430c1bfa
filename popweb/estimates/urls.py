from django.urls import path

from popweb.registry.views import home

urlpatterns = [
    path("datasets/<slug:slug>/", lambda request, slug: home(request), name="dataset"),
    *(
        path(f"datasets/<slug:slug>/{name}/", lambda request, slug: home(request), name=name)
        for name in ("series", "areas", "events", "attention")
    ),
    path("datasets/<slug:slug>/areas/<path:code>/", lambda request, slug, code: home(request), name="area"),
]
