"""A running worker process and its pipes. It needs no Qt, so it can start before Qt is loaded."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO

from ormgrid.worker.messages import Cancel, Reply, Run, read_messages, write_message

_KILL_SECONDS = 0.5

_started_early: list["WorkerProcess"] = []


class WorkerProcess:
    """One life of the worker. Threads serve its pipes, so that the window never waits on them."""

    def __init__(self) -> None:
        """Starts the process. Raises `OSError` if that fails."""
        command, environment = [sys.executable, "--worker"], None
        if not getattr(sys, "frozen", False):
            # The window's own modules, and none that lie in the current folder.
            command[1:1] = ["-P", "-m", "ormgrid"]
            environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.id = self._process.pid
        self._outbox: SimpleQueue[Run | Cancel | None] = SimpleQueue()  # None ends the thread
        Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()

    def listen(self, replied: Callable[[Reply], None], ended: Callable[[int], None]) -> None:
        """Has another thread pass on each reply, and at last the exit status."""

        def read(pipe: IO[bytes]) -> None:
            with pipe:
                for message in read_messages(pipe):
                    if isinstance(message, Reply):
                        replied(message)
            ended(self._process.wait())

        Thread(target=read, args=(self._process.stdout,), daemon=True).start()

    def send(self, message: Run | Cancel) -> None:
        self._outbox.put(message)

    def kill(self) -> None:
        self._outbox.put(None)
        self._process.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_KILL_SECONDS)
        remove_scratch(self.id)

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:  # the reading thread reports a death
            while message := self._outbox.get():
                write_message(pipe, message)


def remove_scratch(process_id: int) -> None:
    """Removes the folders in which a worker that ends abruptly kept copies of real rows."""
    import shutil
    import tempfile

    with suppress(OSError):  # there is no temporary folder
        for folder in Path(tempfile.gettempdir()).glob(f"ormgrid-{process_id}-*"):
            shutil.rmtree(folder, ignore_errors=True)


def start_early() -> None:
    """Starts the process that `next_process` will return, which loads while the window does."""
    if not _started_early:
        with suppress(OSError):
            _started_early.append(WorkerProcess())


def next_process() -> WorkerProcess:
    """A process that has been given no work. Raises `OSError` if none can be started."""
    return _started_early.pop() if _started_early else WorkerProcess()
