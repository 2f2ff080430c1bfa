from popweb.lib import progress
from popweb.pages import job_sizes, series
from tests.helpers import upload

ZONES = "code,name,date,zone,population\n" + "".join(
    f"{code},{name},2010-01-01,{zone},50\n"
    for code, name in (("001", "Álamo"), ("002", "Bravo"), ("003", "Cerro"))
    for zone in ("urban", "rural")
)
CONTROLS = "/datasets/test/control-totals/?by=zone&shares_from=zones&method=linear&dates=2010-01-01"


def test_large_control_totals_become_a_job_before_any_is_worked_out(browser, worker, dataset, monkeypatch):
    upload(dataset, ZONES, source="zones")
    assert browser.get(CONTROLS).status_code == 200
    monkeypatch.setattr(job_sizes, "SPLIT_FIGURES", 1)
    with monkeypatch.context() as patched:
        patched.setattr(series, "compute_timeline", None)
        job = browser.get(CONTROLS).url
    worker.work()
    assert "rural" in browser.get(f"{job}result/", follow=True).text


def test_a_counter_moves_the_bar():
    watched, seen = progress.Progress(), []
    with progress.watch(watched):
        step = progress.counter(4)
        for _date in range(4):
            step()
            seen.append(watched.fraction)
    assert seen == [0.25, 0.5, 0.75, 1]
