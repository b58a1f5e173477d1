"""Makes background work stand still while the window is busy.

Python threads take turns, so a thread that computes slows each step of a click or a repaint.
"""

import threading
import time

from PySide6.QtCore import QAbstractEventDispatcher, QObject

from ormcore.progress import Progress

_PATIENCE_SECONDS = 0.5  # a window that never rests must not starve the work
_GLANCE_SECONDS = 0.02  # how often paused work looks whether it has been cancelled


class Courtesy(QObject):
    """Watches the event loop for as long as it lives."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._idle = threading.Event()
        self._busy_since = time.monotonic()
        dispatcher = QAbstractEventDispatcher.instance()
        dispatcher.awake.connect(self._woke)
        dispatcher.aboutToBlock.connect(self._rested)

    def giving_way(self, progress: Progress) -> Progress:
        """The same callback, but it returns only once the window has nothing to do."""
        reported, reported_at = "", 0.0

        def step(doing: str) -> None:
            nonlocal reported, reported_at
            while True:
                now = time.monotonic()
                if doing != reported or now - reported_at > _GLANCE_SECONDS:  # it wakes the window
                    reported, reported_at = doing, now
                    progress(doing)
                if now - self._busy_since > _PATIENCE_SECONDS or self._idle.wait(_GLANCE_SECONDS):
                    return

        return step

    def _woke(self) -> None:
        if self._idle.is_set():
            self._busy_since = time.monotonic()
            self._idle.clear()

    def _rested(self) -> None:
        self._idle.set()
