"""The first administrator. Only someone who can read the server's terminal can create one."""

from django.contrib.auth.models import User
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac


def needs_administrator() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def setup_path() -> str:
    """The address of the set-up page. It comes from the secret key, and works until it has been used."""
    return f"{reverse('setup')}?token={_token()}"


def is_setup_token(token: str) -> bool:
    return constant_time_compare(token, _token())


def _token() -> str:
    return salted_hmac("popweb.setup", "first administrator", algorithm="sha256").hexdigest()[:32]
