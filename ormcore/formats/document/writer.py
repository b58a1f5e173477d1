"""Writes a document."""

import os
from pathlib import Path

from ormcore.atomic import WriteError, write_atomically
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.document.layout import laid_out
from ormcore.formats.document.parsing import is_too_wide
from ormcore.formats.document.reader import read_document
from ormcore.formats.document.sources import relative_to_document
from ormcore.formats.document.stored import VERSION, StoredDocument
from ormcore.formats.overwrite import refuse_protected
from ormcore.limits import MAX_FILE_BYTES


def document_bytes(document: Document, path: Path) -> bytes:
    """The content of a document that is to be stored at a path."""
    stored = StoredDocument.model_construct(
        ormgrid=VERSION,
        source=document.source and relative_to_document(document.source, path),
        schema_=document.schema,
        grids=document.grids,
        answers=document.answers,
        notes=document.notes,
        imported=document.imported,
    )
    # An undecodable file name holds lone surrogates. This gives them their JSON escapes.
    return laid_out(stored).encode("utf-8", "backslashreplace")


def save_document(document: Document, path: Path) -> bytes:
    """Stores a document atomically, and returns what was written. Raises `WriteError`."""
    data = checked_bytes(document, path)
    write_atomically(path, data)
    return data


def checked_bytes(document: Document, path: Path) -> bytes:
    """The content of a document. Raises `WriteError` if it must not be stored at the path."""
    refuse_protected(document, path)
    data = document_bytes(document, path)
    if len(data) > MAX_FILE_BYTES or is_too_wide(data.decode()):
        raise WriteError(path, "the document is past the size limit, and would not open again")
    if os.path.exists(path):
        _refuse_unreadable(data, path)
    return data


def _refuse_unreadable(data: bytes, path: Path) -> None:
    """If a fault in ormgrid has spoilt the document, it must not take a good file's place."""
    try:
        read_document(data.decode(), path)
    except InputError as error:
        cause = f"it would not open again ({error.cause}); save it under a new name"
        raise WriteError(path, cause) from error
