import socket
import threading

from waitress import wasyncore

from popweb.server import embedded, sending
from tests.jobs.site import until


def test_a_client_that_never_reads_holds_no_thread_and_is_cut_off(monkeypatch):
    written = threading.Event()

    def application(environ, start_response):
        start_response("200 OK", [])
        yield from [bytes(2**20)] * 40
        written.set()

    monkeypatch.setattr(embedded, "get_wsgi_application", lambda: application)
    monkeypatch.setattr(sending, "STALLED_SECONDS", 1)
    listener = socket.create_server(("127.0.0.1", 0))
    server = embedded.embedded_server(listener)

    def turn():
        wasyncore.loop(0.01, map=server._map, count=1)

    try:
        with socket.create_connection(listener.getsockname()) as client:
            client.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
            until(lambda: turn() or written.is_set())
            until(lambda: turn() or not server.active_channels, 20)
    finally:
        server.task_dispatcher.shutdown()
        server.close()
