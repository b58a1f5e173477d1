"""Ends the process promptly on Ctrl+C, whatever its main thread is doing.

Python runs a signal handler only between its own instructions, which is never while z3 solves or
Qt waits for events. So a thread waits for the signal instead.
"""

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from ormcore.atomic import writing

INTERRUPTED = 130  # as a shell reports Ctrl+C
_WRITE_SECONDS = 0.5

_callbacks: list[Callable[[], object]] = []


def exit_on_interrupt() -> None:
    """From now on Ctrl+C ends the process, unless it was started with that signal ignored."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        receiver, sender = socket.socketpair()  # Windows takes no pipe here
        sender.setblocking(False)
        signal.set_wakeup_fd(sender.detach())
        signal.signal(signal.SIGINT, lambda number, frame: None)
        threading.Thread(target=_wait, args=(receiver,), daemon=True).start()


def on_interrupt(callback: Callable[[], object]) -> None:
    """Has something called on another thread before the process ends, such as a rescue of work."""
    _callbacks.append(callback)


def exit_interrupted() -> NoReturn:
    """Runs the callbacks, lets a file that is being written be finished, and ends the process."""
    # Any command may be reading a server or a spreadsheet, and most never load the code for that.
    databases = sys.modules.get("ormcore.data.sources.database")
    for callback in (*_callbacks, getattr(databases, "abandon_all", lambda: None)):
        with suppress(Exception):
            callback()
    writing.acquire(timeout=_WRITE_SECONDS)
    os._exit(INTERRUPTED)


def _wait(receiver: socket.socket) -> None:
    while signal.SIGINT not in receiver.recv(16):
        pass
    exit_interrupted()
