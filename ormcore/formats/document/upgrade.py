"""Brings a document of an older format version up to date."""

from ormcore.formats.definitions import with_definitions
from ormcore.formats.document.stored import VERSION, StoredDocument


def upgraded(stored: StoredDocument) -> StoredDocument:
    """A sound document as the current version holds it.

    Version 2 only adds fields to version 1, which held every subtype rule as text.
    """
    if stored.ormgrid == VERSION:
        return stored
    schema, notes = with_definitions(stored.schema_)
    imported = stored.imported and with_definitions(stored.imported)[0]
    changes = {"schema_": schema, "imported": imported, "notes": stored.notes + notes}
    return stored.model_copy(update=changes | {"ormgrid": VERSION})
