"""Opens the rows that `--data` names, and asks for a password where a server wants one."""

import sys
from functools import partial
from getpass import getpass

from ormcore.data.sources.database import Database, Limits
from ormcore.data.sources.opening import open_data
from ormcore.data.sources.urls import PasswordNeeded, without_password
from ormcore.progress import Progress
from ormgrid.interrupts import on_interrupt
from ormgrid.worker.limits import memory_cap

_PROMPTS = 3


def open_named(location: str, seconds: int | None, progress: Progress) -> Database:
    """The database. Ctrl+C also stops the statement that it is running."""
    limits = Limits(seconds or Limits.seconds, memory_cap())
    password = None
    for _ in range(_PROMPTS):
        try:
            return open_data(location, progress, password=password, limits=limits)
        except PasswordNeeded:
            progress("")
            if (password := _ask(without_password(location), password is not None)) is None:
                raise
    return open_data(location, progress, password=password, limits=limits)


def _ask(server: str, again: bool) -> str | None:
    """What the user types; None without a terminal, or after Ctrl+D."""
    if not (sys.stdin and sys.stdin.isatty()):
        return None
    if sys.platform != "win32":  # Ctrl+C ends the process before `getpass` can turn the echo on
        import termios

        settings = termios.tcgetattr(sys.stdin)
        on_interrupt(partial(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, settings))
    try:
        return getpass(f"{'That was refused. ' * again}Password for {server}: ")
    except EOFError:
        print(file=sys.stderr)
        return None
