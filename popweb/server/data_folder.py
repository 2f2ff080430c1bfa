"""The folder that holds an installation's state, and the secret key kept in it."""

import os
import secrets
from pathlib import Path

from filelock import FileLock
from platformdirs import user_data_path

from popweb.lib.files import is_disk_full, replacing


def data_folder() -> Path:
    """`POPWEB_DATA_DIR` or the user's data folder, created readable by its owner alone."""
    named = os.environ.get("POPWEB_DATA_DIR")
    folder = Path(named).expanduser().resolve() if named else user_data_path("popweb", appauthor=False)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(
            f"Cannot use {folder} as the data folder ({error.strerror}). "
            "Set POPWEB_DATA_DIR to a folder you can write to."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    """The key stored in `folder`, generated on first use."""
    path = folder / "secret_key"
    with FileLock(folder / "secret_key.lock"):
        if not path.exists() or not path.stat().st_size:
            try:
                with replacing(path.resolve(), private=True) as file:
                    file.write(secrets.token_urlsafe(50).encode())
            except OSError as error:
                reason = "the disk is full" if is_disk_full(error) else error.strerror
                raise SystemExit(f"Cannot write {path}: {reason}.") from None
        return path.read_text(encoding="ascii").strip()
