"""The link between a document and the file that it was imported from."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from urllib.parse import quote

from ormcore.data.in_use import is_remote, may_look_at
from ormcore.document import DataLink, Document, Source, is_url
from ormcore.errors import InputError
from ormcore.formats.folders import model_files
from ormcore.formats.locations import ModelLocation
from ormcore.limits import MAX_FILE_BYTES

Link = TypeVar("Link", Source, DataLink)


def _folder_of(path: Path) -> str:
    return os.path.dirname(os.path.realpath(path))


def relative_to_document(source: Link, document_path: Path) -> Link:
    """The source as it is stored, so that the two files can move together."""
    if not may_look_at(source.path, document_path):
        return source
    path = os.path.realpath(source.path)
    with suppress(ValueError):  # on another Windows drive there is no relative path
        path = os.path.relpath(path, _folder_of(document_path))
    return source.but(path=Path(path).as_posix())


def located_from_document(source: Link, document_path: Path) -> Link:
    """A stored source, with the path that it has on this machine."""
    if is_remote(source.path):
        return source
    return source.but(path=os.path.normpath(os.path.join(_folder_of(document_path), source.path)))


def is_source_of(document: Document, location: ModelLocation) -> bool:
    """Whether a location is the imported one, under any name, or a file that was read from it."""
    if (source := document.source) is None:
        return False
    if not isinstance(location, Path):
        return source.path == str(location)
    if not may_look_at(source.path, location):
        return False
    try:
        members = model_files(Path(source.path)) if os.path.isdir(source.path) else ()
    except InputError:
        members = ()
    try:
        return any(map(location.samefile, (Path(source.path), *members)))
    except (OSError, ValueError):
        return False


def namesake(document: Document) -> Path:
    """The path that the names of a document's exports start from."""
    if (source := document.source) is None:
        return Path("model")
    return Path(
        quote(document.schema.name, safe=" ") or "model" if is_url(source.path) else source.path
    )


def digest_of(path: Path) -> str | None:
    """The SHA-256 of as much of a file as would be read, or of the files of a folder's model.

    It is None if there is nothing readable.
    """
    try:
        if path.is_dir():
            files = [(p.relative_to(path).as_posix(), digest_of(p)) for p in model_files(path)]
            return hashlib.sha256(repr(files).encode()).hexdigest()
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            return hashlib.sha256(stream.read(MAX_FILE_BYTES + 1)).hexdigest()
    except (OSError, InputError):
        return None
