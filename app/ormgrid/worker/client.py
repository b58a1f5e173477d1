"""The window's end of the worker process: starts it, talks to it, kills it and restarts it."""

import atexit
import time
from collections import OrderedDict
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from ormcore.errors import OrmgridError
from ormgrid.worker.limits import memory_cap
from ormgrid.worker.messages import OUT_OF_MEMORY, Cancel, Priority, Reply, Run
from ormgrid.worker.pickling import dumps
from ormgrid.worker.process import WorkerProcess, next_process

if TYPE_CHECKING:
    from ormcore.schema.model import Schema

_KEPT_SCHEMAS = 4
_ATTEMPTS = 2  # the first death may be another request's doing
_GRACE_SECONDS = 1.0  # how long cancelled work may take to stop
_GRACE_WHILE_BUSY_SECONDS = 5.0  # the same, where a restart would set other work back
_WATCH_MS = 250


class WorkerError(OrmgridError):
    """Work that was given up because the worker process died of it, or could not start."""


@dataclass(eq=False)
class Request:
    """Some work, from when it is asked for until the worker has ended it."""

    number: int
    work: bytes
    schemas: "list[Schema]"
    after: int
    priority: Priority
    sent: bool = False
    started: bool = False
    cancelled_at: float | None = None
    deaths: int = 0


class Worker(QObject):
    """The worker process. It starts on first use, and again after it has died or been killed."""

    replied = Signal(object)  # a Reply
    _arrived = Signal(
        object, object
    )  # from the reading thread: a process, its Reply or exit status

    def __init__(self) -> None:
        super().__init__()
        self._process: WorkerProcess | None = None
        self._numbers = count(1)
        self._requests: dict[int, Request] = {}
        self._schemas: OrderedDict[int, Schema] = OrderedDict()  # those that the worker holds
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._restart_if_stuck)
        self._arrived.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        atexit.register(self.stop)

    @property
    def process_id(self) -> int | None:
        return self._process.id if self._process else None

    @property
    def idle(self) -> bool:
        return not self._requests

    def submit(self, work: object, after: int, priority: Priority) -> Request:
        """Asks for some work, to begin once the request numbered `after` has ended."""
        schemas: list[Schema] = []
        data = dumps(work, schemas, collect=True)
        request = Request(next(self._numbers), data, schemas, after, priority)
        self._requests[request.number] = request
        self._send_waiting()
        return request

    def cancel(self, number: int) -> None:
        """Stops a request. If it does not stop soon, the process is killed."""
        request = self._requests.get(number)
        if request is None or request.cancelled_at is not None:
            return
        if request.sent:
            request.cancelled_at = time.monotonic()
            self._write(Cancel(number))
            if not self._watch.isActive():
                self._watch.start()
        else:
            del self._requests[number]

    def stop(self) -> None:
        """Kills the process, and forgets all requests."""
        self._requests.clear()
        self._kill()

    def _wanted(self) -> list[Request]:
        return [request for request in self._requests.values() if request.cancelled_at is None]

    def _send_waiting(self) -> None:
        """Of the requests that saw the process die, one runs at a time, to find the cause."""
        for request in self._wanted():
            retrying = any(other.deaths and other.sent for other in self._requests.values())
            if not (request.sent or (request.deaths and retrying)):
                self._send(request)

    def _send(self, request: Request) -> None:
        if self._process is None:
            self._start()
        added = {id(s): dumps(s, []) for s in request.schemas if id(s) not in self._schemas}
        keys = [id(schema) for schema in request.schemas]
        others = [key for key in self._schemas if key not in keys]
        dropped = others[: max(len(others) + len(keys) - _KEPT_SCHEMAS, 0)]
        for key in dropped:
            del self._schemas[key]
        for key, schema in zip(keys, request.schemas, strict=True):
            self._schemas[key] = schema
            # Most prefetched schemas are never used again, and must not push the open one out.
            self._schemas.move_to_end(
                key, last=not (request.priority == Priority.GRID and key in added)
            )
        request.sent = True
        self._write(
            Run(request.number, request.work, keys, added, dropped, request.after, request.priority)
        )

    def _write(self, message: Run | Cancel) -> None:
        if self._process:
            self._process.send(message)

    def _start(self) -> None:
        try:
            self._process = next_process()
        except OSError:
            self._arrived.emit(None, 1)
        else:
            arrived = partial(self._pass_on, self._process)
            self._process.listen(arrived, arrived)

    def _pass_on(self, process: WorkerProcess, news: Reply | int) -> None:
        if process is self._process:  # once stopped, Qt may be shutting down
            self._arrived.emit(process, news)

    def _receive(self, process: WorkerProcess | None, news: Reply | int) -> None:
        if process is not self._process:
            return
        if isinstance(news, int):
            self._recover(news)
        elif request := self._requests.get(news.number):
            request.started = True
            if news.kind not in ("started", "progress"):
                del self._requests[news.number]
                self._send_waiting()
            if request.cancelled_at is None:
                self.replied.emit(news)

    def _recover(self, status: int) -> None:
        """Runs the requests of a dead process again, apart from one that has killed it twice."""
        for request in self._wanted():
            request.deaths += request.sent
            if request.deaths >= _ATTEMPTS:
                del self._requests[request.number]
                error = WorkerError(_exit_reason(status))
                self.replied.emit(Reply(request.number, "error", dumps(error, [])))
        self._restart()

    def _restart_if_stuck(self) -> None:
        requests = self._requests.values()
        cancelled = [request for request in requests if request.cancelled_at is not None]
        busy = any(request.started for request in self._wanted())
        due = time.monotonic() - (_GRACE_WHILE_BUSY_SECONDS if busy else _GRACE_SECONDS)
        if not cancelled:
            self._watch.stop()
        elif any(r.started and r.cancelled_at and r.cancelled_at < due for r in cancelled):
            self._restart()

    def _restart(self) -> None:
        self._kill()
        self._requests = {request.number: request for request in self._wanted()}
        for request in self._requests.values():
            request.sent = request.started = False
        self._send_waiting()

    def _kill(self) -> None:
        process, self._process = self._process, None
        self._schemas.clear()
        if process:
            process.kill()


def _exit_reason(status: int) -> str:
    if status == OUT_OF_MEMORY:
        return f"This needs more than {memory_cap():,} MB of memory, so it was stopped."
    return "The worker process stopped twice during this work, so it was given up."


@cache
def worker() -> Worker:
    """The one worker of this application."""
    return Worker()
