"""Sending a file, so that a client who does not read it holds up nobody else."""

import hashlib
import io
import itertools
import logging
import socket
import ssl
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from typing import IO, Any

from django.conf import settings
from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response, patch_cache_control

from popweb.lib.files import is_disk_full
from popweb.server.places import Busy

#: A connection is closed when its client has not taken a piece in so many seconds.
STALLED_SECONDS = 60
_PIECE = 2**18
#: A larger file is put on the disk, and counts as heavy to send.
_SMALL = 2**20

logger = logging.getLogger(__name__)


def is_file(response: HttpResponseBase) -> bool:
    return response.status_code == 200 and "Content-Disposition" in response


def finished(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    """The file with all its writing done and an `ETag`; or 304 if the client has it."""
    if isinstance(response, FileResponse):
        return response
    patch_cache_control(response, private=True, no_cache=True)
    if isinstance(response, HttpResponse):
        etag = f'"{hashlib.sha256(response.content).hexdigest()}"'
        response.headers.setdefault("ETag", etag)
        return not_modified(request, response["ETag"]) or response
    file = written(response)
    etag = f'"{hashlib.file_digest(file, "sha256").hexdigest()}"'  # type: ignore[arg-type]
    if unchanged := not_modified(request, etag):
        file.close()
        return unchanged
    file.seek(0)
    return file_response(file, {**response.headers, "ETag": etag})


def not_modified(request: HttpRequest, etag: str) -> HttpResponseBase | None:
    if response := get_conditional_response(request, etag):
        response["ETag"] = etag
        patch_cache_control(response, private=True, no_cache=True)
    return response


def written(response: Any) -> IO[bytes]:
    """A response's content, in memory or in a file with no name, which a killed process cannot leave."""
    pieces, start = iter(response), io.BytesIO()
    while start.tell() <= _SMALL:
        if (piece := next(pieces, None)) is None:
            start.seek(0)
            return start
        start.write(piece)
    try:
        with ExitStack() as on_failure:
            # Written in large blocks, since each write lets a busy thread take over.
            file = on_failure.enter_context(tempfile.TemporaryFile(buffering=_SMALL, dir=settings.DATA_DIR))
            file.writelines(itertools.chain([start.getvalue()], pieces))
            file.seek(0)
            on_failure.pop_all()
    except OSError as error:
        if is_disk_full(error):
            raise
        logger.error("A download could not be written in %s: %s", settings.DATA_DIR, error)
        raise Busy from error
    return file


def file_response(file: IO[bytes], headers: dict[str, str]) -> FileResponse:
    """From where the file stands. waitress sends it from its own loop, with no thread."""
    response = FileResponse(file)
    response.block_size = _PIECE
    for name, value in headers.items():
        response[name] = value
    patch_cache_control(response, private=True, no_cache=True)
    return response


def holds_a_thread(request: HttpRequest, response: HttpResponseBase) -> bool:
    """gunicorn's thread stays with a response until the client has taken it."""
    if "gunicorn.socket" not in request.META or request.method != "GET" or response.status_code != 200:
        return False
    if isinstance(response, FileResponse):
        return int(response["Content-Length"]) > _SMALL
    return isinstance(response, HttpResponse) and len(response.content) > _SMALL


def in_pieces(response: HttpResponseBase, at_the_end: Callable[[], None]) -> StreamingHttpResponse:
    """The time limit is on each piece, so reading a byte now and then does not get round it."""
    if isinstance(response, HttpResponse):
        response["Content-Length"] = len(response.content)
    return StreamingHttpResponse(_Pieces(response, at_the_end), headers=response.headers)


class _Pieces:
    """Not a generator, whose ending would not run if it was closed before its first piece."""

    def __init__(self, response: Any, at_the_end: Callable[[], None]) -> None:
        self.response, self.at_the_end = response, at_the_end

    def __iter__(self) -> Iterator[bytes]:
        for part in self.response:
            yield from (part[start : start + _PIECE] for start in range(0, len(part), _PIECE))

    def close(self) -> None:
        self.at_the_end()
        self.response.close()


def time_limit(
    respond: Callable[[HttpRequest], HttpResponseBase],
) -> Callable[[HttpRequest], HttpResponseBase]:
    """gunicorn would wait for ever for a client to read. It clears the limit before the next request."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = respond(request)
        if client := request.META.get("gunicorn.socket"):
            client.settimeout(STALLED_SECONDS)
            if _is_all_that_will_come(request):
                _stop_listening(client)
            if isinstance(response, FileResponse):
                response.block_size = _PIECE
            if isinstance(response, StreamingHttpResponse):
                response.streaming_content = _watched(iter(response), client)
        return response

    return middleware


def _is_all_that_will_come(request: HttpRequest) -> bool:
    usual = "close" if request.META.get("SERVER_PROTOCOL") == "HTTP/1.0" else "keep-alive"
    has_body = request.headers.get("Content-Length", "0") != "0" or "Transfer-Encoding" in request.headers
    return request.headers.get("Connection", usual).lower() == "close" and not has_body


def _watched(pieces: Iterator[bytes], client: socket.socket) -> Iterator[bytes]:
    try:
        yield from pieces
    except GeneratorExit:
        _stop_listening(client)
        raise


def _stop_listening(client: socket.socket) -> None:
    """Otherwise gunicorn waits 2 s for the client to close, and takes no other request meanwhile."""
    # Python's TLS socket would send the rest unencrypted.
    if not isinstance(client, ssl.SSLSocket):
        with suppress(OSError):
            client.shutdown(socket.SHUT_RD)
