"""The client's address and scheme, for requests that come through a proxy."""

import ipaddress
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponse


def forwarded(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Sign-in throttling and the API's limit both read `REMOTE_ADDR`, so it is put right here, once."""

    def middleware(request: HttpRequest) -> HttpResponse:
        scheme = "https" if settings.HTTPS_URL else request.scheme
        if settings.PROXIES > 0:
            # Each proxy adds the address it heard from. Whatever stands before those, the client wrote.
            with suppress(IndexError, ValueError):
                heard = request.headers.get("X-Forwarded-For", "").split(",")[-settings.PROXIES]
                request.META["REMOTE_ADDR"] = _without_port(heard.strip())
            if (said := request.headers.get("X-Forwarded-Proto")) in ("http", "https"):
                scheme = said
        request.META["wsgi.url_scheme"] = scheme
        return respond(request)

    return middleware


def _without_port(address: str) -> str:
    """IIS, among others, writes 192.0.2.1:50123 or [2001:db8::1]:50123."""
    if "]:" in address or address.count(":") == 1:
        address = address.rpartition(":")[0]
    return str(ipaddress.ip_address(address.strip("[]")))


def client_of(request: HttpRequest) -> str:
    """The user, or else the client's address, as `forwarded` left it."""
    if request.user.is_authenticated:
        return f"user {request.user.pk}"
    try:
        address = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return "unknown"
    if isinstance(address, ipaddress.IPv6Address):
        # One subscriber has a whole /64.
        return str(address.ipv4_mapped or ipaddress.IPv6Network((int(address), 64), strict=False))
    return str(address)
