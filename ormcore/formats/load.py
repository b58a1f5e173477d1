"""Opening a model of any format. That of a file is told by its content, but for spreadsheets."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from mmap import ACCESS_READ, mmap
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Literal, NamedTuple

from ormcore.decoding import decode, line_at, skim
from ormcore.document import DataLink, Dialect, Document, ImportNote, Source
from ormcore.errors import InputError
from ormcore.formats.document.sources import digest_of
from ormcore.formats.folders import SPREADSHEETS, migrations_in, spreadsheets_in
from ormcore.formats.locations import ModelLocation
from ormcore.formats.subtype_rules import with_definitions
from ormcore.limits import MAX_FILE_BYTES
from ormcore.progress import Progress, silent
from ormcore.schema.integrity import first_fault
from ormcore.schema.model import Schema

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database, Limits
    from ormcore.data.sources.urls import ServerUrl
    from ormcore.formats.sql.reader import SqlImport

_KNOWN = (
    "a NORMA model, an FBM exchange file, an Ossie ontology, a SQL schema, a spreadsheet or an "
    "ormgrid document"
)
_CONFLICT = re.compile(r"\n<{7}(?: [^\n]*)?\n")
_DATABASE = "SQLite format 3\0"


class _File(NamedTuple):
    path: Path
    data: bytes  # up to one byte past the size limit
    dialect: Dialect | None


_Reader = Callable[[_File], Document]


def load(
    location: ModelLocation,
    dialect: Dialect | None = None,
    progress: Progress = silent,
    limits: "Limits | None" = None,
) -> Document:
    """The document in a file, or a new one around the model in a file, a folder or a server.

    Its schema is sound. `dialect` is that of SQL scripts, where their content is not to decide.
    Raises InputError, with the place and the cause, for a source that cannot be used, and
    PasswordNeeded for a server that wants one.
    """
    if not isinstance(location, Path):
        return _read_server(location, progress, limits)
    if is_spreadsheet(location):
        return _read_spreadsheets(location, progress, limits)
    if os.path.isdir(location):
        return _read_migrations(location, dialect, progress)
    return load_bytes(_read_start(location), location, dialect)


def is_spreadsheet(path: Path) -> bool:
    """Whether a path is that of a spreadsheet, or of a folder of them."""
    if os.path.isdir(path):
        return bool(spreadsheets_in(path))
    return path.suffix.lower() in SPREADSHEETS and os.path.isfile(path)


def load_stream(stream: BinaryIO, name: str, dialect: Dialect | None = None) -> Document:
    """What `load` gives for a file of that name and content. It has no rows to go back to."""
    from tempfile import TemporaryDirectory

    path, data = Path(name), stream.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise _too_large(path)
    if path.suffix.lower() not in SPREADSHEETS and not data.startswith(_DATABASE.encode()):
        return load_bytes(data, path, dialect)
    with TemporaryDirectory(prefix="ormgrid-") as folder:  # their engines read only files
        (copy := Path(folder, path.name)).write_bytes(data)
        try:
            document = load(copy, dialect)
        except InputError as error:
            raise InputError(name, error.cause, error.place) from None
    return replace(document, source=document.source and document.source.but(path=name), data=None)


def load_bytes(data: bytes, path: Path, dialect: Dialect | None = None) -> Document:
    """What `load` gives for a file with this content."""
    text = skim(data)
    read = _reader_for(text, path)
    # A dump or a database is mostly data, which is passed over, so it needs no limit.
    if len(data) > MAX_FILE_BYTES and not (read is _read_sql and path.is_file()):
        raise _too_large(path)
    if not text.startswith(_DATABASE):
        _refuse_conflict(text, str(path))
    return read(_File(path, data, dialect))


def _reader_for(text: str, path: Path) -> _Reader:
    """The reader of the first format whose sign is in a text, or whose ending the name has."""
    for sign, endings, read in _FORMATS:
        if path.suffix.lower() in endings or re.search(sign, text):
            return read
    return _read_unknown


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


def _read_sql(file: _File) -> Document:
    from ormcore.formats.sql.reader import read_sql

    path, data, dialect = file
    if len(data) <= MAX_FILE_BYTES:
        read = read_sql(data, path, dialect)
    else:
        with path.open("rb") as stream, mmap(stream.fileno(), 0, access=ACCESS_READ) as whole:
            read = read_sql(whole, path, dialect)
    digest = hashlib.sha256(data).hexdigest()
    source = Source(path=str(path.resolve()), format="sql", sha256=digest)
    document = _from_sql(read, source, dialect)
    is_filled = any(statement.startswith("ROWS IN") for statement in read.statements)
    has_rows = is_filled and data.startswith(_DATABASE.encode())
    return replace(document, data=DataLink(path=source.path)) if has_rows else document


def _read_migrations(folder: Path, dialect: Dialect | None, progress: Progress) -> Document:
    from ormcore.formats.sql.migration_folder import read_migrations

    digest, found = digest_of(folder) or "", migrations_in(folder)
    contents = [read_bytes(path) for path in found.scripts]
    for path, data in zip(found.scripts, contents, strict=True):
        _refuse_conflict(skim(data), str(path))
    read = read_migrations(folder, found, contents, dialect, progress)
    source = Source(path=str(folder.resolve()), format="migrations", sha256=digest)
    return _from_sql(read, source, dialect)


def _read_server(url: "ServerUrl", progress: Progress, limits: "Limits | None") -> Document:
    from ormcore.data.sources.database import Limits
    from ormcore.formats.sql.reader import Script, read_scripts
    from ormcore.formats.sql.server import server_definitions

    found, notes = server_definitions(url, limits or Limits(), progress)
    scripts = (Script(text.encode(), str(url), name, has_lines=False) for name, text in found)
    read = read_scripts(scripts, str(url), url.name, url.name, url.dialect, notes, progress)
    digest = hashlib.sha256(repr(read.statements).encode()).hexdigest()
    return _from_sql(read, Source(path=str(url), format="server", sha256=digest), None)


def _from_sql(read: "SqlImport", source: Source, named: Dialect | None) -> Document:
    if fault := first_fault(read.schema):
        raise InputError(source.path, fault.message)
    source = source.but(
        dialect=read.dialect, dialect_named=named is not None, statements=read.statements
    )
    return Document(read.schema, source=source, imported=read.schema, notes=read.notes)


def _read_spreadsheets(path: Path, progress: Progress, limits: "Limits | None" = None) -> Document:
    with open_spreadsheets(path, progress, limits) as (document, _):
        return document


@contextmanager
def open_spreadsheets(
    path: Path, progress: Progress, limits: "Limits | None" = None, earlier: Document | None = None
) -> Iterator[tuple[Document, "Database"]]:
    """What `load` gives for spreadsheets, and their rows, which had to be loaded for that.

    The identifiers of an `earlier` import stay, as far as their columns do.
    """
    from ormcore.data.sources.database import Limits
    from ormcore.data.sources.files import Files
    from ormcore.formats.spreadsheet.reader import read_spreadsheets

    digest = digest_of(path) or ""
    with Files(path, limits or Limits(), progress) as files:
        files.read_tables()
        schema, matches, notes = read_spreadsheets(path, files, earlier)
        if fault := first_fault(schema):
            raise InputError(str(path), fault.message)
        source = Source(path=str(path.resolve()), format="spreadsheet", sha256=digest)
        data = DataLink(path=source.path, matches=matches)
        yield Document(schema, source=source, imported=schema, notes=notes, data=data), files


def _read_own(file: _File) -> Document:
    """An ormgrid document. Its reader checks integrity, since it can name the field at fault."""
    from ormcore.formats.document.reader import read_document

    return read_document(decode(file.data, str(file.path)), file.path)


def _read_xml(file: _File) -> Document:
    from ormcore.formats.norma.source import find_model
    from ormcore.formats.xml import compose_accents, parse_xml, tag_of

    name = str(file.path)
    root = parse_xml(file.data, name, keep_layout=False)
    if not file.data[3:].isascii():  # past the byte-order mark that NORMA writes
        compose_accents(root)
    if (model := find_model(root)) is not None:
        from ormcore.formats.norma.diagrams import read_pages
        from ormcore.formats.norma.reader import read_norma, separate_subtypes

        document = _imported(file, "norma", *read_norma(model, name))
        separate = separate_subtypes(root, document.schema)
        return replace(document, separate=separate, pages=read_pages(root, document.schema))
    if tag_of(root) == "Model":
        from ormcore.formats.fbm.reader import read_fbm

        return _imported(file, "fbm", *read_fbm(root, name))
    raise InputError(name, f"this XML file, with the root <{tag_of(root)}>, is not {_KNOWN}.")


def _read_ossie(file: _File) -> Document:
    from ormcore.formats.ossie.reader import read_ossie

    text = unicodedata.normalize("NFC", decode(file.data, str(file.path)))
    return _imported(file, "ossie", *read_ossie(text, str(file.path)))


def _read_sentences(file: _File) -> Document:
    from ormcore.formats.sentences.reader import read_sentences

    text = unicodedata.normalize("NFC", decode(file.data, str(file.path)))
    return _imported(file, "text", read_sentences(text, str(file.path)), ())


def _read_tabbed(file: _File) -> Document:
    """A spreadsheet that was saved as text, which Excel gives the ending .txt."""
    return _read_spreadsheets(file.path, silent) if file.path.is_file() else _read_unknown(file)


def _read_unknown(file: _File) -> Document:
    decode(file.data, str(file.path))  # a wrong encoding may be what hides the format
    raise InputError(str(file.path), f"this is not {_KNOWN}.")


def _refusal(cause: str) -> _Reader:
    def refuse(file: _File) -> Document:
        raise InputError(str(file.path), cause)

    return refuse


_ONTOLOGY = "(?:ontology|semantic_model|datasets)"
_FORMATS: tuple[tuple[str, tuple[str, ...], _Reader], ...] = (
    (rf"\A{_DATABASE}", (), _read_sql),
    (r"\A\s*+\Z", (), _refusal("the file is empty.")),
    (r"\A\x1f\ufffd", (), _refusal("this file is compressed. Unpack it first.")),
    (
        r"\APGDMP",
        (),
        _refusal(
            "this is a pg_dump archive. Make a script of it with “pg_restore --schema-only -f”."
        ),
    ),
    (
        r"\Aversion https://git-lfs\.",
        (),
        _refusal("this is a Git LFS pointer. Fetch the model with “git lfs pull”."),
    ),
    (r"\A# A model in sentences", (), _read_sentences),
    (r"\A\s*+<", (), _read_xml),
    (r'(?s)\A\s*+\{.*?"ormgrid"\s*:', (), _read_own),
    (rf"""(?s)\A\s*+\{{.*?{_ONTOLOGY}["']?\s*:""", (), _read_ossie),
    (r"\A\s*+(?:--\s|/\*)", (".sql", ".ddl"), _read_sql),
    (rf"""(?m)^(?:[ \t]*+|["']){_ONTOLOGY}["']?\s*:(?!:)""", (), _read_ossie),
    (r"(?im)(?:^|;|\*/)[ \t]*+CREATE\s+(?:\w+\s+){0,3}TABLE\b", (), _read_sql),
    (r'"ormgrid"\s*:', (), _read_own),  # with a damaged start, which its reader points at
    (r"\A(?:[^\t\n]++\t)++[^\t\n]*+\n[^\t\n]*+\t", (), _read_tabbed),
    (r"(?!)", (".txt",), _read_sentences),
)
"""Each format's sign in the text, the endings that stand for that sign, and its reader."""


def _imported(
    file: _File,
    kind: Literal["norma", "fbm", "ossie", "text"],
    schema: Schema,
    notes: tuple[ImportNote, ...],
) -> Document:
    """A new document around the schema that a reader has made of a file."""
    if fault := first_fault(schema):
        place = _place_of_id(fault.element, fault.repeated, skim(file.data))
        raise InputError(str(file.path), fault.message, place)
    schema, read_rules = with_definitions(schema)
    digest = hashlib.sha256(file.data).hexdigest()
    source = Source(path=str(file.path.resolve()), format=kind, sha256=digest)
    return Document(schema, source=source, imported=schema, notes=notes + read_rules)


def _place_of_id(element: str, second: bool, text: str) -> str:
    """The line that defines an element, in XML, JSON or YAML; else the first that names it."""
    name = re.escape(element)
    defining = rf"""\b(?:id|concept|name)"?\s*[=:]\s*["']?{name}(?=["'\n])"""
    for pattern in (defining, rf"(?<!\w){name}(?!\w)"):
        found = re.compile(pattern, re.IGNORECASE).finditer(text)
        if first := next(found, None):
            return line_at(text, (next(found, first) if second else first).start())
    return ""
