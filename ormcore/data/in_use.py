"""The data that the user has chosen or allowed. Loading this module loads no engine."""

from __future__ import annotations

import os
import re
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.document import Document, is_url
from ormcore.progress import Progress, silent

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database

Stamp = tuple[tuple[str, int, int], ...]


@dataclass(frozen=True)
class DataInUse:
    """Where the rows are, and what it takes to read them. It is held in memory only.

    Equal values mean the same rows, as far as is known, so it may be the key of a cache.
    """

    location: str  # never with a password
    secrets: tuple[tuple[str, str], ...] = field(default=(), repr=False)  # by option of the URL
    seconds: float = 60  # for each statement
    megabytes: int = 2048  # for the whole process
    edition: int = 0  # changes when the rows may have

    @classmethod
    def typed(cls, location: str, password: str | None = None) -> DataInUse:
        """The data at a path, or at a URL that may hold a password. Raises `InputError`."""
        if not is_url(location):
            return cls(location)
        from ormcore.data.sources.urls import parse_url

        url = parse_url(location, password)
        return cls(str(url), tuple(url.secrets.items()))

    def open(self, progress: Progress = silent) -> AbstractContextManager[Database]:
        """The database, for one `with` in one thread. Files stay loaded until they change."""
        from ormcore.data.sources.kept import open_kept

        return open_kept(self, progress)


def is_remote(location: str) -> bool:
    r"""Whether reading a location contacts another machine: a URL, or a share as in \\host\name."""
    return is_url(location) or location.replace("\\", "/").startswith(("//", "/??/"))


def may_look_at(location: str, *named: Path | None) -> bool:
    """Whether a stored location is on this machine, or on the share of a path that the user named.

    Just asking whether a file exists there makes Windows send the user's login to its host.
    """
    if is_url(location) or not is_remote(location):
        return not is_url(location)
    paths = (form for path in named if path for form in (str(path), os.path.realpath(path)))
    return ".." not in re.split(r"[\\/]", location) and _share_of(location) in map(_share_of, paths)


def _share_of(path: str) -> list[str]:
    """The host and the share. Both of them are folders in a local path."""
    plain = re.sub(r"\A/(/\?|/\.|\?\?)/(unc/)?", "", path.replace("\\", "/").lower())
    return plain.strip("/").split("/")[:2]


def short_name(location: str) -> str:
    """What to call some data where there is little room.

    >>> short_name("postgresql://ann@db:5433/shop?sslmode=require"), short_name("/srv/rows.db")
    ('shop on db', 'rows.db')
    """
    if not is_url(location):
        return Path(location).name or location
    host, _, database = location.partition("://")[2].partition("?")[0].partition("/")
    return (
        " on ".join(filter(None, (database, host.rpartition("@")[2].rsplit(":", 1)[0]))) or location
    )


def stamp(location: str | None) -> Stamp:
    """The size and time of each local file at a location, which change when its rows do."""
    if location is None or is_url(location):
        return ()
    path, found = Path(location), []
    with suppress(OSError, ValueError):
        for file in sorted(path.iterdir()) if path.is_dir() else (path, Path(f"{path}-wal")):
            is_passing = file.parent == path and file.name.startswith((".", "~$"))
            if not is_passing and file.suffix != ".ormgrid" and file.is_file():
                found.append((file.name, (state := file.stat()).st_size, state.st_mtime_ns))
    return tuple(found)


def own_rows(document: Document) -> str | None:
    """Where the rows of a model that was made from a spreadsheet are. Commands need no `--data`."""
    path = _sheets_of(document)
    return path if path and os.path.exists(path) else None


def lost_rows(document: Document) -> str | None:
    """Where those rows should be, if they are not, as when the document was sent on alone."""
    return None if own_rows(document) else _sheets_of(document)


def _sheets_of(document: Document) -> str | None:
    link = document.data
    return link.path if link and is_from_sheets(document) and not is_remote(link.path) else None


def is_from_sheets(document: Document) -> bool:
    return document.source is not None and document.source.format == "spreadsheet"
