"""Starts the application as the `ormgrid` command does, and hands its window to a script."""

import json
import time

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
from shiboken6 import delete

_GIVE_UP_MS = 120_000


class Paints(QObject):
    """Waits for the canvas to show the document's examples, with the event loop running."""

    def __init__(self, view):
        super().__init__(view)
        self._view, self._loop = view, QEventLoop(self)
        self._painted, self._at = False, None
        self._give_up = QTimer(self, singleShot=True, interval=_GIVE_UP_MS)
        self._give_up.timeout.connect(self._loop.quit)
        for watched in (view.viewport(), view.window(), view.window().windowHandle()):
            watched.installEventFilter(self)

    def eventFilter(self, watched, event):
        """Delivers the events that repaint the window itself, to know when they are over."""
        if event.type() == QEvent.Type.Paint and watched is self._view.viewport():
            self._painted = self._view.live
        elif event.type() in (QEvent.Type.UpdateRequest, QEvent.Type.Expose):
            self._painted = False
            watched.event(event)
            if self._painted and self._at is None:
                self._at = time.time()
                self._loop.quit()
            return True
        return False

    def next(self, cause=lambda: None):
        """The time at which the next such paint has been sent to the screen."""
        self._at = None
        cause()
        if self._at is None:
            self._give_up.start()
            self._loop.exec()
            self._give_up.stop()
        if self._at is None:
            raise TimeoutError("Nothing was painted.")
        return self._at

    def ms_after(self, send):
        """How long it takes from sending an input event until that paint is over."""
        began = time.time()
        return 1000 * (self.next(send) - began)


def rest(ms):
    loop = QEventLoop()
    QTimer.singleShot(ms, loop.quit)
    loop.exec()


def drive(file, script):
    """Prints what `script(window, view, paints)` returns."""
    from ormgrid.cli.main import main

    class Driven(QApplication):
        def exec(self):
            from ormgrid.canvas.view import GridView

            [window] = (each for each in self.topLevelWidgets() if isinstance(each, QMainWindow))
            view = window.findChild(GridView)
            paints = Paints(view)
            print(json.dumps(script(window, view, paints)))
            delete(paints)
            window.close_guards.clear()
            window.close()
            return 0

    Driven([])
    return main([file])
