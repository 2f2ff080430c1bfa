"""Settings under which every import is large, and can be held between its last write and its commit."""

import multiprocessing
import os
import sys
import time

from django.db.backends.signals import connection_created
from django.db.models.signals import post_save
from django.dispatch import receiver

from popweb.settings import *  # noqa: F403
from popweb.settings import DATA_DIR

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@receiver(connection_created)
def _shrink(**_details):
    from popweb.jobs import board
    from popweb.pages import job_sizes

    job_sizes.IMPORT_BYTES = job_sizes.WORKBOOK_FIGURES = 1
    if multiprocessing.parent_process() or "worker" in sys.argv:
        board.SILENCE = 3


@receiver(post_save, sender="registry.Upload")
def _hold(created, **_details):
    if not created and (DATA_DIR / "hold").exists():
        (DATA_DIR / f"held-{os.getpid()}").touch()
        while (DATA_DIR / "hold").exists():
            time.sleep(0.05)
