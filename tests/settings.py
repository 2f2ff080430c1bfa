"""The real settings, on a throwaway data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["POPWEB_DATA_DIR"] = tempfile.mkdtemp(prefix="popweb-tests-")
os.environ.pop("DATABASE_URL", None)
atexit.register(shutil.rmtree, os.environ["POPWEB_DATA_DIR"], ignore_errors=True)

from popweb.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Each test client would otherwise list every static file at its first request.
WHITENOISE_AUTOREFRESH = True
