"""The answer to a request that failed, in a view or in any middleware."""

import sys

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.views import defaults

from popweb.lib.files import is_disk_full


def server_error(request: HttpRequest) -> HttpResponse:
    if is_disk_full(sys.exception()):
        return HttpResponse(render_to_string("disk_full.html"), status=507)
    return defaults.server_error(request)
