"""The worker: one thread does the jobs, while the main one reports and watches for a reason to stop."""

import logging
import multiprocessing
import signal
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import InterfaceError, OperationalError, connection
from django_tasks_db.management.commands import db_worker
from django_tasks_db.models import DBTaskResult

from popweb.jobs import board, recovery
from popweb.jobs.models import Job
from popweb.lib.progress import Progress, watch

#: Seconds between looks at the queue, between heartbeats, and for the job in hand to unwind at the end.
_POLL, _BEAT, _GRACE = 0.3, 0.5, 5

logger = logging.getLogger(__name__)


class Worker(db_worker.Worker):
    def __init__(self) -> None:
        super().__init__(
            queue_names=["default"],
            excluded_queue_names=[],
            backend_name="default",
            worker_id=uuid.uuid4().hex,
            interval=0,
            batch=True,
            max_tasks=1,
            startup_delay=False,
        )
        self.in_hand = ("", Progress())
        self.is_cut_off = False

    def serve(self) -> None:
        """Until SIGTERM or Ctrl+C, or the end of the server that started it."""
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        server = multiprocessing.parent_process()
        jobs = threading.Thread(target=self._keep_working, daemon=True)
        self.report()
        jobs.start()
        with suppress(KeyboardInterrupt):
            while jobs.is_alive() and (server is None or server.is_alive()):
                time.sleep(_BEAT)
                with self._outlasting_the_database():
                    self.report()
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, signal.SIG_IGN)
        self.running, self.in_hand[1].cancelled = False, True
        jobs.join(_GRACE)
        connection.close()
        with self._outlasting_the_database():
            board.sign_off(self.worker_id)

    def report(self) -> None:
        task, progress = self.in_hand
        board.beat(self.worker_id, board.Beat(socket.gethostname(), task, progress.label, progress.fraction))
        if task and not Job.objects.filter(task=task).exclude(pk__in=board.cancelled()).exists():
            progress.cancelled = True

    def work(self) -> None:
        """The next job, if there is one."""
        recovery.recover(self.worker_id)
        # Looking first takes no write lock.
        if DBTaskResult.objects.ready().exists():
            self.run()

    def run_task(self, db_task_result: DBTaskResult) -> None:
        self.in_hand = (str(db_task_result.pk), Progress())
        try:
            with watch(self.in_hand[1]):
                super().run_task(db_task_result)
        finally:
            self.in_hand = ("", Progress())

    def _keep_working(self) -> None:
        next_sweep = 0.0
        while self.running:
            with self._outlasting_the_database():
                if time.monotonic() > next_sweep:
                    recovery.expire()
                    next_sweep = time.monotonic() + 60
                self.work()
            time.sleep(_POLL)

    @contextmanager
    def _outlasting_the_database(self) -> Iterator[None]:
        try:
            yield
        except (OperationalError, InterfaceError, board.Unreachable) as error:
            if not self.is_cut_off:
                logger.warning("Waiting for the database: %s", error)
            self.is_cut_off = True
            connection.close()
        else:
            self.is_cut_off = False
