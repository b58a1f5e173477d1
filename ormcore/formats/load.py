"""Opening a file of any format, which is told by its content."""

import hashlib
import re
import unicodedata
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import Literal

from ormcore.document import Dialect, Document, ImportNote, Source
from ormcore.errors import InputError
from ormcore.formats.definitions import with_definitions
from ormcore.formats.sql.detection import SQLITE_HEADER, Content, is_sql
from ormcore.formats.text import decode, line_at
from ormcore.limits import MAX_FILE_BYTES
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema

Imported = tuple[Literal["norma", "fbm", "ossie"], Schema, tuple[ImportNote, ...]]

_FORMATS = (
    "a NORMA model, an FBM exchange file, an Ossie ontology, a SQL schema or an ormgrid document"
)
_ARCHIVES = {
    b"PGDMP": "this is a pg_dump archive. Make a script of it with “pg_restore --schema-only -f”.",
    b"\x1f\x8b": "this file is compressed. Unpack it first.",
}
_ONTOLOGY_KEY = re.compile(r"""(?:ontology|semantic_model|datasets)["']?\s*:""")
_DOCUMENT_KEY = re.compile(r'"ormgrid"\s*:')
_CONFLICT = re.compile(r"\n<{7}(?: [^\n]*)?\n")


def load(path: Path, dialect: Dialect | None = None) -> Document:
    """The document in a file, or a new one around the model in it. Its schema is sound.

    `dialect` is that of a SQL script, where its content is not to decide.
    Raises InputError, with the place and the cause, for a file that cannot be used.
    """
    start = _read_start(path)
    if len(start) <= MAX_FILE_BYTES:
        return load_bytes(start, path, dialect)
    if not (path.is_file() and is_sql(start, path)):
        raise _too_large(path)
    # A dump or a database is mostly data, which is passed over, so it needs no limit.
    with path.open("rb") as stream, mmap(stream.fileno(), 0, access=ACCESS_READ) as whole:
        return _read_sql(whole, path, dialect)


def load_bytes(data: bytes, path: Path, dialect: Dialect | None = None) -> Document:
    """What `load` gives for a file with this content."""
    if is_sql(data, path):
        return _read_sql(data, path, dialect)
    file = str(path)
    for start, cause in _ARCHIVES.items():
        if data.startswith(start):
            raise InputError(file, cause)
    text = decode(data, file)
    _refuse_conflict(text, file)
    is_xml = text.lstrip().startswith("<")
    if not is_xml and _DOCUMENT_KEY.search(text):
        return _read_own(text, path)
    text = unicodedata.normalize("NFC", text)
    kind, schema, notes = _read_xml(text, file) if is_xml else _read_ossie(text, file)
    if fault := first_fault(schema):
        raise InputError(file, fault.message, _place_of_id(fault.element, fault.repeated, text))
    schema, read_rules = with_definitions(schema)
    source = Source(path=str(path.resolve()), format=kind, sha256=hashlib.sha256(data).hexdigest())
    return Document(schema, source=source, imported=schema, notes=notes + read_rules)


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the size limit."""
    if len(data := _read_start(path)) > MAX_FILE_BYTES:
        raise _too_large(path)
    return data


def _read_start(path: Path) -> bytes:
    """The content of a file, up to one byte past the size limit."""
    try:
        if path.is_dir():
            raise InputError(str(path), "this is a folder, not a file.")
        with path.open("rb") as stream:
            return stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(str(path), "there is no such file.") from None
    except OSError as error:
        raise InputError(str(path), f"it cannot be read: {error.strerror or error}.") from None


def _too_large(path: Path) -> InputError:
    cause = f"it is larger than {MAX_FILE_BYTES // 2**20} MB, which is the limit."
    return InputError(str(path), cause)


def _refuse_conflict(text: str, file: str) -> None:
    marker = _CONFLICT.search("\n" + text)
    if marker and "\n>>>>>>>" in text[marker.start() :]:
        cause = "it holds a merge conflict. Resolve the conflict, then open the file again."
        raise InputError(file, cause, line_at(text, marker.start()))


def _read_sql(data: Content, path: Path, dialect: Dialect | None) -> Document:
    from ormcore.formats.sql.reader import read_sql

    start = data[: MAX_FILE_BYTES + 1]
    if b"<<<<<<<" in start and not start.startswith(SQLITE_HEADER):
        _refuse_conflict(start.decode("latin-1").replace("\r\n", "\n"), str(path))
    read = read_sql(data, path, dialect)
    if fault := first_fault(read.schema):
        raise InputError(str(path), fault.message)
    source = Source(
        path=str(path.resolve()),
        format="sql",
        sha256=hashlib.sha256(start).hexdigest(),
        dialect=read.dialect,
        dialect_named=dialect is not None,
        statements=read.statements,
    )
    return Document(read.schema, source=source, imported=read.schema, notes=read.notes)


def _read_own(text: str, path: Path) -> Document:
    """An ormgrid document. Its reader checks integrity, since it can name the field at fault."""
    from ormcore.formats.document.reader import read_document

    return read_document(text, path)


def _read_xml(text: str, file: str) -> Imported:
    from ormcore.formats.norma.source import find_model
    from ormcore.formats.xml import parse_xml, tag_of

    root = parse_xml(text, file)
    if (model := find_model(root)) is not None:
        from ormcore.formats.norma.reader import read_norma

        return "norma", *read_norma(model, file)
    if tag_of(root) == "Model":
        from ormcore.formats.fbm.reader import read_fbm

        return "fbm", *read_fbm(root, file)
    raise InputError(file, f"this XML file, with the root <{tag_of(root)}>, is not {_FORMATS}.")


def _read_ossie(text: str, file: str) -> Imported:
    if not text.strip():
        raise InputError(file, "the file is empty.")
    if text.startswith("version https://git-lfs."):
        raise InputError(file, "this is a Git LFS pointer. Fetch the model with “git lfs pull”.")
    if not _ONTOLOGY_KEY.search(text):
        raise InputError(file, f"this is not {_FORMATS}.")
    from ormcore.formats.ossie.reader import read_ossie

    return "ossie", *read_ossie(text, file)


def _place_of_id(element: str, second: bool, text: str) -> str:
    """The line that defines an element, in XML, JSON or YAML; else the first that names it."""
    name = re.escape(element)
    defining = rf"""\b(?:id|concept|name)"?\s*[=:]\s*["']?{name}(?=["'\n])"""
    for pattern in (defining, rf"(?<!\w){name}(?!\w)"):
        found = re.compile(pattern, re.IGNORECASE).finditer(text)
        if first := next(found, None):
            return line_at(text, (next(found, first) if second else first).start())
    return ""
