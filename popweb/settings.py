"""Settings, read from the environment. docs/reference/settings.md lists the variables."""

import datetime as dt
import re
import sys
from importlib.util import find_spec
from pathlib import Path
from zoneinfo import ZoneInfo

import environ

from popweb.server.data_folder import data_folder, secret_key
from popweb.server.environment import database_at, variable

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates, static files and fixtures inside the package; a checkout has them beside it.
ASSETS_DIR = PACKAGE_DIR / "assets" if (PACKAGE_DIR / "assets").is_dir() else PACKAGE_DIR.parent
DATA_DIR = data_folder()

SECRET_KEY = variable("POPWEB_SECRET_KEY") or secret_key(DATA_DIR)
# The address that creates the first administrator is made from it, as well as the sessions.
if len(SECRET_KEY) < 50 or len(set(SECRET_KEY)) < 5:
    print(
        "Warning: POPWEB_SECRET_KEY could be guessed. Use 50 or more random characters, as from: "
        'python3 -c "import secrets; print(secrets.token_urlsafe(50))"',
        file=sys.stderr,
    )
DEBUG = environ.Env.parse_value(variable("POPWEB_DEBUG"), bool)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += variable("POPWEB_ALLOWED_HOSTS").replace(",", " ").split()


def _whole_number(name: str, default: int, least: int = 0) -> int:
    text = variable(name).strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise SystemExit(f"{name} must be a whole number of {least} or more, such as {default}.")
    return int(text)


#: How many medium requests run at once, and as many large ones; and how many more may wait.
HEAVY_PLACES = _whole_number("POPWEB_HEAVY_PLACES", 2, least=1)
HEAVY_QUEUE = _whole_number("POPWEB_HEAVY_QUEUE", 16)
KEPT_BYTES = _whole_number("POPWEB_KEPT_MB", 500) * 2**20

try:
    #: How many proxies stand in front. With none, no forwarded header is believed.
    PROXIES = int(variable("POPWEB_PROXIES") or 0)
except ValueError:
    raise SystemExit("POPWEB_PROXIES must be the number of proxies in front, such as 1.") from None
#: The public address, when a proxy serves it over HTTPS.
HTTPS_URL = variable("POPWEB_HTTPS_URL").lower().rstrip("/").removesuffix(":443")
if HTTPS_URL:
    if not re.fullmatch(r"https://[a-z0-9.-]+(:\d+)?", HTTPS_URL):
        raise SystemExit("POPWEB_HTTPS_URL must be like https://population.example.org, with no path.")
    SECURE_SSL_HOST = HTTPS_URL.removeprefix("https://")
    ALLOWED_HOSTS.append(SECURE_SSL_HOST.partition(":")[0])
    CSRF_TRUSTED_ORIGINS = [HTTPS_URL]
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

if _database_url := variable("DATABASE_URL"):
    DATABASES = {"default": database_at(_database_url)}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "popweb.sqlite3"}}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # Readers never wait for a writer, and writers queue instead of failing halfway through.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
    }
else:
    # A kept connection is tested before a request uses it, so none fails after the database has restarted.
    DATABASES["default"] = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True} | DATABASES["default"]
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "popweb",
    "popweb.accounts",
    "popweb.registry",
    "popweb.office",
    "popweb.imports",
    "popweb.pages",
    "popweb.releases",
    "popweb.api",
    "popweb.maps",
    "popweb.jobs",
    "methods",
    "popweb.server.admin_site.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_tasks",
    "django_tasks_db",
    "simple_history",
]
MIDDLEWARE = [
    "popweb.server.sending.time_limit",
    "popweb.server.proxy.forwarded",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "popweb.server.security.content_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "popweb.registry.access.SignInMiddleware",
    "popweb.server.database.DatabaseErrorMiddleware",
    "popweb.server.bounds.BoundsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "popweb.urls"
WSGI_APPLICATION = "popweb.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "popweb.office.views.office_context",
            ],
        },
    }
]

TASKS = {"default": {"BACKEND": "django_tasks_db.DatabaseBackend"}}

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By name and address together, so that one person's mistakes cannot lock out an office behind one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = dt.timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in (
        "UserAttributeSimilarityValidator",
        "MinimumLengthValidator",
        "CommonPasswordValidator",
        "NumericPasswordValidator",
    )
]
# Restoring an old version would skip the checks that the edit forms make.
SIMPLE_HISTORY_REVERT_DISABLED = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español"), ("pt-br", "Português")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = variable("POPWEB_TIME_ZONE") or "UTC"
try:
    ZoneInfo(TIME_ZONE)
except (KeyError, ValueError, OSError):
    raise SystemExit(
        f"POPWEB_TIME_ZONE must be a name like America/Bogota, and “{TIME_ZONE}” is none."
    ) from None


def _folder_of(package: str) -> Path:
    """Found without importing it, which would slow the start of every command."""
    found = find_spec(package)
    assert found is not None
    return Path(str(found.origin)).parent


STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ASSETS_DIR / "static",
    ("plotly", _folder_of("plotly") / "package_data"),
    _folder_of("ninja") / "static",
]
# Files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
