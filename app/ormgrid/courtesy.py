"""Makes background work stand still while the window is busy or waits for its grid.

Python threads take turns, so a thread that computes slows each step of a click or a repaint.
"""

import time
from functools import cache
from threading import Event

from PySide6.QtCore import QAbstractEventDispatcher, QCoreApplication, QObject

_PATIENCE_SECONDS = 0.5  # a window that never rests must not starve the work
_GLANCE_SECONDS = 0.02  # how often paused work looks whether it has been cancelled


class Gate:
    """Holds up other threads while it is shut, but never for long."""

    def __init__(self) -> None:
        self._open, self._shut_at = Event(), 0.0
        self._open.set()

    def shut(self) -> None:
        if self._open.is_set():
            self._shut_at = time.monotonic()
            self._open.clear()

    def open(self) -> None:
        self._open.set()

    @property
    def holds(self) -> bool:
        return not self._open.is_set() and time.monotonic() - self._shut_at <= _PATIENCE_SECONDS

    def lets_through(self) -> bool:
        """Waits a moment for it to open."""
        return not self.holds or self._open.wait(_GLANCE_SECONDS)


class Courtesy(QObject):
    def __init__(self) -> None:
        super().__init__(QCoreApplication.instance())
        self.window = Gate()  # shut while the event loop has something to do
        self.urgent_work = Gate()
        dispatcher = QAbstractEventDispatcher.instance()
        dispatcher.awake.connect(self._woke)
        dispatcher.aboutToBlock.connect(self._rested)

    def _woke(self) -> None:
        self.window.shut()

    def _rested(self) -> None:
        self.window.open()


@cache
def courtesy() -> Courtesy:
    """The one that all jobs share. The first call must be on the GUI thread."""
    return Courtesy()
