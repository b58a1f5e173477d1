"""Two SQL schemas in one dialect, where only chance would have them read in two."""

from dataclasses import replace
from pathlib import PurePath

from ormcore.document import Dialect, Document
from ormcore.errors import OrmgridError
from ormcore.relational.stored import read_mapping, remember

_DATABASE_ENDINGS = (".db", ".db3", ".sqlite", ".sqlite3")


def in_one_dialect(old: Document, new: Document) -> tuple[Document, Document]:
    """A script that has no sure sign of its dialect takes that of the other schema.

    Else the first `jsonb` column of a plain script would change what each `integer` in it means.
    """
    if not (old.source and new.source and old.source.dialect and new.source.dialect):
        return old, new
    if old.source.dialect == new.source.dialect:
        return old, new
    # Of two guesses SQLite gives way, since it takes any type's name.
    is_old_first = old.source.dialect == "sqlite"
    for is_old in (is_old_first, not is_old_first):
        own, dialect = (old, new.source.dialect) if is_old else (new, old.source.dialect)
        if read := _read_as(own, dialect):
            return (read, new) if is_old else (old, read)
    return old, new


def _read_as(document: Document, dialect: Dialect) -> Document | None:
    from ormcore.relational.ddl.detection import is_likely_only  # few comparisons get this far

    source = document.source
    if not (source and source.dialect) or source.dialect_named or source.format == "server":
        return None
    if document.schema != document.imported or PurePath(source.path).suffix in _DATABASE_ENDINGS:
        return None
    if not is_likely_only(source.dialect, ";\n".join(source.statements).encode()):
        return None
    other = replace(document, source=source.but(dialect=dialect))
    try:
        mapping = read_mapping(other)
    except OrmgridError:
        return None
    if mapping.schema.roles.keys() != document.schema.roles.keys():
        return None  # saved answers and edits name its roles
    remember(mapping, source.statements)
    return replace(other, schema=mapping.schema, imported=mapping.schema)
