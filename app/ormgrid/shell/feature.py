"""Undo and Redo, moving between panes, the Help menu, and the sign that a click has arrived."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import SignalInstance
from PySide6.QtGui import QAction, QKeySequence

from ormgrid.shell.panes import focus_next_pane
from ormgrid.shell.plain import menu_text, tip_text
from ormgrid.shell.window import MainWindow

Key = QKeySequence.StandardKey
_COMPUTING = "Finding examples…"
_LONGEST_STEP = 60  # characters of a step's name in the menu


def install(window: MainWindow) -> None:
    stack = window.workspace.undo_stack
    _add_step(window, "&Undo", stack.undo, Key.Undo, stack.undoTextChanged)
    _add_step(window, "&Redo", stack.redo, Key.Redo, stack.redoTextChanged)
    window.menus["Edit"].addSeparator()
    window.toolbar.addSeparator()
    window.command("View", "&Next Pane", partial(focus_next_pane, window, 1), "F6")
    window.command("View", "Pre&vious Pane", partial(focus_next_pane, window, -1), "Shift+F6")
    window.menus["View"].addSeparator()
    _add_help(window)
    window.workspace.computing.connect(partial(_show_computing, window))


def _show_computing(window: MainWindow, computing: bool) -> None:
    """Answers a click at once, although its grid takes a frame or two."""
    status = window.statusBar()
    if computing and window.isVisible():
        status.showMessage(_COMPUTING)
        status.repaint()
    elif status.currentMessage() == _COMPUTING:
        status.clearMessage()


def _add_step(
    window: MainWindow, verb: str, run: Callable[[], None], key: Key, renamed: SignalInstance
) -> None:
    """Qt's own undo actions would put the name of the step on the toolbar, and read its &."""
    word = verb.removeprefix("&")
    action = window.command("Edit", verb, run, toolbar=word)
    action.setShortcuts(key)

    def rename(step: str) -> None:
        short = step if len(step) <= _LONGEST_STEP else f"{step[:_LONGEST_STEP]}…"
        action.setText(f"{verb} {menu_text(short)}".strip())
        action.setToolTip(tip_text(f"{word} {step}"))
        action.setEnabled(bool(step))

    renamed.connect(rename)
    rename("")


def _add_help(window: MainWindow) -> None:
    def show(page: str) -> None:
        from ormgrid.shell.help import show_help

        show_help(window, page)

    window.command("Help", "How to &Read a Grid", partial(show, "reading"), "F1")
    window.command("Help", "&Keys", partial(show, "keys"))
    about = window.command("Help", "&About ormgrid", partial(show, "about"))
    about.setMenuRole(QAction.MenuRole.AboutRole)
