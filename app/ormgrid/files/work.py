"""The work on files that the worker does for the window. Each function imports its own code."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.progress import Progress, silent
from ormgrid.files.origin import OpenedFile, Origin

if TYPE_CHECKING:
    from ormcore.document import Dialect, Document
    from ormcore.formats.locations import ModelLocation

_MOST_WORK = 600  # edges times size; the document does not wait for a larger first grid


def read_file(
    location: ModelLocation | None, dialect: Dialect | None = None, progress: Progress = silent
) -> OpenedFile:
    """A model, or else the first example. Only the user's own documents are saved in place."""
    from ormcore.formats.document.bundled import bundled_models, is_bundled
    from ormcore.formats.document.sources import digest_of, is_source_of
    from ormcore.formats.load import load
    from ormcore.grid_edits import with_first_grid
    from ormcore.tables.grid import quick_grid

    location = location or bundled_models()[0]
    origin, bundled = Origin(location.name), False
    if isinstance(location, Path):
        location = Path(os.path.abspath(location))
        # Taken first, so that a change during reading counts as a change.
        origin = Origin(location.name, location, digest_of(location))
    progress("Reading the file…")
    document = load(location, dialect, progress)
    if is_source_of(document, location):
        document, origin = with_first_grid(document), Origin(location.name)
    if isinstance(location, Path) and (bundled := is_bundled(location)):
        origin = Origin(f"{location.stem} (example)")
    progress("Finding examples…")
    grid = None
    if document.grids and len((spec := document.grids[0]).tree.edges) * spec.size <= _MOST_WORK:
        with suppress(Exception):  # the document must open; the window meets the fault again
            grid = quick_grid(document.schema, spec)
    return OpenedFile(document, origin, grid, None if bundled else location)


def reload_source(
    document: Document, path: ModelLocation, progress: Progress
) -> tuple[Document, list[str]]:
    """The document on the model now in its source, and what could not be kept."""
    from ormcore.formats.document import reload

    progress("Reading the file…")
    return reload.reload_source(document, path, progress)


def serialise(document: Document, path: Path, progress: Progress) -> bytes:
    """The content of a document that is to be stored at a path."""
    from ormcore.formats.document.writer import document_bytes

    return document_bytes(document, path)
