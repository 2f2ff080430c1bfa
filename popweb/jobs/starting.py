"""What a view calls when the work ahead of it is large."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.contrib.auth.models import User
from django.db import OperationalError, connection, transaction
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.utils.encoding import escape_uri_path
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from popweb.jobs import board
from popweb.jobs.models import UNFINISHED, Job, State
from popweb.jobs.running import Replay, enqueue, take_notices
from popweb.lib.browsers import shows_pages
from popweb.registry.access import readable_datasets
from popweb.registry.models import Dataset, Role

#: Of one user.
MOST_UNFINISHED = 5
#: The end of an address that asks for the page that a job made for the rest of it.
_OF_A_JOB = re.compile(r"[?&]job=([0-9a-f]{32})$")


def in_background(
    request: HttpRequest, dataset: Dataset, title: str, role: Role | None = None
) -> HttpResponse | None:
    """The response that takes the place of the work, or None if the view is to do the work now.

    Call it after checking access, with the `role` that was checked. A GET must write nothing.
    """
    if isinstance(request, Replay) or not isinstance(request.user, User) or not shows_pages(request):
        return None
    # Spelt one way, however the client escaped it.
    address = f"{escape_uri_path(request.path)}?{request.GET.urlencode()}".removesuffix("?")
    users_jobs = Job.current().filter(user=request.user, dataset__in=readable_datasets(request.user))
    if named := _OF_A_JOB.search(address):
        address = address[: named.start()]
        made = users_jobs.filter(pk=named[1], address=address).first()
        if made and made.is_page and request.method == "GET":
            return _stored_page(request, made)
    if not board.workers() or not readable_datasets(request.user).contains(dataset):
        return None

    posted = request.POST.copy()
    posted.pop("csrfmiddlewaretoken", None)
    asked = {"address": address, "posted": posted.urlencode(), "language": get_language()}
    unfinished = users_jobs.filter(state__in=UNFINISHED).exclude(pk__in=board.cancelled())
    # A job that is already reading may have missed a change made since.
    if same := (unfinished if posted else unfinished.filter(state=State.WAITING)).filter(**asked).first():
        return redirect(same)
    if unfinished.count() >= MOST_UNFINISHED:
        message = _("You have %(count)s jobs under way. Wait for one, or cancel one, and then ask again.")
        messages.error(request, message % {"count": MOST_UNFINISHED})
        return redirect("jobs")
    origin = f"{request.scheme}://{request.get_host()}"
    job = Job(user=request.user, dataset=dataset, role=role, title=title, origin=origin, **asked)
    if posted:
        with transaction.atomic():
            enqueue(job)
        return redirect(job)
    try:
        with _briefly(), transaction.atomic():
            job.notices = take_notices(request)
            enqueue(job)
    except OperationalError:
        # An import holds SQLite's write lock, and reading does not need it.
        return None
    return redirect(job)


def page_address(job: Job) -> str:
    """A page is shown at the address it was made for, since its links and forms are relative to that."""
    return f"{job.address}{'&' if '?' in job.address else '?'}job={job.pk.hex}"


def _stored_page(request: HttpRequest, job: Job) -> HttpResponse:
    """With tokens that are good for this session's forms, and a line to say how old it is."""
    token, age = get_token(request), render_to_string("jobs/age.html", {"job": job})
    page = re.sub(r'(?<=name="csrfmiddlewaretoken" value=")\w+', token, bytes(job.content).decode())
    return HttpResponse(re.sub("<main[^>]*>", lambda tag: tag[0] + age, page), status=job.status)


@contextmanager
def _briefly() -> Iterator[None]:
    """Wait at most a second for SQLite's write lock."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (usual,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 1000")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual}")
