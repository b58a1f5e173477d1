import sys

import pytest

from ormcore.formats.load import load
from ormgrid.background import LatestJob
from ormgrid.files.crashes import log_path
from ormgrid.files.feature import open_at_start
from support.dialogs import answering
from support.documents import orders_file, rename_grid

pytestmark = pytest.mark.qt_no_exception_capture


def fail(*_):
    raise KeyError("<b>no such role")


def test_an_error_is_shown_once_and_logged_and_the_document_saves(qtbot, window, tmp_path):
    path = orders_file(tmp_path)
    open_at_start(window, path)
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


def test_an_error_in_the_background_is_shown(qtbot, window):
    open_at_start(window, None)
    with answering(qtbot, "Continue") as texts:
        LatestJob(window).start(fail, print)
    assert "KeyError" in texts[0]


def test_an_error_in_the_first_grid_leaves_the_window_running(qtbot, window, tmp_path, monkeypatch):
    monkeypatch.setattr(window.workspace, "refill", fail)
    with answering(qtbot, "Continue"):
        open_at_start(window, orders_file(tmp_path))
    assert window.workspace.document == load(tmp_path / "orders.ormgrid")


def test_an_interrupt_asks_to_quit(qtbot, window, tmp_path):
    open_at_start(window, orders_file(tmp_path))
    rename_grid(window, "Mine")
    with answering(qtbot, "Discard"):
        sys.excepthook(KeyboardInterrupt, KeyboardInterrupt(), None)
    assert not window.isVisible() and not log_path().exists()
