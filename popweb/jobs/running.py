"""Doing a job: its view is called again, as its user, and the response is kept."""

import logging
from typing import Any
from urllib.parse import unquote, urlsplit

from django.contrib import messages
from django.contrib.messages.storage.base import BaseStorage
from django.contrib.sessions.backends.base import SessionBase
from django.core.exceptions import PermissionDenied
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, QueryDict
from django.http.response import HttpResponseBase
from django.urls import resolve
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django_tasks import TaskContext, task

from popweb.jobs import board
from popweb.jobs.models import UNFINISHED, Job, State
from popweb.lib import progress
from popweb.lib.files import is_disk_full

#: What is kept for one user. The oldest finished jobs make room.
MOST_JOBS, MOST_BYTES = 20, 500 * 2**20
_HEADERS = ("Content-Type", "Content-Disposition", "Location")

logger = logging.getLogger(__name__)


class _Messages(BaseStorage):
    def _get(self) -> tuple[list[Any], bool]:
        return [], True


class Replay(HttpRequest):
    """The request of a job. It passes through no middleware, and the view checks access as it always does."""

    def __init__(self, job: Job) -> None:
        super().__init__()
        path, _mark, query = job.address.partition("?")
        self.job, self.user, self.method = job, job.user, "POST" if job.posted else "GET"
        self.path = self.path_info = unquote(path)
        self.GET, self.POST = QueryDict(query), QueryDict(job.posted)
        self.META = {"QUERY_STRING": query}
        self.session = SessionBase()
        self._messages = _Messages(self)
        for level, text in job.notices:
            messages.add_message(self, level, text)

    def _get_scheme(self) -> str:
        return urlsplit(self.job.origin).scheme

    def get_host(self) -> str:
        return urlsplit(self.job.origin).netloc


def enqueue(job: Job) -> None:
    """Queue an attempt. Call it in a transaction, so that no worker meets the task before its job."""
    job.state, job.attempts, job.task = State.WAITING, job.attempts + 1, run_job.enqueue().id
    job.save()


@task(takes_context=True)
def run_job(context: TaskContext) -> None:
    """If the database or the worker goes away, the job stays unfinished, for `recovery` to find."""
    job = Job.current().filter(task=context.task_result.id).first()
    if job is None or not _attempt(job).update(state=State.RUNNING, started_at=timezone.now()):
        return
    with translation.override(job.language):
        try:
            _answer(Replay(job))
        except progress.Cancelled:
            if job.pk in board.cancelled():
                _attempt(job).update(state=State.CANCELLED, notices=[])
        except (Http404, PermissionDenied):
            fail(job, _("This no longer exists, or you no longer have access to it."))
        except Exception as error:
            if is_disk_full(error):
                logger.error("The job for %s failed: the disk is full.", job.address)
                fail(job, _("The server's disk is full, so nothing was saved. Tell your administrator."))
            elif isinstance(error, OperationalError | InterfaceError | board.Unreachable):
                raise
            else:
                logger.exception("The job for %s failed.", job.address)
                fail(job, _("Something went wrong, and nothing was saved. The worker's log has the details."))
    _make_room(job)


def _answer(request: Replay) -> None:
    if not request.job.user.is_active:
        raise PermissionDenied
    if request.job.pk in board.cancelled():
        raise progress.Cancelled
    match = request.resolver_match = resolve(request.path_info)
    response = match.func(request, *match.args, **match.kwargs)
    if _attempt(request.job).exists():
        conclude(request, response)


def conclude(request: HttpRequest, response: HttpResponseBase) -> None:
    """Finish the request's job, if it is one, with this response.

    A view that writes calls it last in its transaction. Then the job is finished if and only if the writes
    are saved, and a cancel, or another attempt at the same job, undoes them.
    """
    if isinstance(request, Replay):
        content = b"".join(response)
        notices = [] if content else take_notices(request)
        refused = response.status_code >= 400 or any(level == messages.ERROR for level, _text in notices)
        if request.job.pk in board.cancelled() or not _attempt(request.job).update(
            state=State.FAILED if refused else State.DONE,
            status=response.status_code,
            headers={name: response[name] for name in _HEADERS if name in response},
            content=content,
            size=len(content),
            notices=notices,
        ):
            raise progress.Cancelled


def take_notices(request: HttpRequest) -> list[tuple[int, str]]:
    return [(message.level, str(message)) for message in messages.get_messages(request)]


def fail(job: Job, reason: str) -> None:
    _attempt(job).update(state=State.FAILED, notices=[(messages.ERROR, reason)])


def _attempt(job: Job) -> QuerySet[Job]:
    """The job's row, as long as it is this attempt's to finish."""
    return Job.objects.filter(pk=job.pk, task=job.task, state__in=UNFINISHED)


@transaction.atomic
def _make_room(job: Job) -> None:
    finished, total = Job.objects.filter(user=job.user).exclude(state__in=UNFINISHED), 0
    for count, (pk, size) in enumerate(finished.values_list("pk", "size"), 1):
        total += size
        if pk != job.pk and (count > MOST_JOBS or total > MOST_BYTES):
            finished.filter(pk=pk).only("pk").delete()
