import socket

import pytest
from django.test import Client

from popweb.jobs import board
from popweb.jobs.worker import Worker
from popweb.pages import job_sizes
from tests.helpers import SEGREGATION, upload


@pytest.fixture
def worker(transactional_db, settings, tmp_path, monkeypatch):
    """One that has just reported, and does a job when told to. All work counts as large."""
    settings.DATA_DIR = tmp_path
    for name in ("IMPORT_BYTES", "WORKBOOK_FIGURES", "BACKTEST_COUNTS"):
        monkeypatch.setattr(job_sizes, name, 1)
    worker = Worker()
    board.beat(worker.worker_id, board.Beat(socket.gethostname()))
    return worker


@pytest.fixture
def browser(worker, dataset, editor):
    upload(dataset, *SEGREGATION)
    client = Client(enforce_csrf_checks=True, headers={"Accept": "text/html,*/*;q=0.8"})
    client.force_login(editor)
    return client
