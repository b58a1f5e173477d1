"""Brings a document of an older format version up to date."""

from ormcore.formats.definitions import with_definitions
from ormcore.formats.document.stored import VERSION, StoredDocument


def upgraded(stored: StoredDocument) -> StoredDocument:
    """A sound document as the current version holds it.

    Each version only adds fields. Version 1 held every subtype rule as text.
    """
    if stored.ormgrid > 1:
        return stored.model_copy(update={"ormgrid": VERSION})
    schema, notes = with_definitions(stored.schema_)
    imported = stored.imported and with_definitions(stored.imported)[0]
    changes = {"schema_": schema, "imported": imported, "notes": stored.notes + notes}
    return stored.model_copy(update=changes | {"ormgrid": VERSION})
