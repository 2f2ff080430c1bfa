"""The real settings, on a throwaway data folder. `POPWEB_TEST_DATABASE_URL` runs the tests on PostgreSQL."""

import atexit
import os
import runpy
import shutil
import sys
import tempfile
from pathlib import Path

# The tests start many processes. They share their compiled modules, and start as this one does.
_startup = Path(__file__).with_name("startup")
sys.dont_write_bytecode = False
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(_startup)]))
runpy.run_path(str(_startup / "sitecustomize.py"))

os.environ["POPWEB_DATA_DIR"] = tempfile.mkdtemp(prefix="popweb-tests-")
os.environ["DATABASE_URL"] = os.environ.get("POPWEB_TEST_DATABASE_URL", "")
atexit.register(shutil.rmtree, os.environ["POPWEB_DATA_DIR"], ignore_errors=True)

from popweb.settings import *  # noqa: E402, F403

# Commands that a test starts must not find the server's own database.
del os.environ["DATABASE_URL"]

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Each test client would otherwise list every static file at its first request.
WHITENOISE_AUTOREFRESH = True
