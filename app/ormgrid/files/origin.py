"""Where a document came from."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ormcore.document import Document
    from ormcore.formats.locations import ModelLocation
    from ormcore.tables.grid import Grid


@dataclass(frozen=True)
class Origin:
    """The name that the window shows for a document, and the file that Save writes."""

    name: str = "Untitled"
    path: Path | None = None  # None for a new, imported or bundled model
    digest: str | None = None  # of that file, as this window last read or wrote it


@dataclass(frozen=True)
class OpenedFile:
    """What the window shows for a file."""

    document: "Document"
    origin: Origin
    grid: "Grid | None"  # the first, if it was quick to fill
    recent: "ModelLocation | None"  # for the list of recent files; None for a bundled example
