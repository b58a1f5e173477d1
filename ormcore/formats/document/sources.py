"""The link between a document and the file that it was imported from."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from ormcore.document import DataLink, Document, Source, is_url
from ormcore.limits import MAX_FILE_BYTES

Link = TypeVar("Link", Source, DataLink)


def _folder_of(path: Path) -> str:
    return os.path.dirname(os.path.realpath(path))


def relative_to_document(source: Link, document_path: Path) -> Link:
    """The source as it is stored, so that the two files can move together."""
    if is_url(source.path):
        return source
    path = os.path.realpath(source.path)
    with suppress(ValueError):  # on another Windows drive there is no relative path
        path = os.path.relpath(path, _folder_of(document_path))
    return source.but(path=Path(path).as_posix())


def located_from_document(source: Link, document_path: Path) -> Link:
    """A stored source, with the path that it has on this machine."""
    if is_url(source.path):
        return source
    return source.but(path=os.path.normpath(os.path.join(_folder_of(document_path), source.path)))


def is_source_of(document: Document, path: Path) -> bool:
    """Whether a path leads to the imported file, under any name."""
    try:
        return document.source is not None and path.samefile(document.source.path)
    except (OSError, ValueError):
        return False


def digest_of(path: Path) -> str | None:
    """The SHA-256 of as much of a file as would be read; None if there is no readable file."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            return hashlib.sha256(stream.read(MAX_FILE_BYTES + 1)).hexdigest()
    except OSError:
        return None
