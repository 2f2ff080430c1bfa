"""The answer to a request that failed, in a view or in any middleware."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from popweb.lib.files import is_disk_full


def server_error(request: HttpRequest) -> HttpResponse:
    if not is_disk_full(sys.exception()):
        return defaults.server_error(request)
    if request.path_info.startswith("/api/"):
        errors = [{"parameter": None, "message": _("The server's disk is full")}]
        return JsonResponse({"errors": errors}, status=507)
    return HttpResponse(render_to_string("disk_full.html"), status=507)
