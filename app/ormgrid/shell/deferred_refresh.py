"""Keeps a pane up to date, but only while it is seen, and never before the grid has repainted."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QWidget

_DELAY_MS = 30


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
