"""Reading the environment's variables, whose values may hold any character."""

import os
import re
from typing import Any
from urllib.parse import quote, unquote

import environ

#: The password runs to the first @ that a host and a database's name follow. HOST:PORT/NAME? holds none.
_PASSWORD = re.compile(r"^(\w+://[^:/?#]*:)(?!\d+/\w*\?)(.*?)(?=@[^@/?#]*/[^@?#]*(?:\?.*)?$)")


def variable(name: str) -> str:
    """The value as it is written, unless the whole of it is `$` and the name of another that is set."""
    value = os.environ.get(name, "")
    return os.environ.get(value[1:], value) if re.fullmatch(r"\$\w+", value) else value


def database_at(url: str) -> dict[str, Any]:
    """Django's settings for the database at an address."""
    try:
        if re.match("(postgres|postgresql|psql|pgsql|sqlite)://", url):
            return environ.Env.db_url_config(_PASSWORD.sub(lambda found: found[1] + _escaped(found[2]), url))
    except ValueError:
        pass
    raise SystemExit("DATABASE_URL must be like postgres://USER:PASSWORD@HOST/NAME. Unset it for SQLite.")


def _escaped(password: str) -> str:
    """Escapes such as %40 keep their meaning, and every other character stands for itself."""
    try:
        return quote(unquote(password, errors="strict"), safe="")
    except UnicodeDecodeError:
        return quote(password, safe="")
