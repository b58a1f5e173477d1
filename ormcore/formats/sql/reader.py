"""SQL scripts or a SQLite database as a schema."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ormcore.decoding import decode, skim
from ormcore.document import Dialect, ImportNote
from ormcore.errors import InputError
from ormcore.language.english import listing
from ormcore.progress import Progress, silent
from ormcore.relational.ddl.catalog_builder import CatalogBuilder
from ormcore.relational.ddl.detection import SQLITE_HEADER, detect_dialect
from ormcore.relational.ddl.kinds import kind_of
from ormcore.relational.ddl.statements import Content, Statement, statements
from ormcore.relational.dialects import TITLES
from ormcore.relational.modelling.schema import model_catalog
from ormcore.relational.stored import remember
from ormcore.schema.model import Schema

_BUILDS = re.compile(r"(?is)CREATE\s+(?:UNIQUE\s+INDEX|TABLE)\b|ALTER\s+TABLE\b.*\bADD\b")
_LISTED = 5


@dataclass(frozen=True)
class SqlImport:
    """The result of reading a SQL file."""

    schema: Schema
    notes: tuple[ImportNote, ...]
    dialect: Dialect
    statements: tuple[str, ...]  # the structure of the tables, and nothing else


@dataclass(frozen=True)
class Script:
    """Some statements, and what messages call them."""

    data: Content
    file: str  # for an error
    part: str = ""  # for a note, if it is one of several; what it undoes then ends with it
    has_lines: bool = True  # whether the user can look a line up

    def place(self, line: int) -> str:
        return ", ".join(filter(None, (self.part, f"line {line}" * self.has_lines)))


def read_sql(data: Content, path: Path, dialect: Dialect | None = None) -> SqlImport:
    """The schema of a database file, or of a script. Raises `InputError`."""
    if data[: len(SQLITE_HEADER)] == SQLITE_HEADER:
        from ormcore.formats.sql.database_file import database_script

        script = Script(database_script(path), str(path), path.name, has_lines=False)
        return read_scripts([script], str(path), path.name, path.stem, "sqlite")
    script = Script(splittable(data, path), str(path))
    dialect = dialect or detect_dialect(script.data)
    return read_scripts([script], str(path), path.name, path.stem, dialect)


def splittable(data: Content, path: Path) -> Content:
    """A script as the splitter needs it: in UTF-8, with line feeds."""
    if b"\0" in (start := data[:4096])[:4] or (b"\r" in start and b"\n" not in start):
        return decode(data[:], str(path)).encode()
    return data


def read_scripts(
    scripts: Iterable[Script],
    source: str,
    subject: str,
    name: str,
    dialect: Dialect | None,
    known: Iterable[ImportNote] = (),
    progress: Progress = silent,
) -> SqlImport:
    """The schema, called `name`, that some scripts leave, after the notes that are `known`.

    Errors call the whole `source`, and notes `subject`. Raises `InputError`.
    """
    builder, notes = CatalogBuilder(dialect or "postgresql"), list(known)
    for script in scripts:
        progress(f"Reading {script.part or subject}")
        notes += _read_script(builder, script)
    if not builder.catalog.tables:
        unread = next((note for note in notes if note.unread), None)
        cause = f"no table could be read. {unread.message}" if unread else "it defines no table."
        raise InputError(source, cause, unread.subject if unread else "")
    notes += [
        ImportNote(subject=about, message=text) for about, text in dict.fromkeys(builder.remarks)
    ]
    if builder.skipped:
        kinds = listing(sorted(builder.skipped))
        verb = "was" if kinds == "data" else "were"
        message = f"Its {kinds} {verb} skipped: only the tables are modelled."
        notes.append(ImportNote(subject=subject, message=message))
    mapping, remarks = model_catalog(builder.catalog, name)
    kept = builder.structure()
    remember(mapping, kept)
    return SqlImport(mapping.schema, (*notes, *remarks), builder.catalog.dialect, kept)


def _read_script(builder: CatalogBuilder, script: Script) -> list[ImportNote]:
    dialect, notes, filled = builder.catalog.dialect, [], set[bytes]()
    for statement in statements(script.data, dialect):
        place = script.place(statement.line)
        unread = []
        if statement.kind == "undoing":
            builder.skipped.add("“down” halves")
            notes += [] if script.part else _undoing_notes(statement, dialect)
        elif statement.kind == "unclosed":
            cause = "its data has no end, so what follows it may be missing too"
            unread = [("A statement", cause)]
        elif statement.kind == "functions":
            builder.skipped.add("functions")
            builder.add_routine(skim(statement.text))
        elif statement.text not in filled:  # a dump may fill one table a million times
            if statement.kind == "data":
                builder.skipped.add("data")
            unread = _apply(builder, statement, script.file)
            is_filling = statement.text.startswith(b"ROWS IN") and b" FROM " not in statement.text
            filled = filled | {statement.text} if is_filling else set()
        for part, cause in unread:
            message = f"{part} was not read as {TITLES[dialect]}: {cause}."
            notes.append(ImportNote(subject=place, message=message, unread=True))
    return notes


def _apply(builder: CatalogBuilder, statement: Statement, file: str) -> list[tuple[str, str]]:
    """Only what is kept of a script must be valid text, so that binary data does no harm."""
    count = len(builder.statements)
    unread = builder.apply(text := skim(statement.text))
    if "\ufffd" in text and (unread or "\ufffd" in "".join(builder.statements[count:])):
        decode(b"\n" * (statement.line - 1) + statement.text, file)
    return unread


def _undoing_notes(half: Statement, dialect: Dialect) -> list[ImportNote]:
    """A down half ends only at the next up half, so it may swallow a script that follows it."""
    texts = ((skim(s.text), half.line + s.line - 1) for s in statements(half.text, dialect))
    found = [
        f"{kind_of(text).split(' ', 1)[1].removesuffix(' statement')} on line {line}"
        for text, line in texts
        if _BUILDS.match(text)
    ]
    listed = listing([*found[:_LISTED], *[f"{len(found) - _LISTED} more"] * bool(found[_LISTED:])])
    message = (
        f"The “down” half that starts here was skipped, with its {listed}. If those undo no "
        "migration, put an “up” marker before them."
    )
    return [ImportNote(subject=f"line {half.line}", message=message)] if found else []
