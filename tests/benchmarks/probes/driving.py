"""Starts the application as the `ormgrid` command does, and hands its window to a script."""

import json
import os
import sys
import time

from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
from shiboken6 import delete

_GIVE_UP_MS = 20_000


class Paints(QObject):
    """Waits for the canvas to show the document's examples, with the event loop running."""

    def __init__(self, view):
        super().__init__(view)
        self._view, self._loop = view, QEventLoop(self)
        self._painted, self._at, self._first_at = False, None, None
        self._give_up = QTimer(self, singleShot=True, interval=_GIVE_UP_MS)
        self._give_up.timeout.connect(self._loop.quit)
        self._window = view.window()
        for watched in (view.viewport(), self._window):
            watched.installEventFilter(self)

    def eventFilter(self, watched, event):
        """Delivers the events that repaint the window itself, to know when they are over."""
        kind = event.type()
        if kind == QEvent.Type.Show and watched is self._window:
            watched.windowHandle().installEventFilter(self)
        elif kind == QEvent.Type.Paint and watched is self._view.viewport():
            workspace = self._window.workspace
            self._painted = workspace.grid is not None and not workspace.stale
        elif kind in (QEvent.Type.UpdateRequest, QEvent.Type.Expose):
            self._painted = False
            watched.event(event)
            self._first_at = self._first_at or time.time()
            if self._painted and self._at is None:
                self._at = time.time()
                self._loop.quit()
            return True
        return False

    def next(self, cause=lambda: None):
        """The time at which the next such paint has been sent to the screen."""
        self._at = self._first_at = None
        cause()
        if self._at is None:
            self._give_up.start()
            self._loop.exec()
            self._give_up.stop()
        if self._at is None:
            raise RuntimeError("Nothing was painted.")
        return self._at

    def ms_after(self, send):
        """How long it takes from sending an input event until that paint is over."""
        began = time.time()
        ended = self.next(send)
        self.first_ms = 1000 * (self._first_at - began)  # until anything at all was painted
        return 1000 * (ended - began)


def rest(ms):
    loop = QEventLoop()
    QTimer.singleShot(ms, loop.quit)
    loop.exec()


def come_to_rest(window):
    """Waits until the check and all other work in the worker is over."""
    from ormgrid.analysis.panels import ProblemsPanel
    from ormgrid.worker.client import worker

    rest(100)
    while window.findChild(ProblemsPanel).runner.pending or not worker().idle:
        rest(50)


def _abort(kind, error, trace):
    """Ends the probe, where the application would wait in a dialog."""
    sys.__excepthook__(kind, error, trace)
    os._exit(3)


def drive(file, script):
    """Prints what `script(window, view, paints)` returns."""
    from ormgrid.cli.main import main

    class Driven(QApplication):
        def exec(self):
            from ormgrid.canvas.view import GridView

            [window] = (top for top in self.topLevelWidgets() if isinstance(top, QMainWindow))
            view = window.findChild(GridView)
            paints, sys.excepthook = Paints(view), _abort
            print(json.dumps(script(window, view, paints)))
            delete(paints)
            window.close_guards.clear()
            window.close()
            return 0

    Driven([])
    sys.argv[1:] = [str(file)]
    return main()
