"""Opens the data in use. Loading files takes long, so the last ones stay loaded."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock

from ormcore.data.in_use import DataInUse
from ormcore.data.sources.database import Database, Limits
from ormcore.data.sources.opening import open_data
from ormcore.document import is_url
from ormcore.progress import Progress

Stamp = tuple[tuple[str, int, int], ...]

_POLL_SECONDS = 0.1

_loading = Lock()
_loaded: dict[tuple[str, Stamp], Callable[[Limits, Progress], Database]] = {}  # one at most


def open_kept(data: DataInUse, progress: Progress) -> Database:
    """A connection of the caller's own, so that its statements and its cancel touch no other's."""
    limits = Limits(data.seconds, data.megabytes)
    if is_url(data.location):
        return open_data(data.location, progress, secrets=dict(data.secrets), limits=limits)
    # Whoever loads pauses in `progress` for a moment at most, and who waits can be cancelled.
    while not _loading.acquire(timeout=_POLL_SECONDS):
        progress(f"Reading {Path(data.location).name}")
    try:
        key = (data.location, stamp(data.location))
        if (visit := _loaded.get(key)) is None:
            _loaded.clear()
            database = open_data(data.location, progress, limits=limits)
            if not database.is_files:
                return database
            from ormcore.data.sources.visit import Loaded

            visit = _loaded[key] = Loaded(database).visit
        return visit(limits, progress)
    finally:
        _loading.release()


def forget() -> None:
    """Frees the loaded files, once those who are reading them have finished."""
    _loaded.clear()


def stamp(location: str) -> Stamp:
    """The size and time of each file at a location, which change when its rows do."""
    path, found = Path(location), []
    with suppress(OSError):
        log = path.with_name(f"{path.name}-wal") if path.name else path
        for file in sorted(path.iterdir()) if path.is_dir() else (path, log):
            is_passing = file != path and file.name.startswith((".", "~$"))
            if not is_passing and file.suffix != ".ormgrid" and file.is_file():
                found.append((file.name, (state := file.stat()).st_size, state.st_mtime_ns))
    return tuple(found)
