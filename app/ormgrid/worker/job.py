"""Runs work in the worker process, keeping only the newest request."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from ormcore.errors import OrmgridError
from ormcore.progress import Progress
from ormgrid.worker.call import Call
from ormgrid.worker.client import Request, worker
from ormgrid.worker.messages import Priority, Reply
from ormgrid.worker.pickling import loads

__all__ = ["Call", "Job", "Priority"]

Result = TypeVar("Result")


class Job(QObject):
    """One purpose for which work is done in the worker process, such as drawing the diagram.

    Starting new work cancels the old, whose result is dropped. Work waits for a moment
    while other work of a higher priority runs.
    """

    progressed = Signal(str)  # the step under way; empty when nothing runs
    ended = Signal()  # the work is done, has failed, or has been cancelled or replaced

    def __init__(self, parent: QObject | None = None, priority: Priority = Priority.NORMAL) -> None:
        super().__init__(parent)
        self.step = ""
        self._priority, self._speculative = priority, False
        self._request: Request | None = None
        self._latest = [0]  # the number of the latest request, which outlives this object
        self._done: Callable[[Any], object] | None = None
        self._failed: Callable[[OrmgridError], object] | None = None
        # Queued, so that no callback runs in the middle of the worker's own bookkeeping.
        worker().replied.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self.destroyed.connect(partial(_cancel_latest, self._latest))

    @property
    def running(self) -> bool:
        return self._request is not None

    def start(
        self,
        work: Callable[[Progress], Result],
        done: Callable[[Result], object],
        failed: Callable[[OrmgridError], object] | None = None,
        speculative: bool = False,
    ) -> None:
        """Calls `work(progress)` in the worker, then `done(result)` on the GUI thread.

        `work` and its result are pickled, so it is a module-level function or a `Call` of one.
        It must have no side effects, since it is run again if the worker dies. A schema among
        its arguments is the same object in the result; all else is copied.

        `failed` gets an `OrmgridError`. Without it, that is raised on the GUI thread, as any
        other error is. `speculative` work, which nobody has asked for yet, fails in silence.
        """
        _cancel_latest(self._latest)
        if self._request:
            self._request = None
            self.ended.emit()
        self._request = worker().submit(work, self._latest[0], self._priority)
        self._latest[0] = self._request.number
        self._done, self._failed, self._speculative = done, failed, speculative
        self._report("Working…")

    def cancel(self) -> None:
        _cancel_latest(self._latest)
        self._end()

    def _receive(self, reply: Reply) -> None:
        request, done, failed = self._request, self._done, self._failed
        if request is None or done is None or reply.number != request.number:
            return
        if reply.kind == "progress":
            self._report(reply.content.decode() or "Working…")
        elif reply.kind != "started":
            try:
                outcome = loads(reply.content, request.schemas) if reply.content else None
            finally:
                self._end()
            if reply.kind == "result":
                done(outcome)
            elif failed and isinstance(outcome, OrmgridError):
                failed(outcome)
            elif outcome and not self._speculative:
                raise outcome

    def _end(self) -> None:
        if self._request:
            self._request = self._done = self._failed = None
            self.ended.emit()
            self._report("")

    def _report(self, step: str) -> None:
        self.step = step
        self.progressed.emit(step)


def _cancel_latest(latest: list[int], *_: object) -> None:
    worker().cancel(latest[0])
