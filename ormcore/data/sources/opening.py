"""Opens rows by where they are: a file, a folder or the URL of a server."""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from os import PathLike, fspath
from pathlib import Path

from ormcore.data.sources.database import Database, Limits
from ormcore.data.sources.urls import parse_url, refuse_login
from ormcore.document import is_url
from ormcore.errors import InputError
from ormcore.progress import Progress, silent

_SQLITE = b"SQLite format 3\0"
_SCRATCH = re.compile(r"ormgrid-([1-9]\d{0,6})-(?=\w*[a-z_])\w{8}")  # as `Files` names it; no date
_USUAL = Limits()


def open_data(
    location: str | PathLike[str],
    progress: Progress = silent,
    *,
    password: str | None = None,
    secrets: Mapping[str, str] | None = None,
    limits: Limits = _USUAL,
) -> Database:
    """The database at a location, with its tables listed.

    Raises `PasswordNeeded` if a server wants a password that is in none of the usual places, and
    `InputError` for all else that is wrong.
    """
    known = {**(secrets or {}), **({} if password is None else {"password": password})}
    database = _connect(fspath(location), progress, known, limits)
    try:
        database.read_tables()
        if not database.catalog.tables:
            raise InputError(database.location, "it has no tables.")
    except BaseException:
        database.close()
        raise
    return database


def _connect(location: str, progress: Progress, known: dict[str, str], limits: Limits) -> Database:
    if is_url(location):
        from ormcore.data.sources.servers import MySQL, PostgreSQL

        url = parse_url(location)
        url.secrets.update(known)
        progress(f"Connecting to {url}")
        return (PostgreSQL if url.dialect == "postgresql" else MySQL)(url, limits, progress)
    path = Path(location)
    refuse_login(location, "The data")
    if not (path.is_file() or path.is_dir()) or not location:
        raise InputError(location, "there is no such file or folder.")
    try:
        if path.is_file() and _starts_with(path, _SQLITE):
            from ormcore.data.sources.sqlite import SQLite

            return SQLite(path, limits, progress)
    except OSError as error:
        raise InputError(location, f"{error.strerror}.") from None
    from ormcore.data.sources.files import Files

    _remove_abandoned_scratch()
    return Files(path, limits, progress)


def _remove_abandoned_scratch() -> None:
    """Removes the copies of rows that this user's crashed processes have left behind."""
    import shutil
    import tempfile

    if sys.platform == "win32":  # there `os.kill` does not ask, but kills
        return
    for folder in Path(tempfile.gettempdir()).glob("ormgrid-*-*"):
        if named := _SCRATCH.fullmatch(folder.name):
            with suppress(OSError):
                try:
                    os.kill(int(named[1]), 0)
                except ProcessLookupError:
                    if folder.lstat().st_uid == os.getuid():
                        shutil.rmtree(folder)


def _starts_with(path: Path, start: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(start)) == start
