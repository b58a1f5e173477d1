"""Driving the window in tests."""

from ormcore.document import Document
from ormcore.grids import new_grid


def settled(qtbot, window):
    """The grid, once it has caught up with the document."""
    qtbot.waitUntil(lambda: not window.workspace.filling.running, timeout=60_000)
    return window.workspace.grid


def show_grid(qtbot, window, schema, root, depth=1):
    """Loads a schema with one grid, and returns that grid filled."""
    window.workspace.load(Document(schema, (new_grid(schema, root, depth),)))
    return settled(qtbot, window)


def action(window, text):
    """The menu entry with this text, ignoring its mnemonic and its ellipsis."""
    entries = [each for menu in window.menus.values() for each in menu.actions()]
    for entry in entries:
        entries += entry.menu().actions() if entry.menu() else []
    return next(each for each in entries if each.text().replace("&", "").rstrip("…") == text)
