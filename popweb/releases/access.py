"""Who may read a release: anyone from the time of its publication, and until then its dataset's members."""

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest
from django.utils import timezone

from popweb.registry.access import SignInRequired, Visitor, datasets_with_role, has_role
from popweb.registry.models import Role
from popweb.releases.models import Place, Release


def readable_releases(user: Visitor) -> QuerySet[Release]:
    readable = Q(publication__at__lte=timezone.now()) | Q(dataset__in=datasets_with_role(user, Role.VIEWER))
    return Release.objects.filter(readable).select_related("publication", "withdrawal")


def public_releases() -> QuerySet[Release]:
    """The latest first, whoever asks."""
    return readable_releases(AnonymousUser()).order_by("-publication__at", "-pk")


def places_in_force(dataset: int, code: str, name: str) -> QuerySet[Place]:
    """An area in a dataset's public releases that are not withdrawn, the latest first."""
    releases = public_releases().filter(dataset=dataset, withdrawal=None)
    places = Place.objects.filter(release__in=releases, code=code, name=name)
    return places.select_related("release").order_by("-release__publication__at")


def get_release(request: HttpRequest, key: str, role: Role | None = None) -> Release:
    """As `get_dataset`: until it is public, it answers an outsider exactly as one that does not exist."""
    release = readable_releases(request.user).select_related("dataset").filter(key=key).first()
    if release is not None and (role is None or has_role(release.dataset, request.user, role)):
        return release
    if not request.user.is_authenticated:
        raise SignInRequired
    raise Http404 if release is None else PermissionDenied
