import hashlib
import secrets

from django.conf import settings
from django.contrib.auth.models import User
from django.db import models
from django.utils.translation import gettext_lazy as _


class Token(models.Model):
    """Calls the API as its user. Only a hash of the secret is kept."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, "api_tokens")
    name = models.CharField(_("name"), max_length=100, help_text=_("What you will use it for."))
    may_import = models.BooleanField(
        _("may import files"),
        default=False,
        help_text=_("Into the datasets of which you are an editor or an owner."),
    )
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class Usage(models.Model):
    """A caller's calls in one minute. See `popweb.api.rate`."""

    caller = models.CharField(max_length=64, primary_key=True)
    minute = models.BigIntegerField()
    calls = models.IntegerField()

    def __str__(self) -> str:
        return self.caller


def create_token(*, user: User, name: str, may_import: bool = False) -> str:
    """Returns the secret, which cannot be had again."""
    secret = f"popweb_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, may_import=may_import, digest=_digest(secret))
    return secret


def find_token(secret: str) -> Token | None:
    return Token.objects.filter(digest=_digest(secret), user__is_active=True).select_related("user").first()


def _digest(secret: str) -> str:
    # 256 random bits cannot be guessed, so a slow or salted hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
