"""The worker process: reads requests from standard input, and runs each on a thread."""

import gc
import os
import signal
import sys
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from importlib import import_module
from threading import Event, Lock
from typing import TYPE_CHECKING, NoReturn

from ormcore.errors import Cancelled
from ormgrid.worker.limits import apply_limits, release_memory
from ormgrid.worker.messages import (
    OUT_OF_MEMORY,
    Cancel,
    Priority,
    Reply,
    Run,
    read_messages,
    write_message,
)
from ormgrid.worker.pickling import dumps, loads

if TYPE_CHECKING:
    from ormcore.schema.model import Schema

_WAIT_SECONDS = {Priority.BACKGROUND: 2.0, Priority.NORMAL: 0.5}  # for work that goes first
_POLL_SECONDS = 0.05
_REPORT_SECONDS = 0.1  # between two steps that are passed on, since each wakes the window
_NEEDED_FIRST = ("ormcore.formats.load", "ormcore.tables.grid")
_THREADS = 8
_OBJECTS_PER_COLLECTION = 50_000


def serve() -> NoReturn:
    """Runs as the worker process, until the window closes its end of the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C in a terminal is for the window
    apply_limits()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    requests, replies = _take_standard_streams()
    server = _Server(replies)
    try:
        for module in _NEEDED_FIRST:  # while the first request is still on its way
            import_module(module)
        for message in read_messages(os.fdopen(requests, "rb")):
            if isinstance(message, Run):
                server.submit(message)
            elif isinstance(message, Cancel):
                server.cancel(message.number)
    except MemoryError:
        os._exit(OUT_OF_MEMORY)
    except Exception:
        traceback.print_exc()
    _leave()


def _leave() -> NoReturn:
    """Ends without waiting for the threads. A window that has crashed cannot clean up."""
    from ormgrid.worker.process import remove_scratch

    remove_scratch(os.getpid())
    os._exit(0)


def _take_standard_streams() -> tuple[int, int]:
    """Private copies of input and output, so that a library that prints spoils no message."""
    copies = os.dup(0), os.dup(1)
    null = os.open(os.devnull, os.O_RDWR)
    for standard, copy in enumerate(copies):
        os.dup2(null, standard)
        if sys.platform == "win32":
            import msvcrt

            msvcrt.setmode(copy, os.O_BINARY)
    return copies


@dataclass
class _Task:
    request: Run
    schemas: "list[Schema]"
    cancelled: bool = False
    ended: Event = field(default_factory=Event)
    submitted: float = field(default_factory=time.monotonic)


class _Server:
    def __init__(self, replies: int) -> None:
        self._replies, self._sending = os.fdopen(replies, "wb"), Lock()
        self._schemas: dict[int, Schema] = {}
        self._tasks: dict[int, _Task] = {}
        self._grid_thread, self._threads = ThreadPoolExecutor(1), ThreadPoolExecutor(_THREADS)

    def submit(self, request: Run) -> None:
        self._schemas |= {key: loads(data, []) for key, data in request.added.items()}
        task = _Task(request, [self._schemas[key] for key in request.schemas])
        for key in request.dropped:
            del self._schemas[key]
        self._tasks[request.number] = task
        threads = self._grid_thread if request.priority == Priority.GRID else self._threads
        threads.submit(self._run, task)

    def cancel(self, number: int) -> None:
        if task := self._tasks.get(number):
            task.cancelled = True

    def _run(self, task: _Task) -> None:
        number = task.request.number
        try:
            if earlier := self._tasks.get(task.request.after):
                earlier.ended.wait()
            reply = Reply(number, "result", dumps(self._result(task), task.schemas))
        except Cancelled:
            reply = Reply(number, "cancelled")
        except BaseException as error:
            if isinstance(error, MemoryError) or "out of memory" in str(error)[:20]:  # as z3 says
                os._exit(OUT_OF_MEMORY)  # a solver may be left in any state
            reply = Reply(number, "error", _pickled_error(error))
        self._send(reply)
        del self._tasks[number]
        task.ended.set()
        if task.request.priority != Priority.GRID:  # the next click would only take it again
            release_memory()

    def _result(self, task: _Task) -> object:
        number, reported, due = task.request.number, "", 0.0

        def progress(step: str) -> None:
            nonlocal reported, due
            self._give_way(task)
            if step != reported and time.monotonic() >= due:
                reported, due = step, time.monotonic() + _REPORT_SECONDS
                self._send(Reply(number, "progress", step.encode(errors="replace")))

        self._give_way(task)
        work = loads(task.request.work, task.schemas)
        self._send(Reply(number, "started"))
        return work(progress)

    def _give_way(self, task: _Task) -> None:
        """Waits for work of a higher priority, while that is young. Raises `Cancelled`."""
        priority = task.request.priority
        for other in self._tasks.copy().values():
            if other.request.priority > priority:
                until = other.submitted + _WAIT_SECONDS[priority]
                while not (task.cancelled or other.cancelled) and time.monotonic() < until:
                    if other.ended.wait(_POLL_SECONDS):
                        break
        if task.cancelled:
            raise Cancelled

    def _send(self, reply: Reply) -> None:
        try:
            with self._sending:
                write_message(self._replies, reply)
        except OSError:  # the window has gone
            _leave()


def _pickled_error(error: BaseException) -> bytes:
    """An error with its traceback as a note; a stand-in where it cannot be pickled."""
    note = "In the worker process:\n" + "".join(traceback.format_exception(error))
    try:
        error.add_note(note)
        return dumps(error, [])
    except Exception:
        return dumps(RuntimeError(note), [])
