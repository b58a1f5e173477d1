"""Runs long work off the GUI thread, keeping only the newest request."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, QThreadPool, Signal

from ormcore.errors import Cancelled
from ormcore.progress import Progress
from ormgrid.courtesy import courtesy

Result = TypeVar("Result")


class LatestJob(QObject):
    """Starting a job cancels the one before it, whose result is dropped.

    Each time that a job reports progress, it gives way to the window and to an urgent job.
    """

    progressed = Signal(str)  # the step under way; empty when nothing runs
    _posted = Signal(int, object)

    def __init__(self, parent: QObject | None = None, urgent: bool = False) -> None:
        super().__init__(parent)
        self.running = False
        self._urgent, self._courtesy = urgent, courtesy()
        self._ticket = 0
        self._pool = QThreadPool(self)
        self._pool.setMaxThreadCount(1)
        self._posted.connect(self._receive)

    def start(self, work: Callable[[Progress], Result], done: Callable[[Result], None]) -> None:
        """Calls `work` on another thread, then `done` with its result on this one."""
        self._ticket += 1
        self.running = True
        if self._urgent:
            self._courtesy.urgent_work.shut()
        self.progressed.emit("Working…")
        self._pool.start(partial(self._run, self._ticket, work, done))

    def cancel(self) -> None:
        self._ticket += 1
        self._stop()

    def shut_down(self) -> None:
        """Cancels, and waits until the thread has noticed."""
        self.cancel()
        self._pool.waitForDone()

    def _run(
        self, ticket: int, work: Callable[[Progress], Result], done: Callable[[Result], None]
    ) -> None:
        reported = "Working…"

        def progress(step: str) -> None:
            nonlocal reported
            if step != reported:  # each report wakes the window
                reported = step
                self._posted.emit(ticket, partial(self.progressed.emit, step))
            self._await_turn(ticket)

        try:
            self._await_turn(ticket)
            result = work(progress)
        except Cancelled:
            return
        except Exception as error:
            self._posted.emit(ticket, partial(self._fail, error))
        else:
            self._posted.emit(ticket, partial(self._finish, partial(done, result)))

    def _await_turn(self, ticket: int) -> None:
        window, urgent_work = self._courtesy.window, self._courtesy.urgent_work
        while ticket == self._ticket:
            if (self._urgent or urgent_work.lets_through()) and window.lets_through():
                return
        raise Cancelled

    def _receive(self, ticket: int, call: Callable[[], None]) -> None:
        if ticket == self._ticket:
            call()

    def _finish(self, deliver: Callable[[], None]) -> None:
        self._stop()
        deliver()

    def _fail(self, error: Exception) -> None:
        """Raises on the GUI thread, where unexpected errors are logged and shown."""
        self._stop()
        raise error

    def _stop(self) -> None:
        if self.running:
            self.running = False
            if self._urgent:
                self._courtesy.urgent_work.open()
            self.progressed.emit("")
