"""A SQL script or a SQLite database as a schema."""

import re
from dataclasses import dataclass
from pathlib import Path

from ormcore.document import Dialect, Document, ImportNote
from ormcore.errors import InputError, OrmgridError
from ormcore.formats.sql.ddl.cursor import Unreadable
from ormcore.formats.sql.ddl.definitions import CatalogBuilder
from ormcore.formats.sql.ddl.statements import Statement, statements
from ormcore.formats.sql.detection import SQLITE_HEADER, Content, detect_dialect
from ormcore.formats.sql.dialects import TITLES
from ormcore.formats.sql.modelling.mapping import Mapping
from ormcore.formats.sql.modelling.schema import model_catalog
from ormcore.formats.text import decode, encoding_of
from ormcore.language.english import listing
from ormcore.schema.model import Schema

NOT_READ = "was not read"
_DECLARED_LATIN = re.compile(rb"(?i)SET\s+(?:NAMES|client_encoding\s*=)\s*'?(?:latin1|win1252)\b")


@dataclass(frozen=True)
class SqlImport:
    """The result of reading a SQL file."""

    schema: Schema
    notes: tuple[ImportNote, ...]
    dialect: Dialect
    statements: tuple[str, ...]  # those that define the tables


def read_sql(data: Content, path: Path, dialect: Dialect | None = None) -> SqlImport:
    """The schema of a database file, or of a script. Raises `InputError`."""
    is_database = data[: len(SQLITE_HEADER)] == SQLITE_HEADER
    if is_database:
        from ormcore.formats.sql.ddl.database_file import database_script

        data, dialect = database_script(path), "sqlite"
    else:
        data = _as_utf8(data, path)
    dialect = dialect or detect_dialect(data)
    builder, notes = _read_script(data, path, dialect or "postgresql", is_database)
    if not builder.catalog.tables:
        unread = next((note for note in notes if NOT_READ in note.message), None)
        cause = f"no table could be read. {unread.message}" if unread else "it defines no table."
        raise InputError(str(path), cause, unread.subject if unread else "")
    schema, _, remarks = model_catalog(builder.catalog, path.stem)
    return SqlImport(schema, (*notes, *remarks), builder.catalog.dialect, tuple(builder.statements))


def _as_utf8(data: Content, path: Path) -> Content:
    """A script with one byte for each ASCII character, and with line feeds."""
    start = data[:4096]
    if encoding_of(start, str(path)) != "utf-8" or (b"\r" in start and b"\n" not in start):
        return decode(data[:], str(path)).encode()
    return data


def _read_script(
    data: Content, path: Path, dialect: Dialect, is_database: bool
) -> tuple[CatalogBuilder, list[ImportNote]]:
    builder, notes, skipped = CatalogBuilder(dialect), [], set()
    encoding = "cp1252" if _DECLARED_LATIN.search(data[:4096]) else "utf-8"
    for statement in statements(data, dialect):
        text = ""
        try:
            if statement.kind == "unclosed":
                raise Unreadable("its data has no end, so what follows it may be missing too")
            if statement.kind == "definition":
                builder.apply(text := _decoded(statement, encoding))
                continue
            skipped.add(statement.kind)
            if statement.kind == "triggers":
                builder.add_trigger(statement.text.decode(encoding, "replace"))
            elif statement.kind == "views":
                builder.add_view(statement.text.decode(encoding, "replace"))
        except Unreadable as cause:
            start = " ".join(text.partition("(")[0].split())[:60]
            subject = f"“{start}…”" if start else "A statement"
            message = f"{subject} {NOT_READ} as {TITLES[dialect]}: {cause}."
            notes.append(
                ImportNote(
                    subject=path.name if is_database else f"line {statement.line}", message=message
                )
            )
    if skipped:
        message = f"Its {listing(sorted(skipped))} were skipped: only the tables are modelled."
        notes.append(
            ImportNote(subject=path.name, message=message.replace("Its data were", "Its data was"))
        )
    return builder, notes


def _decoded(statement: Statement, encoding: str) -> str:
    """A code page is read only where the script declares it, since a guess would garble names."""
    for attempt in ("utf-8", encoding):
        try:
            text = statement.text.decode(attempt).replace("\r\n", "\n")
        except UnicodeDecodeError as error:
            byte = statement.text[error.start]
        else:
            return text
    raise Unreadable(f"byte 0x{byte:02X} is not valid UTF-8; save the file as UTF-8")


def stored_tables(document: Document) -> tuple[Schema, Mapping]:
    """The schema of the tables that a document came from, and its mapping. No file is read."""
    source = document.source
    if source is None or source.dialect is None:
        raise OrmgridError("This needs a schema that was read from SQL.")
    builder = CatalogBuilder(source.dialect)
    for statement in source.statements:
        try:
            builder.apply(statement)
        except Unreadable as cause:
            raise OrmgridError(f"A statement stored in the document is damaged: {cause}.") from None
    return model_catalog(builder.catalog, document.schema.name)[:2]
