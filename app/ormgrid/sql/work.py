"""What the worker process does for the SQL menu. It imports no Qt."""

from pathlib import Path

from ormcore.document import Dialect, Document
from ormcore.errors import InputError
from ormcore.formats.document.reload import rebased
from ormcore.formats.load import load
from ormcore.progress import Progress


def read_as(
    document: Document, path: Path, dialect: Dialect, progress: Progress
) -> tuple[Document, list[str]]:
    """The document on its script as read in a dialect, and what could not be kept."""
    progress("Reading the file…")
    fresh = load(path, dialect)
    if fresh.source is None or fresh.source.dialect != dialect:
        raise InputError(str(path), "only a script can be read in another dialect.")
    return rebased(document, fresh)
