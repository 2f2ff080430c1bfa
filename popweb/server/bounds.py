"""Bounding the heavy work that runs at once. A request takes a place once its cost is known."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from popweb.lib import cost
from popweb.lib.browsers import shows_pages
from popweb.server.fingerprints import program_fingerprint
from popweb.server.places import Busy, Kind, Ticket, TooMany
from popweb.server.proxy import client_of
from popweb.server.sending import finished, holds_a_thread, in_pieces, is_file

#: Costs are in figures written to a file. Working through a count takes about as long as ten of those,
#: and a figure that is only worked out, for a page, a tenth of one.
MEDIUM, LARGE = 100_000, 1_000_000
RETRY_SECONDS = 5


class Work:
    """What one request has said that it costs, and the place that it holds."""

    def __init__(self, request: HttpRequest) -> None:
        self.request, self.ticket, self.has_written = request, Ticket(), False

    def kind_of(self, counts: int, figures: int) -> Kind | None:
        size = max(10 * counts, figures if asks_for_a_file(self.request) else figures // 10)
        return Kind.LARGE if size >= LARGE else Kind.MEDIUM if size >= MEDIUM else None

    def expect(self, counts: int, figures: int) -> None:
        kind = self.kind_of(counts, figures)
        if kind and self.ticket.kind not in (kind, Kind.LARGE) and not self.has_written:
            self.take(kind)

    def take(self, kind: Kind) -> None:
        """A browser is given a page in place of a long wait, unless it would have to send a form again."""
        gets_page = kind is Kind.LARGE and self.request.method == "GET" and shows_pages(self.request)
        self.ticket.take(kind, client_of(self.request), may_wait=not gets_page)

    def note_writes(self, execute: Callable[..., Any], sql: str, *others: Any) -> Any:
        """A request that has begun to save is neither refused nor kept waiting with its locks."""
        self.has_written |= not sql.startswith("SELECT")
        return execute(sql, *others)


def asks_for_a_file(request: HttpRequest) -> bool:
    return request.GET.get("format", "") not in ("", "json")


def work_of(request: HttpRequest) -> Work | None:
    """None for a job, which passes through no middleware."""
    return getattr(request, "work", None)


class BoundsMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response
        # Now, since an upgrade may replace the files under a running server.
        program_fingerprint()

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        work = request.work = Work(request)  # type: ignore[attr-defined]
        with ExitStack() as leaving:
            leaving.callback(work.ticket.give_up)
            try:
                response = self._respond(work)
                if holds_a_thread(request, response):
                    leaving.callback(response.close)
                    work.take(Kind.SENDING)
                    leaving.pop_all()
                    return in_pieces(response, work.ticket.give_up)
            except Busy as busy:
                return refusal(request, busy)
        return response

    def _respond(self, work: Work) -> HttpResponseBase:
        """A file is finished here, so that its place is free before the client has read any of it."""
        is_reading = work.request.method in ("GET", "HEAD")
        with cost.reported_to(work.expect):
            if not is_reading:
                with connection.execute_wrapper(work.note_writes):
                    return self.get_response(work.request)
            response = self.get_response(work.request)
            return finished(work.request, response) if is_file(response) else response

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        return refusal(request, exception) if isinstance(exception, Busy) else None


def refusal(request: HttpRequest, busy: Busy) -> HttpResponse:
    """A page that asks again by itself, or for a program an error in the API's shape."""
    if isinstance(busy, TooMany):
        status, reason = 429, _("Other large requests of yours, or from your network, are still under way.")
    else:
        status, reason = 503, _("The server is busy with other large requests.")
    headers = {"Retry-After": str(RETRY_SECONDS)}
    if shows_pages(request):
        asks_again = request.method == "GET"
        if asks_again:
            headers["Refresh"] = str(RETRY_SECONDS)
        context = {"reason": reason, "asks_again": asks_again, "seconds": RETRY_SECONDS}
        response = HttpResponse(render_to_string("waiting.html", context), status=status, headers=headers)
    else:
        advice = _("Try again in %(seconds)s s.") % {"seconds": RETRY_SECONDS}
        errors = [{"parameter": None, "message": f"{reason} {advice}"}]
        response = JsonResponse({"errors": errors}, status=status, headers=headers)
    add_never_cache_headers(response)
    return response
