import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from ormgrid.files.current import CurrentFile
from ormgrid.files.opening import open_file
from support.documents import orders_file


@pytest.fixture(autouse=True)
def plain_dialogs(qapp, monkeypatch):
    """A test cannot click in the platform's own dialogs. The start also takes the error hook."""
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture
def current(window):
    return window.findChild(CurrentFile)


@pytest.fixture
def opened(current, tmp_path):
    """The path of a document that the window has open."""
    open_file(current, orders_file(tmp_path))
    return tmp_path / "orders.ormgrid"
