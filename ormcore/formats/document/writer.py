"""Writes a document as JSON for diffs: one element to a line, in a fixed order, no defaults."""

import json
import os
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from pydantic import BaseModel

from ormcore.atomic import WriteError, write_atomically
from ormcore.document import Document
from ormcore.errors import InputError
from ormcore.formats.document.parsing import is_too_wide
from ormcore.formats.document.reader import read_document
from ormcore.formats.document.sources import relative_to_document
from ormcore.formats.document.stored import VERSION, StoredDocument
from ormcore.formats.overwrite import refuse_protected
from ormcore.limits import MAX_FILE_BYTES
from ormcore.schema.model import Schema


def document_bytes(document: Document, path: Path) -> bytes:
    """The content of a document that is to be stored at a path."""
    stored = StoredDocument.model_construct(
        ormgrid=VERSION,
        source=document.source and relative_to_document(document.source, path),
        data=document.data and relative_to_document(document.data, path),
        schema_=document.schema,
        grids=document.grids,
        pages=document.pages,
        separate=document.separate,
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


WIDTH = 100
_scalar = json.JSONEncoder(ensure_ascii=False).encode


def laid_out(model: BaseModel) -> str:
    """The JSON text of a stored model."""
    return _text(model, "") + "\n"


@cache
def _fields(model: type[BaseModel]) -> list[tuple[str, str, object]]:
    """Name, key and default of each field. A `kind` is always written: it selects the model."""
    fields = [
        (
            name,
            _scalar(field.alias or name),
            None if name == "kind" else field.get_default(call_default_factory=True),
        )
        for name, field in model.model_fields.items()
    ]
    return sorted(fields, key=lambda field: field[0] not in ("id", "kind"))


def _members(model: BaseModel, indent: str) -> Iterator[str]:
    for name, key, default in _fields(type(model)):
        if (value := getattr(model, name)) != default:
            yield f"{key}: {_text(value, indent)}"


def _model_text(model: BaseModel, indent: str) -> str:
    return _enclosed("{}", list(_members(model, indent + "  ")), indent, may_join=bool(indent))


# The journal writes after every click, and most clicks leave both schemas of a document alone.
_schema_text = lru_cache(maxsize=3)(_model_text)


def _text(value: object, indent: str) -> str:
    if isinstance(value, BaseModel):
        return (_schema_text if isinstance(value, Schema) else _model_text)(value, indent)
    if isinstance(value, tuple):
        plain = not any(isinstance(item, BaseModel | tuple) for item in value)
        return _enclosed(
            "[]", [_text(item, indent + "  ") for item in value], indent, may_join=plain
        )
    return _scalar(value)


def _enclosed(brackets: str, parts: list[str], indent: str, may_join: bool) -> str:
    joined = ", ".join(parts)
    if not parts or (may_join and len(indent + joined) <= WIDTH and "\n" not in joined):
        return brackets[0] + joined + brackets[1]
    lines = ",\n".join(f"{indent}  {part}" for part in parts)
    return f"{brackets[0]}\n{lines}\n{indent}{brackets[1]}"
