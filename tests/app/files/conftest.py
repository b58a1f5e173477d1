import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ormgrid.files.current import CurrentFile
from ormgrid.files.feature import open_at_start
from ormgrid.files.first_file import FirstFile
from support.documents import orders_file
from support.window import open_path


@pytest.fixture(autouse=True)
def plain_dialogs(qapp, monkeypatch):
    """A test cannot click in the platform's own dialogs. The start also takes the error hook."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def start(qtbot, window):
    """Gives a window its first file, as the application does."""

    def start(path, window=window):
        first = FirstFile(path)
        open_at_start(window, first)
        qtbot.waitUntil(lambda: not first.job.running, timeout=60_000)

    return start


@pytest.fixture
def current(window):
    return window.findChild(CurrentFile)


@pytest.fixture
def opened(qtbot, window, tmp_path):
    """The path of a document that the window has open."""
    open_path(qtbot, window, orders_file(tmp_path))
    return tmp_path / "orders.ormgrid"
