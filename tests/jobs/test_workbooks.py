"""The life of a job, with a workbook as the work."""

import datetime as dt

import pytest
from django.test import Client
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from popweb.exports import book
from popweb.jobs import board, recovery, running, starting
from popweb.jobs.models import Job
from popweb.lib import progress
from popweb.pages import job_sizes
from tests.helpers import body, open_workbook

WORKBOOK = "/datasets/test/series/?dates=2010-01-01&format=xlsx"


def cancel(browser, page):
    token = browser.get(page).context["csrf_token"]
    return browser.post(f"{page}cancel/", {"csrfmiddlewaretoken": str(token)}, follow=True)


@pytest.fixture
def midway(monkeypatch):
    """Has something happen while the workbook is being written."""

    def arrange(action):
        monkeypatch.setattr(book.Book, "add_notes", lambda *_: action())

    return arrange


def test_a_large_workbook_waits_for_the_worker_and_is_then_a_file(browser, worker):
    page = browser.get(WORKBOOK).url
    assert "Waiting" in browser.get(page).text
    assert browser.get(f"{page}result/").status_code == 409
    worker.work()
    assert f"{page}result/" in browser.get("/jobs/").text
    response = browser.get(f"{page}result/")
    assert response["Content-Disposition"] == 'attachment; filename="test-series.xlsx"'
    assert body(open_workbook(response.content)["Figures"])[0][-1] == 968 + 242 + 900


def test_the_job_speaks_the_language_it_was_asked_in(browser, worker):
    page = browser.get(WORKBOOK, headers={"Accept-Language": "es"}).url
    worker.work()
    assert "Notas" in open_workbook(browser.get(f"{page}result/").content).sheetnames


def test_the_job_knows_the_address_it_was_asked_at(browser):
    browser.get(WORKBOOK, secure=True, headers={"Host": "localhost:8443"})
    assert running.Replay(Job.objects.get()).build_absolute_uri() == f"https://localhost:8443{WORKBOOK}"


@pytest.mark.parametrize("case", ["small", "csv", "script", "save as", "anonymous", "no worker"])
def test_others_get_their_file_at_once(browser, worker, dataset, monkeypatch, case):
    headers = {"script": {"Accept": "*/*"}, "save as": {"Sec-Fetch-Dest": "empty"}}.get(case)
    if case == "small":
        monkeypatch.setattr(job_sizes, "WORKBOOK_FIGURES", 7)
    elif case == "anonymous":
        dataset.is_public = True
        dataset.save()
        browser.logout()
    elif case == "no worker":
        board.sign_off(worker.worker_id)
    response = browser.get(WORKBOOK.replace("xlsx", "csv") if case == "csv" else WORKBOOK, headers=headers)
    assert response["Content-Disposition"].startswith("attachment")
    assert not Job.objects.exists()


def test_formulas_that_cannot_be_written_are_refused_without_a_job(browser, monkeypatch):
    monkeypatch.setattr(job_sizes, "WORKBOOK_FORMULAS", 1)
    page = browser.get("/datasets/test/project/?format=xlsx&formulas=on")
    assert (page.status_code, "Live formulas are written for series only" in page.text) == (400, True)
    assert not Job.objects.exists()


def test_a_refusal_comes_back_as_its_page(browser, worker, monkeypatch):
    monkeypatch.setattr(book, "MOST_ROWS", 5)
    page = browser.get(WORKBOOK).url
    worker.work()
    assert "Failed" in browser.get(page).text
    response = browser.get(f"{page}result/", follow=True)
    assert response.status_code == 400
    assert "more than a worksheet can hold" in response.text


def test_a_fault_fails_the_job_and_keeps_its_details_for_the_log(browser, worker, midway, caplog):
    midway(lambda: 1 / 0)
    page = browser.get(WORKBOOK).url
    worker.work()
    assert "Something went wrong" in browser.get(page).text
    assert "ZeroDivisionError" in caplog.text


def test_the_page_shows_progress(browser, worker, midway):
    page, seen = browser.get(WORKBOOK).url, []

    def look():
        progress.stage("Counting <b>")
        for item in progress.track(range(4)):
            if item == 3:
                worker.report()
                seen.append(browser.get(page).text)

    midway(look)
    worker.work()
    assert "Counting &lt;b&gt;" in seen[0]
    assert 'max="100" value="75"' in seen[0]


def test_a_waiting_job_is_cancelled_at_once(browser, worker, midway):
    midway(lambda: pytest.fail("It ran."))
    assert "Cancelled" in cancel(browser, browser.get(WORKBOOK).url).text
    worker.work()
    assert Job.objects.get().state == "cancelled"


def test_a_running_job_stops_at_its_next_step(browser, worker, midway):
    page, steps = browser.get(WORKBOOK).url, []

    def interrupt():
        for _step in progress.track(range(3)):
            steps.append(cancel(browser, page).text)
            worker.report()

    midway(interrupt)
    worker.work()
    assert ["Cancelling" in text for text in steps] == [True]
    assert Job.objects.values_list("state", "size").get() == ("cancelled", 0)


def test_a_job_is_its_users_alone(browser, worker, owner):
    page, other = browser.get(WORKBOOK).url, Client()
    assert other.get(page).url.startswith("/sign-in/")
    other.force_login(owner)
    assert other.post(f"{page}cancel/").status_code == 404
    worker.work()
    assert [other.get(address).status_code for address in (page, f"{page}result/")] == [404, 404]
    assert page not in other.get("/jobs/").text


def test_access_is_checked_when_the_job_runs(browser, worker, editor):
    browser.get(WORKBOOK)
    editor.memberships.all().delete()
    worker.work()
    assert Job.objects.values_list("state", "size").get() == ("failed", 0)


def test_access_is_checked_when_the_result_is_fetched(browser, worker, editor):
    page = browser.get(WORKBOOK).url
    worker.work()
    editor.memberships.all().delete()
    assert browser.get(f"{page}result/").status_code == 404
    assert "Test country" not in browser.get("/jobs/").text


def test_asking_twice_makes_one_job_and_too_many_are_refused(browser):
    assert browser.get(WORKBOOK).url == browser.get(WORKBOOK).url
    for year in range(2001, 2006):
        response = browser.get(WORKBOOK.replace("2010", str(year)), follow=True)
    assert "You have 5 jobs under way" in response.text
    assert Job.objects.count() == starting.MOST_UNFINISHED


@pytest.mark.parametrize(("limit", "value", "kept"), [("MOST_JOBS", 2, 2), ("MOST_BYTES", 1, 1)])
def test_the_oldest_results_make_room(browser, worker, monkeypatch, limit, value, kept):
    monkeypatch.setattr(running, limit, value)
    pages = []
    for _ in range(3):
        pages.insert(0, browser.get(WORKBOOK).url)
        worker.work()
    assert [job.get_absolute_url() for job in Job.objects.all()] == pages[:kept]


def test_results_expire(browser, worker):
    page = browser.get(WORKBOOK).url
    worker.work()
    recovery.expire()
    assert browser.get(f"{page}result/").status_code == 200
    yesterday = timezone.now() - dt.timedelta(hours=25)
    Job.objects.update(asked_at=yesterday)
    DBTaskResult.objects.update(enqueued_at=yesterday)
    assert browser.get(f"{page}result/").status_code == 404
    recovery.expire()
    assert not Job.objects.exists()
    assert not DBTaskResult.objects.exists()


def test_a_page_says_when_no_worker_is_running(browser, monkeypatch):
    page = browser.get(WORKBOOK).url
    assert "No worker is running" not in browser.get(page).text
    monkeypatch.setattr(board, "SILENCE", 0)
    assert all("No worker is running" in browser.get(address).text for address in (page, "/jobs/"))


def test_a_dead_workers_job_is_tried_once_more_and_then_fails(browser, worker):
    page = browser.get(WORKBOOK).url
    for expected in ("is starting again", "interrupted twice"):
        board.beat("other", board.Beat("elsewhere"))
        DBTaskResult.objects.ready().get().claim("other")
        recovery.recover(worker.worker_id)
        assert expected not in browser.get(page).text
        board.sign_off("other")
        recovery.recover(worker.worker_id)
        assert expected in browser.get(page).text


def test_a_worker_that_was_taken_for_dead_cannot_finish_the_job(browser, worker, midway):
    browser.get(WORKBOOK)
    midway(lambda: (board.sign_off(worker.worker_id), recovery.recover("other")))
    worker.work()
    assert Job.objects.values_list("state", "attempts", "size").get() == ("waiting", 2, 0)
