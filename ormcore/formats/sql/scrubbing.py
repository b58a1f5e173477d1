"""Takes out of a version 2 document what it holds of its script beyond the tables' structure."""

import re
from collections.abc import Iterable
from contextlib import suppress

from ormcore.document import Dialect, ImportNote
from ormcore.formats.document.stored import StoredDocument
from ormcore.relational.ddl.catalog_builder import CatalogBuilder
from ormcore.relational.ddl.cursor import Cursor, Unreadable
from ormcore.relational.ddl.kinds import kind_of
from ormcore.schema.model import Schema

_NOT_READ = "was not read as"  # version 2 marked such a note by these words alone
_QUOTED_START = re.compile(rf"(?s)\A“(.*)…”(?= {_NOT_READ})")
_QUOTED_TOKEN = re.compile(r"(?s)“.*” was not expected where it stands")


def scrubbed(stored: StoredDocument) -> StoredDocument:
    """A document whose statements are what reading them would store, and whose notes quote none."""
    source = stored.source
    if source is None or source.dialect is None:
        return stored
    builder = CatalogBuilder(source.dialect)
    for statement in source.statements:
        builder.apply(statement)
    new = builder.structure()
    changed = set(source.statements) - set(new)
    lost = _texts(changed, source.dialect)
    lost -= _texts(new if lost else (), source.dialect)
    changes = {
        "source": source.but(statements=new),
        "notes": tuple(map(_scrubbed_note, stored.notes)),
        "schema_": _scrubbed_schema(stored.schema_, lost),
        "imported": stored.imported and _scrubbed_schema(stored.imported, lost),
    }
    return stored.model_copy(update=changes)


def _scrubbed_note(note: ImportNote) -> ImportNote:
    """A note on an unread statement, with the statement's kind in place of its words."""
    if _NOT_READ not in note.message:
        return note
    message = _QUOTED_START.sub(lambda start: kind_of(start[1]), note.message)
    message = _QUOTED_TOKEN.sub("ormgrid does not know its syntax", message)
    return note.but(message=message, unread=True)


def _texts(statements: Iterable[str], dialect: Dialect) -> set[str]:
    """The string literals of some statements, without their quotes and escapes."""
    found: set[str] = set()
    for statement in statements:
        with suppress(Unreadable):
            found |= {t.text for t in Cursor.over(statement, dialect).tokens if t.is_string}
    return found


def _scrubbed_schema(schema: Schema, lost: set[str]) -> Schema:
    """A schema without the notes that are a lost text.

    A remote table's comment is its connection string.
    """
    return schema.but(
        object_types=tuple(t.but(note="") if t.note in lost else t for t in schema.object_types),
        fact_types=tuple(f.but(note="") if f.note in lost else f for f in schema.fact_types),
    )
