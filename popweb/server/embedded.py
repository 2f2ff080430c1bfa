"""waitress, as `popweb serve` runs it."""

import socket
import sys
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.channel import HTTPChannel
from waitress.server import create_server

from popweb.server import sending
from popweb.server.places import Kind

#: Those that heavy work can never take.
_THREADS_FOR_SMALL_REQUESTS = 8


class _Channel(HTTPChannel):
    def writable(self) -> bool:
        """waitress closes an idle connection when it can next write to it, which may be never."""
        if self.will_close and not self.requests:
            self.handle_close()
            return False
        return super().writable()


def embedded_server(listener: socket.socket) -> Any:
    server = create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=_THREADS_FOR_SMALL_REQUESTS + Kind.MEDIUM.places + Kind.LARGE.places + settings.HEAVY_QUEUE,
        ident="popweb",
        clear_untrusted_proxy_headers=not settings.PROXIES,
        # Otherwise a thread waits for a client that is behind with its reading.
        outbuf_high_watermark=sys.maxsize,
        channel_timeout=sending.STALLED_SECONDS,
        cleanup_interval=1,
    )
    server.channel_class = _Channel
    return server
