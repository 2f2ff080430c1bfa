"""Telling a person from a program."""

from django.http import HttpRequest


def shows_pages(request: HttpRequest) -> bool:
    """A browser going to an address, and not a script or “Save link as”."""
    destination = request.headers.get("Sec-Fetch-Dest", "document")
    return "text/html" in request.headers.get("Accept", "") and destination == "document"
