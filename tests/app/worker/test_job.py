import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QObject

from ormcore.errors import InputError
from ormcore.grid_edits import new_grid
from ormcore.tables.grid import fill_grid
from ormgrid.worker import tasks
from ormgrid.worker.client import WorkerError, worker
from ormgrid.worker.job import Call, Job, Priority
from support import jobs
from support.build import orders

PATIENCE = 60_000
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's processes")


@pytest.fixture
def run(qtbot):
    """Gives the result or the refusal of some work."""

    def run(work, priority=Priority.NORMAL):
        job, outcomes = Job(priority=priority), []
        job.start(work, outcomes.append, outcomes.append)
        qtbot.waitUntil(lambda: not job.running, timeout=PATIENCE)
        return outcomes[0]

    return run


def start_and_wait_for_step(qtbot, job, work, step, done=print):
    with qtbot.waitSignal(job.progressed, timeout=PATIENCE, check_params_cb=step.__eq__):
        job.start(work, done)


def test_only_the_newest_result_arrives_and_from_another_process(qtbot):
    job, results = Job(), []
    start_and_wait_for_step(qtbot, job, jobs.endless, "Thinking", results.append)
    job.start(jobs.process_id, results.append)
    qtbot.waitUntil(lambda: not job.running, timeout=PATIENCE)
    assert results == [worker().process_id] != [os.getpid()]


def test_a_grid_comes_back_equal_and_with_the_windows_own_schema(run):
    schema = orders()
    spec = new_grid(schema, "Customer", 2)
    here = fill_grid(schema, spec)
    there = run(Call(tasks.fill_grid, schema, spec))
    assert there == here and there.schema is schema


def test_the_worker_keeps_a_schema_between_jobs_and_survives_many(run):
    schema = orders()
    others = [schema.but(name=str(number)) for number in range(10)]
    assert run(partial(jobs.count_visits, schema)) == 1
    for prefetched in others:
        run(partial(jobs.echo, prefetched), Priority.GRID)
    assert run(partial(jobs.count_visits, schema)) == 2
    for sent in (*others, others, schema):
        assert run(partial(jobs.echo, sent)) == sent


def test_work_of_a_lower_priority_waits_but_not_for_ever(qtbot, run):
    grid, began = Job(priority=Priority.GRID), time.monotonic()
    grid.start(jobs.endless, print)
    assert run(partial(jobs.echo, "done")) == "done"
    assert grid.running and time.monotonic() - began >= 0.5
    grid.cancel()


def test_a_refusal_keeps_its_class_and_fields(run):
    error = run(jobs.refuse)
    assert isinstance(error, InputError)
    assert (str(error), error.place) == ("Club.orm: line 1: it is empty.", "line 1")


def test_a_fault_is_raised_in_the_window_with_the_workers_traceback(qtbot):
    job = Job()
    with qtbot.captureExceptions() as raised:
        job.start(jobs.divide_by_zero, print, print)
        qtbot.waitUntil(lambda: not job.running, timeout=PATIENCE)
    [(kind, error, _)] = raised
    assert kind is ZeroDivisionError and "divide_by_zero" in error.__notes__[0]


def test_work_that_prints_spoils_no_message(run):
    assert run(jobs.print_and_return) == "quiet"


def test_a_job_that_is_deleted_stops_its_work(qtbot, qapp):
    owner = QObject()
    start_and_wait_for_step(qtbot, Job(owner), jobs.endless, "Thinking")
    owner.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    qtbot.waitUntil(lambda: worker().idle, timeout=PATIENCE)


@linux_only
def test_work_that_ignores_a_cancel_is_killed(qtbot):
    job, results = Job(), []
    start_and_wait_for_step(qtbot, job, jobs.stuck, "Stuck")
    stuck_process = worker().process_id
    job.start(jobs.process_id, results.append)
    qtbot.waitUntil(lambda: bool(results), timeout=PATIENCE)
    assert results != [stuck_process] and not Path(f"/proc/{stuck_process}").exists()


def test_work_goes_on_after_the_worker_is_killed(qtbot, tmp_path):
    job, results = Job(), []
    work = partial(jobs.once_file_exists, tmp_path / "go", jobs.process_id)
    start_and_wait_for_step(qtbot, job, work, "Thinking", results.append)
    killed = worker().process_id
    os.kill(killed, signal.SIGTERM)
    qtbot.waitUntil(lambda: worker().process_id != killed, timeout=PATIENCE)
    (tmp_path / "go").touch()
    qtbot.waitUntil(lambda: bool(results), timeout=PATIENCE)
    assert results == [worker().process_id]


def test_only_the_work_that_kills_the_worker_is_given_up(qtbot, tmp_path):
    harmless, deadly, outcomes = Job(), Job(), []
    work = partial(jobs.once_file_exists, tmp_path / "go", partial(jobs.echo, "done"))
    start_and_wait_for_step(qtbot, harmless, work, "Thinking", outcomes.append)
    first = worker().process_id
    deadly.start(jobs.die, outcomes.append, outcomes.append)
    qtbot.waitUntil(lambda: worker().process_id != first, timeout=PATIENCE)
    (tmp_path / "go").touch()
    qtbot.waitUntil(lambda: len(outcomes) == 2, timeout=PATIENCE)
    assert outcomes[0] == "done" and isinstance(outcomes[1], WorkerError)


def test_the_workers_memory_is_capped(run, monkeypatch):
    monkeypatch.setenv("ORMGRID_WORKER_MB", "200")
    worker().stop()
    assert str(run(jobs.exhaust_memory)).startswith("This needs more than 200 MB of memory")


def test_a_worker_that_cannot_start_is_reported(run, monkeypatch, tmp_path):
    worker().stop()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    assert isinstance(run(jobs.process_id), WorkerError)


@linux_only
def test_a_stuck_worker_does_not_outlive_a_killed_window():
    script = """
from PySide6.QtCore import QCoreApplication
from ormgrid.worker.client import worker
from ormgrid.worker.job import Job
from support.jobs import stuck
app = QCoreApplication()
job = Job()
job.progressed.connect(lambda step: step == "Stuck" and print(worker().process_id, flush=True))
job.start(stuck, print)
app.exec()
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as window:
        command_line = Path(f"/proc/{int(window.stdout.readline())}/cmdline")
        assert b"--worker" in command_line.read_bytes()
        window.kill()
    for _ in range(1000):
        if not (command_line.exists() and command_line.read_bytes()):  # a zombie's is empty
            return
        time.sleep(0.01)
    pytest.fail("the worker is still running")
