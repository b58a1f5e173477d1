"""Opens the rows that `--data` names, and asks for a password where a server wants one."""

import sys
from getpass import getpass

from ormcore.data.sources.database import Database, Limits, abandon_all
from ormcore.data.sources.opening import open_data
from ormcore.data.sources.urls import PasswordNeeded, without_password
from ormcore.progress import Progress
from ormgrid.interrupts import on_interrupt
from ormgrid.worker.limits import memory_cap


def open_named(location: str, seconds: int | None, progress: Progress) -> Database:
    """The database. Ctrl+C also stops the statement that it is running."""
    limits = Limits(seconds or Limits.seconds, memory_cap())
    on_interrupt(abandon_all)
    try:
        return open_data(location, progress, limits=limits)
    except PasswordNeeded:
        if not (sys.stdin and sys.stdin.isatty()):
            raise
        password = getpass(f"Password for {without_password(location)}: ")
        return open_data(location, progress, password=password, limits=limits)
