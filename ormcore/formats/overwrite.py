"""The one rule of all exports: none replaces a user's own work unasked.

A file is replaced only if it is empty, has the new content already, or is just what ormgrid last
wrote there. To know that, each export leaves its digest in the user's state folder. A digest inside
the output would travel with it, but CSV, JSON and plain text have no place for one.
"""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ormcore.atomic import WriteError, is_stream, write_together
from ormcore.data.in_use import may_look_at
from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.bundled import is_bundled
from ormcore.formats.document.sources import is_source_of
from ormcore.formats.folders import SPREADSHEETS

_NAMED = 5


class OverwriteError(OrmgridError):
    """An export that would replace files which may be the user's own work."""

    def __init__(self, causes: Mapping[Path, str]) -> None:
        self.causes = causes
        (path, cause), *others = causes.items()
        names = ", ".join(other.name for other, _ in others[:_NAMED])
        more = f" and {len(others) - _NAMED} more" * (len(others) > _NAMED)
        also = f" The same goes for {names}{more}." if others else ""
        super().__init__(f"{path}: not written: {cause}, so no export replaces it unasked.{also}")


def write_export(path: Path, data: bytes, document: Document, force: bool = False) -> None:
    """Writes an export that is one file, as `write_exports` does."""
    write_exports({path: data}, document, force)


def write_exports(files: Mapping[Path, bytes], document: Document, force: bool = False) -> None:
    """Writes all the files of an export, or none. `force` says that the user wants them replaced.

    Raises `OverwriteError` where only that is lacking, and else `WriteError`.
    """
    for path in files:
        check_export_path(path, document)
    replace_exports(files, force)


def replace_exports(files: Mapping[Path, bytes], force: bool) -> None:
    """Writes files by the rule alone, for a caller that has checked their paths."""
    on_disk = {path: data for path, data in files.items() if not is_stream(path)}
    if not force:
        causes = {path: why for path, data in on_disk.items() if (why := _why_keep(path, data))}
        if causes:
            raise OverwriteError(causes)
    write_together(files)
    with suppress(OSError):  # without a record, the next export only has to be asked for
        _records().mkdir(0o700, parents=True, exist_ok=True)
        for path, data in on_disk.items():
            _record_of(path).write_bytes(hashlib.sha256(data).digest())


def check_export_path(path: Path, document: Document) -> None:
    """Raises `WriteError` for a path that no export is written to, even when asked."""
    refuse_protected(document, path)
    if ".ormgrid" in (path.suffix.lower(), Path(os.path.realpath(path)).suffix.lower()):
        raise WriteError(path, "only the name of a document ends in .ormgrid; choose another name")
    # SQLite would play the old database's log into the new one.
    for log in (Path(os.path.realpath(path) + ending) for ending in ("-wal", "-journal")):
        if os.path.isfile(log) and log.stat().st_size:
            cause = f"{log.name} shows that this database is in use, or was not closed"
            raise WriteError(path, f"{cause}; close it, or choose another name")


def refuse_protected(document: Document, path: Path) -> None:
    """Raises `WriteError` for the files that not even Save writes to."""
    if is_source_of(document, path):
        raise WriteError(path, "the model was imported from this file; choose another name")
    if document.data and _holds_rows(document.data.path, path):
        raise WriteError(path, "the model's rows are read from this file; choose another name")
    if is_bundled(path):
        raise WriteError(path, "this folder holds the bundled examples; choose another folder")


def _holds_rows(location: str, path: Path) -> bool:
    """Whether a file is the data at a location, or one of the tables in that folder."""
    with suppress(OSError, ValueError):
        if may_look_at(location, path) and path.is_file():
            if not path.resolve().parent.samefile(location):
                return path.samefile(location)
            return path.resolve().suffix.lower() in SPREADSHEETS
    return False


def _why_keep(path: Path, data: bytes) -> str | None:
    """Why the file at a path may be the user's own work; None if there is nothing to lose."""
    if not os.path.isfile(path) or not path.stat().st_size:
        return None
    try:
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").digest()
    except OSError:
        return "the file there cannot be read"
    if digest == hashlib.sha256(data).digest():
        return None
    try:
        recorded = _record_of(path).read_bytes()
    except OSError:
        return "ormgrid has no record of writing the file there" + _why_no_records()
    return None if digest == recorded else "the file there has been changed since ormgrid wrote it"


def _why_no_records() -> str:
    folder = _records()
    nearest = next((each for each in (folder, *folder.parents) if os.path.exists(each)), folder)
    can_write = os.path.isdir(nearest) and os.access(nearest, os.W_OK)
    return "" if can_write else f" (it cannot keep any, as it cannot write to {folder})"


def _records() -> Path:
    from platformdirs import user_state_path

    return user_state_path("ormgrid", appauthor=False) / "exports"


def _record_of(path: Path) -> Path:
    """A record for each file, so that exports that run at once need no lock."""
    place = os.fsencode(os.path.normcase(os.path.realpath(path)))
    return _records() / hashlib.sha256(place).hexdigest()


def unused_path(path: Path) -> Path:
    """The path, or if a file is there, the first free one with a number after its stem."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate
