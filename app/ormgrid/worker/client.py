"""The window's end of the worker process: starts it, talks to it, kills it and restarts it."""

import atexit
import os
import sys
import time
from collections import OrderedDict
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QProcess, QProcessEnvironment, QTimer, Signal

from ormcore.errors import OrmgridError
from ormgrid.worker.limits import memory_cap
from ormgrid.worker.messages import OUT_OF_MEMORY, Cancel, Decoder, Reply, Run, encode
from ormgrid.worker.pickling import dumps

if TYPE_CHECKING:
    from ormcore.schema.model import Schema

_KEPT_SCHEMAS = 4
_ATTEMPTS = 2  # the first death may be another request's doing
_GRACE_SECONDS = 1.0  # how long cancelled work may take to stop
_GRACE_WHILE_BUSY_SECONDS = 5.0  # the same, where a restart would set other work back
_WATCH_MS = 250
_KILL_MS = 500


class WorkerError(OrmgridError):
    """Work that was given up because the worker process died of it, or could not start."""


@dataclass(eq=False)
class Request:
    """Some work, from when it is asked for until the worker has ended it."""

    number: int
    work: bytes
    schemas: "list[Schema]"
    after: int
    urgent: bool
    sent: bool = False
    started: bool = False
    cancelled_at: float | None = None
    deaths: int = 0


class Worker(QObject):
    """The worker process. It starts on first use, and again after it has died or been killed."""

    replied = Signal(object)  # a Reply

    def __init__(self) -> None:
        super().__init__()
        self._process: QProcess | None = None
        self._decoder = Decoder()
        self._numbers = count(1)
        self._requests: dict[int, Request] = {}
        self._schemas: OrderedDict[int, Schema] = OrderedDict()  # those that the worker holds
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self._restart_if_stuck)
        atexit.register(self.stop)

    @property
    def process_id(self) -> int | None:
        return self._process.processId() if self._process else None

    @property
    def idle(self) -> bool:
        return not self._requests

    def submit(self, work: object, after: int, urgent: bool) -> Request:
        """Asks for some work, to begin once the request numbered `after` has ended."""
        schemas: list[Schema] = []
        data = dumps(work, schemas, collect=True)
        request = Request(next(self._numbers), data, schemas, after, urgent)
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
        for schema in request.schemas:
            self._schemas[id(schema)] = schema
            self._schemas.move_to_end(id(schema))
        surplus = len(self._schemas) - max(_KEPT_SCHEMAS, len(request.schemas))
        dropped = [self._schemas.popitem(last=False)[0] for _ in range(surplus)]
        keys = [id(schema) for schema in request.schemas]
        request.sent = True
        self._write(
            Run(request.number, request.work, keys, added, dropped, request.after, request.urgent)
        )

    def _write(self, message: Run | Cancel) -> None:
        if self._process:
            self._process.write(encode(message))
            self._process.waitForBytesWritten(0)  # now, not when the event loop next runs

    def _start(self) -> None:
        self._process = process = QProcess(self)
        self._decoder = Decoder()
        arguments = ["--worker"]
        if not getattr(sys, "frozen", False):
            # The window's own modules, and none that lie in the current folder.
            arguments = ["-P", "-m", "ormgrid", *arguments]
            environment = QProcessEnvironment.systemEnvironment()
            environment.insert("PYTHONPATH", os.pathsep.join(filter(None, sys.path)))
            process.setProcessEnvironment(environment)
        process.setProcessChannelMode(QProcess.ProcessChannelMode.ForwardedErrorChannel)
        process.readyReadStandardOutput.connect(self._read)
        process.finished.connect(self._recover)
        process.start(sys.executable, arguments)
        if not process.waitForStarted():
            QTimer.singleShot(0, process, self._recover)

    def _read(self) -> None:
        if self._process is None:
            return
        for reply in self._decoder.feed(self._process.readAllStandardOutput().data()):
            if isinstance(reply, Reply) and (request := self._requests.get(reply.number)):
                request.started = True
                if reply.kind not in ("started", "progress"):
                    del self._requests[reply.number]
                if request.cancelled_at is None:
                    self.replied.emit(reply)
        self._send_waiting()

    def _recover(self, status: int = 0) -> None:
        """Runs the requests of a dead process again, apart from one that has killed it twice."""
        for request in self._wanted():
            request.deaths += request.sent
            if request.deaths >= _ATTEMPTS:
                del self._requests[request.number]
                error = WorkerError(_cause_of_death(status))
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
            process.blockSignals(True)
            process.kill()
            process.waitForFinished(_KILL_MS)
            process.deleteLater()


def _cause_of_death(status: int) -> str:
    if status == OUT_OF_MEMORY:
        return f"This needs more than {memory_cap():,} MB of memory, so it was stopped."
    return "The worker process stopped twice during this work, so it was given up."


@cache
def worker() -> Worker:
    """The one worker of this application."""
    return Worker()
