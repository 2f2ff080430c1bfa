import ipaddress
import signal
import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from popweb.accounts.setup import needs_administrator, setup_path
from popweb.demo.datasets import load_demo
from popweb.jobs.companion import companion_worker
from popweb.lib.errors import Refusal
from popweb.management.base import PopwebCommand
from popweb.server.embedded import embedded_server


class Command(PopwebCommand):
    help = "Run the web application, with a worker for its background jobs."
    shows_progress = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="add the public demo datasets")
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: %(default)s)")
        parser.add_argument(
            "--port", type=int, default=8000, help="0 takes a free one (default: %(default)s)"
        )

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        listener = _listen(host, port)
        if demo:
            load_demo()
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        name = f"[{name}]" if ":" in name else name
        settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, name]
        settings.DEBUG = False
        server = embedded_server(listener)

        address, bound_port = listener.getsockname()[:2]
        site = f"http://{name}:{bound_port}"
        message = _("popweb is at %(site)s/ (Ctrl+C stops it). Its data is in %(folder)s")
        self.stdout.write(message % {"site": site, "folder": settings.DATA_DIR})
        if needs_administrator():
            message = _("To create the first administrator, open %(address)s")
            self.stdout.write(message % {"address": f"{site}{setup_path()}"})
        if not ipaddress.ip_address(address).is_loopback:
            self.tell(_("Other machines can reach this server, and its traffic is not encrypted."))
        self.stdout.flush()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with companion_worker():
            server.run()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        message = _("Cannot listen on %(host)s port %(port)s: %(error)s. Try another --port or --host.")
        raise Refusal(message % {"host": host, "port": port, "error": error}) from None
