"""Keeps an export from replacing a model or a document.

The file is recognised by its content, and more loosely than when it is opened: a model that is
damaged, too new or in the middle of a merge is still someone's work.
"""

import codecs
import os
import re
from pathlib import Path

from ormcore.atomic import WriteError, write_atomically
from ormcore.document import Document
from ormcore.formats.document.bundled import is_bundled
from ormcore.formats.document.sources import is_source_of
from ormcore.limits import MAX_FILE_BYTES

SQL_HEADER = "-- Written by ormgrid"
"""How a SQL script that ormgrid exports begins. No other script is replaced."""

_DOCUMENT = "an ormgrid document"
_BY_SUFFIX = {".ormgrid": _DOCUMENT, ".orm": "a NORMA model", ".fbm": "an FBM model"}
_EXPORT = rf"""{SQL_HEADER}|\{{\s*"format":\s*\d|<!(?i:doctype html)"""
_BY_CONTENT = {
    r"\ASQLite format 3": "a SQLite database",
    r'"ormgrid"\s*:\s*"?\d': _DOCUMENT,
    r"<(?:\w+:)?ORMModel[\s>]": "a NORMA model",
    r"<(?:\w+:)?Model[\s>]": "an FBM model",
    r"""(?m)(?:^|[{,])[ \t]*["']?(?:ontology|semantic_model)["']?[ \t]*:""": "an Ossie model",
    r"""(?imx) (?: ^ | ; | \*/ ) [ \t]* (?:
        create \s+ (?: \w+ \s+ ){0,3}? (?: table | view | index | schema | database | type ) \b
        | alter \s+ table \b | insert \s+ into \b )""": "a SQL script",
}


def write_export(path: Path, data: bytes, document: Document | None = None) -> None:
    """Writes an export of a document atomically. Raises `WriteError`, as `check_export_path`."""
    check_export_path(path, document)
    write_atomically(path, data)


def check_export_path(path: Path, document: Document | None = None) -> None:
    """Raises `WriteError` unless an export may be written to a path."""
    refuse_protected(document, path)
    if kind := model_kind(path):
        raise WriteError(path, f"it is {kind}, which no export replaces; choose another name")
    if path.suffix.lower() == ".ormgrid":
        raise WriteError(path, "only the name of a document ends in .ormgrid; choose another name")


def refuse_protected(document: Document | None, path: Path) -> None:
    """Raises `WriteError` for the files that not even Save writes to."""
    if document and is_source_of(document, path):
        raise WriteError(path, "the model was imported from this file; choose another name")
    if is_bundled(path):
        raise WriteError(path, "this folder holds the bundled examples; choose another folder")


def model_kind(path: Path) -> str | None:
    """What kind of model or document a file holds, such as "a NORMA model"; None for others."""
    if not os.path.isfile(path):
        return None
    try:
        with path.open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES)
    except OSError as error:
        raise WriteError(path, "it cannot be read, and may be a model") from error
    # Only ASCII is looked for, so dropping the zero bytes reads UTF-16 and UTF-32 too.
    for mark in (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        data = data.replace(b"\0", b"").removeprefix(mark)
    text = data.decode("latin-1").replace("\r", "\n").lstrip()
    if not text or re.match(_EXPORT, text):
        return None
    found = (kind for pattern, kind in _BY_CONTENT.items() if re.search(pattern, text))
    return _BY_SUFFIX.get(path.suffix.lower()) or next(found, None)


def unused_path(path: Path) -> Path:
    """The path, or if a file is there, the first free one with a number after its stem."""
    candidate, number = path, 1
    while os.path.lexists(candidate):
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate
