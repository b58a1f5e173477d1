import math
from threading import Event, Semaphore, get_ident

import pytest

from ormgrid.background import LatestJob
from ormgrid.courtesy import Gate


def test_only_the_newest_result_arrives_and_on_the_gui_thread(qtbot):
    job, started, results = LatestJob(), Event(), []

    def endless(progress):
        started.set()
        while True:
            progress("Still going")

    job.start(endless, results.append)
    started.wait()
    job.start(lambda progress: get_ident(), lambda thread: results.append((thread, get_ident())))
    qtbot.waitUntil(lambda: not job.running)
    [(worker, receiver)] = results
    assert worker != receiver == get_ident()


def test_an_error_is_raised_on_the_gui_thread(qtbot):
    job = LatestJob()
    with qtbot.captureExceptions() as raised:
        job.start(lambda progress: 1 / 0, print)
        qtbot.waitUntil(lambda: not job.running)
    assert [kind for kind, _, _ in raised] == [ZeroDivisionError]


@pytest.fixture
def glances(qapp, monkeypatch):
    """Is released each time that a job finds a gate shut, for which it now waits without end."""
    monkeypatch.setattr("ormgrid.courtesy._PATIENCE_SECONDS", math.inf)
    glances, lets_through = Semaphore(0), Gate.lets_through
    monkeypatch.setattr(Gate, "lets_through", lambda gate: lets_through(gate) or glances.release())
    return glances


def test_background_work_stands_still_until_the_window_rests(qtbot, glances):
    job, ran = LatestJob(), Event()
    qtbot.wait(1)
    job.start(lambda progress: ran.set(), lambda result: None)
    assert all(glances.acquire(timeout=60) for _ in range(3)) and not ran.is_set()
    qtbot.waitUntil(lambda: not job.running, timeout=60_000)
    assert ran.is_set()


def test_other_work_waits_for_an_urgent_job(qtbot, glances):
    urgent, other, finish, results = LatestJob(urgent=True), LatestJob(), Event(), []
    urgent.start(lambda progress: finish.wait(60) and "urgent", results.append)
    other.start(lambda progress: "other", results.append)
    for _ in range(5):
        qtbot.waitUntil(lambda: glances.acquire(blocking=False), timeout=60_000)
    finish.set()
    qtbot.waitUntil(lambda: not other.running, timeout=60_000)
    assert results == ["urgent", "other"]
