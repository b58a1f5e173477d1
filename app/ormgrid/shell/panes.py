"""The panes of the window: moving the focus between them, and refreshing those that are seen."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QDockWidget,
    QLineEdit,
    QMainWindow,
    QPlainTextEdit,
    QWidget,
)

_DELAY_MS = 30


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
    if isinstance(field := QApplication.focusWidget(), QLineEdit | QPlainTextEdit):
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


class DeferredRefresh(QObject):
    """Calls a pane's `refresh` soon after it has fallen behind, or else when it is next seen."""

    def __init__(self, pane: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(pane)
        self.behind = True
        self._pane, self._refresh = pane, refresh
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._if_due)
        pane.installEventFilter(self)

    def fall_behind(self) -> None:
        """Marks the pane as out of date."""
        self.behind = True
        self._timer.start()

    def now(self) -> None:
        """Refreshes the pane without the delay, if it is out of date."""
        if self.behind and self._pane.isVisible():
            self.behind = False
            self._refresh()

    def _if_due(self) -> None:
        # A dock behind a tab counts as shown, so only a visible region says that it is seen.
        if not self._pane.visibleRegion().isEmpty():
            self.now()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint and self.behind and not self._timer.isActive():
            self._timer.start()
        return False
