"""Moving the keyboard focus between the panes of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QLineEdit, QMainWindow, QWidget


def focus_within(pane: QWidget) -> bool:
    """Focuses the first widget of a pane that takes the keyboard. False if there is none."""
    for widget in (pane.focusProxy() or pane, *pane.findChildren(QWidget)):
        takes_keys = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
        if takes_keys and widget.isVisible() and widget.isEnabled():
            widget.setFocus(Qt.FocusReason.TabFocusReason)
            return True
    return False


def finish_typing() -> None:
    """Has a text field commit what it holds, which a shortcut would else leave out."""
    if isinstance(field := QApplication.focusWidget(), QLineEdit):
        field.clearFocus()
        if field.isVisible():
            field.setFocus()


def focus_next_pane(window: QMainWindow, step: int) -> None:
    """Goes round the panes from left to right, or with a step of -1 the other way."""
    shown = [window.centralWidget(), *window.findChildren(QDockWidget)]
    panes = sorted(
        (pane for pane in shown if pane and pane.isVisible()), key=lambda pane: (pane.x(), pane.y())
    )
    focused = QApplication.focusWidget()
    at = next((n for n, pane in enumerate(panes) if focused and pane.isAncestorOf(focused)), -1)
    for turn in range(1, len(panes) + 1):
        if focus_within(panes[(at + step * turn) % len(panes)]):
            return
