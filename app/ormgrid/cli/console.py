"""Standard output and standard error, and progress on a terminal."""

import io
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ormcore.progress import Progress, silent
from ormgrid.interrupts import on_interrupt

_QUIET_SECONDS = 0.3  # work that ends sooner shows no progress


def prepare_streams() -> None:
    """Makes both streams UTF-8, so that any name can be printed.

    Python has no stream where one was closed, or under a windowed launcher. Then output fails, as
    it would on a closed file, and messages are dropped.
    """
    sys.stdout = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    sys.stderr = sys.stderr or os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def terminal_width() -> int | None:
    """The columns of the terminal; None where the output goes to a file or a pipe."""
    return _columns() if sys.stdout.isatty() else None


def _columns() -> int:
    import shutil

    return shutil.get_terminal_size().columns


def tell(message: str) -> None:
    """Writes a line to standard error. A name in a model cannot send the terminal a command."""
    shown = (char if char == "\n" or char.isprintable() else " " for char in message)
    with suppress(OSError):  # nobody is listening
        print("ormgrid:", "".join(shown), file=sys.stderr)


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A callback that keeps the step under way on a terminal's last line, and clears it after."""
    if not sys.stderr.isatty():
        yield silent
        return
    started, width = time.monotonic(), _columns() - 1
    drawn = False

    def show(step: str) -> None:
        nonlocal drawn
        if time.monotonic() - started >= _QUIET_SECONDS:
            drawn = True
            _draw(step, width)

    def clear() -> None:
        if drawn:
            _draw("", width)

    on_interrupt(clear)
    try:
        yield show
    finally:
        clear()
        drawn = False


def _draw(step: str, width: int) -> None:
    from ormcore.export.widths import clipped, padded

    sys.stderr.write(f"\r{padded(clipped(step, width), width)}\r")
    sys.stderr.flush()
