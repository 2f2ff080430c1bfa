"""One's own jobs: the list, a job's progress, its cancel and its result."""

from typing import NamedTuple
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from popweb.jobs import board
from popweb.jobs.models import UNFINISHED, Job, State
from popweb.jobs.starting import page_address
from popweb.registry.access import datasets_with_role, readable_datasets
from popweb.registry.models import Role


class JobStatus(NamedTuple):
    """A job's row together with the board, which is ahead of it."""

    job: Job
    state: State
    beat: board.Beat | None
    is_stopping: bool

    @property
    def is_unfinished(self) -> bool:
        return self.state in UNFINISHED


@login_required
@never_cache
def jobs(request: HttpRequest) -> HttpResponse:
    return _page(request, "jobs/list.html", list(_users_jobs(request)))


@login_required
@never_cache
def job(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = _users_jobs(request).filter(pk=pk).first()
    if found is None:
        return render(request, "jobs/gone.html", status=404)
    return _page(request, "jobs/job.html", [found])


@login_required
@require_POST
def cancel(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = _find(request, pk)
    if found.state in UNFINISHED:
        board.cancel(pk)
    else:
        messages.warning(request, _("The job had already ended, so it was not cancelled."))
    return redirect(found)


@login_required
@never_cache
def result(request: HttpRequest, pk: UUID) -> HttpResponse:
    found = _find(request, pk)
    if found.status is None:
        return HttpResponse(_("This job has no result."), "text/plain; charset=utf-8", status=409)
    if found.is_page:
        return redirect(page_address(found))
    if found.is_file:
        return HttpResponse(bytes(found.content), headers=found.headers)
    for level, text in found.notices:
        messages.add_message(request, level, text)
    return redirect(found.headers["Location"])


def _users_jobs(request: HttpRequest) -> QuerySet[Job]:
    """Less those that the user could not ask for today."""
    allowed = Q(role=None, dataset__in=readable_datasets(request.user))
    for role in Role:
        allowed |= Q(role=role, dataset__in=datasets_with_role(request.user, role))
    return Job.current().filter(allowed, user=request.user.pk).select_related("dataset")


def _find(request: HttpRequest, pk: UUID) -> Job:
    if found := _users_jobs(request).filter(pk=pk).first():
        return found
    raise Http404


def _page(request: HttpRequest, template: str, shown: list[Job]) -> HttpResponse:
    workers, cancelled = board.workers(), board.cancelled()
    beats = {beat.task: beat for beat in workers.values()}
    statuses = []
    for listed in shown:
        state, is_stopping = State(listed.state), listed.pk in cancelled
        if is_stopping and (state is State.WAITING or (state is State.RUNNING and not workers)):
            state = State.CANCELLED
        statuses.append(JobStatus(listed, state, beats.get(str(listed.task)), is_stopping))
    context = {
        "statuses": statuses,
        "has_worker": bool(workers),
        "is_live": any(status.is_unfinished for status in statuses),
    }
    return render(request, template, context)
