"""Driving the window in tests."""

from functools import partial
from types import SimpleNamespace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMenu

from ormcore.document import Document
from ormcore.grid_edits import new_grid
from ormgrid.files.current import CurrentFile
from ormgrid.files.opening import open_file
from ormgrid.shell.panes import DeferredRefresh
from ormgrid.workspace import Workspace
from support.jobs import fill_once_file_exists


def settled(qtbot, window):
    """The grid, once it has caught up with the document."""
    qtbot.waitUntil(lambda: not window.workspace.filling.running, timeout=60_000)
    return window.workspace.grid


def hold_grids(monkeypatch, folder):
    """Makes each later grid wait in the worker, saying "Thinking", until `.set()` is called."""
    gate = folder / "gate"
    monkeypatch.setattr(Workspace, "_fill_here", lambda workspace, spec: None)
    monkeypatch.setattr(
        "ormgrid.grid_cache.Call",
        lambda name, schema, spec: partial(fill_once_file_exists, gate, schema, spec),
    )
    return SimpleNamespace(set=gate.touch)


def finish_reading(qtbot, window):
    """Returns once the file that is being opened or reloaded has arrived."""
    qtbot.waitUntil(lambda: not window.findChild(CurrentFile).reading.running, timeout=60_000)
    window.activateWindow()  # no window manager does that after a progress dialog


def open_path(qtbot, window, path):
    """Opens a file as the File menu does, and waits for it."""
    open_file(window.findChild(CurrentFile), path)
    finish_reading(qtbot, window)


def let_panes_catch_up(qtbot, window):
    """Returns once each pane that was painted has had its turn to refresh."""
    window.repaint()
    QApplication.processEvents()
    timers = [each.findChild(QTimer) for each in window.findChildren(DeferredRefresh)]
    qtbot.waitUntil(lambda: not any(each.isActive() for each in timers), timeout=60_000)


def show_grid(qtbot, window, schema, root, depth=1):
    """Loads a schema with one grid, and returns that grid filled."""
    window.workspace.load(Document(schema, (new_grid(schema, root, depth),)))
    return settled(qtbot, window)


def submenu(entry):
    """`QAction.menu` makes older versions of PySide delete the menu."""
    return QMenu.menuInAction(entry)


def action(window, text):
    """The menu entry with this text, ignoring its mnemonic and its ellipsis."""
    entries = [each for menu in window.menus.values() for each in menu.actions()]
    for entry in entries:
        entries += submenu(entry).actions() if submenu(entry) else []
    return next(each for each in entries if each.text().replace("&", "").rstrip("…") == text)
