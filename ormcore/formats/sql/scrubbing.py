"""Takes out of a version 2 document what it holds of its script beyond the tables' structure."""

import re

from ormcore.document import ImportNote
from ormcore.formats.document.stored import StoredDocument
from ormcore.formats.sql.reader import NOT_READ
from ormcore.relational.ddl.catalog_builder import CatalogBuilder
from ormcore.relational.ddl.kinds import kind_of
from ormcore.schema.model import Schema

_QUOTED_START = re.compile(rf"(?s)\A“(.*)…”(?= {NOT_READ})")
_QUOTED_TOKEN = re.compile(r"(?s)“.*” was not expected where it stands")


def scrubbed(stored: StoredDocument) -> StoredDocument:
    """A document whose statements are what reading them would store, and whose notes quote none."""
    source = stored.source
    if source is None or source.dialect is None:
        return stored
    builder = CatalogBuilder(source.dialect)
    for statement in source.statements:
        builder.apply(statement)
    old, new = source.statements, tuple(builder.statements)
    changes = {
        "source": source.but(statements=new),
        "notes": tuple(map(_scrubbed_note, stored.notes)),
        "schema_": _scrubbed_schema(stored.schema_, old, new),
        "imported": stored.imported and _scrubbed_schema(stored.imported, old, new),
    }
    return stored.model_copy(update=changes)


def _scrubbed_note(note: ImportNote) -> ImportNote:
    """A note on an unread statement, with the statement's kind in place of its words."""
    if NOT_READ not in note.message:
        return note
    message = _QUOTED_START.sub(lambda start: kind_of(start[1]), note.message)
    return note.but(message=_QUOTED_TOKEN.sub("ormgrid does not know its syntax", message))


def _scrubbed_schema(schema: Schema, old: tuple[str, ...], new: tuple[str, ...]) -> Schema:
    """A schema without the notes that were a comment in the old statements and are not in the new.

    A remote table's comment is its connection string.
    """
    before, after = "\n".join(old), "\n".join(new)
    lost = {t.note for t in schema.object_types if f"'{t.note}'" in before and t.note not in after}
    kept = (t.but(note="") if t.note in lost else t for t in schema.object_types)
    return schema.but(object_types=tuple(kept))
