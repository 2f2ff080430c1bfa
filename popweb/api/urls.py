from typing import Any

from django.urls import path, re_path
from django.views.generic import RedirectView

# Importing a call registers it.
from popweb.api import calls, checks, datasets, imports, releases, results, tokens  # noqa: F401

_calls: Any = calls.api.urls
for _route in _calls[0]:
    _route.callback = calls.only("POST" if _route.name == "imports" else "GET", _route.callback)

urlpatterns = [
    path("api/tokens/", tokens.tokens, name="api-tokens"),
    path("api/tokens/<int:pk>/revoke/", tokens.revoke, name="revoke-api-token"),
    path("api/v1/", calls.only("GET", RedirectView.as_view(pattern_name="api:openapi-view"))),
    path("api/v1/", _calls),
    re_path("^api/v1/", calls.only("GET", calls.not_found)),
]
