import pytest

from ormcore.formats.load import load
from ormgrid.analysis.panels import ProblemsPanel
from ormgrid.files.crashes import log_path
from ormgrid.worker.job import Job
from support import jobs
from support.dialogs import answering
from support.documents import orders_file, rename_grid

pytestmark = pytest.mark.qt_no_exception_capture


def fail(*_):
    raise KeyError("<b>no such role")


def test_an_error_is_shown_once_and_logged_and_the_document_saves(start, qtbot, window, tmp_path):
    path = orders_file(tmp_path)
    start(path)
    rename_grid(window, "Mine")
    faulty = window.command("Edit", "Fail", fail)
    with answering(qtbot, "Save") as texts:
        faulty.trigger()
    assert "KeyError: '<b>no such role'" in texts[0] and str(log_path()) in texts[0]
    assert load(path).grids[0].name == "Mine"
    with answering(qtbot):
        faulty.trigger()
        qtbot.waitUntil(lambda: "Unexpected error" in window.statusBar().currentMessage())
    assert log_path().read_text(encoding="utf-8").count("in fail\n") == 2


def test_an_error_in_the_worker_is_shown(start, qtbot, window):
    start(None)
    with answering(qtbot, "Continue") as texts:
        Job(window).start(jobs.divide_by_zero, print)
    assert "ZeroDivisionError" in texts[0] and "divide_by_zero" in log_path().read_text()


def test_an_error_in_the_first_grid_leaves_the_window_running(
    start, qtbot, window, tmp_path, monkeypatch
):
    monkeypatch.setattr(window.workspace, "refill", fail)
    with answering(qtbot, "Continue"):
        start(orders_file(tmp_path))
    assert window.workspace.document == load(tmp_path / "orders.ormgrid")


def test_the_document_outlives_work_that_kills_the_worker(qtbot, window, start, tmp_path):
    start(orders_file(tmp_path))
    rename_grid(window, "Mine")
    with qtbot.waitSignal(window.workspace.refused, timeout=60_000) as refusal:
        Job(window).start(jobs.die, print)
    assert "stopped twice" in refusal.args[0] and window.workspace.spec.name == "Mine"
    qtbot.waitUntil(lambda: window.findChild(ProblemsPanel).runner.entries == [], timeout=60_000)
