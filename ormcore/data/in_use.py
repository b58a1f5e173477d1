"""The data that the user has chosen or allowed. Loading this module loads no engine."""

from __future__ import annotations

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ormcore.document import Document, is_url
from ormcore.progress import Progress, silent

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database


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
    return is_url(location) or location.replace("\\", "/").startswith("//")


def own_rows(document: Document) -> str | None:
    """Where the rows of a model that was made from a spreadsheet are. Commands need no `--data`."""
    link, source = document.data, document.source
    is_own = link and source and source.format == "spreadsheet" and not is_remote(link.path)
    return link.path if link and is_own else None
