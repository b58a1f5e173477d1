"""Opens the data in use. Loading files takes long, so the last ones stay loaded."""

from collections.abc import Callable
from pathlib import Path
from threading import Lock

from ormcore.data.in_use import DataInUse, Stamp, is_from_sheets, stamp
from ormcore.data.sources.database import Database, Limits, Results
from ormcore.data.sources.opening import open_data
from ormcore.document import Document, is_url
from ormcore.progress import Progress

_POLL_SECONDS = 0.1

_loading = Lock()
_loaded: dict[tuple[str, Stamp], Callable[[Limits, Progress], Database]] = {}  # one at most
_results: dict[tuple[DataInUse, Stamp], Results] = {}  # likewise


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


def results_for(data: DataInUse, document: Document) -> Results | None:
    """What queries on some data have given so far. A server's last until it is read afresh."""
    if is_from_sheets(document):  # whose types may have tables that each match makes anew
        return None
    key = (data, stamp(data.location))
    if (found := _results.get(key)) is None:
        _results.clear()
        found = _results[key] = {}
    return found


def forget() -> None:
    """Frees the loaded files, once those who are reading them have finished."""
    _loaded.clear()
    _results.clear()
