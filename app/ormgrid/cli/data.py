"""Opens the rows that `--data` names."""

from ormcore.data.sources.database import Database, Limits
from ormcore.data.sources.opening import open_data
from ormcore.data.sources.urls import without_password
from ormcore.progress import Progress
from ormgrid.cli.servers import asking, typed
from ormgrid.worker.limits import memory_cap


def open_named(location: str, seconds: int | None, progress: Progress) -> Database:
    """The database. Where a server wants a password, the terminal asks for it."""
    limits, url = Limits(seconds or Limits.seconds, memory_cap()), without_password(location)
    return asking(
        lambda: open_data(location, progress, password=typed.get(url), limits=limits),
        [url],
        progress,
    )
