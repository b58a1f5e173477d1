"""Tells on standard error what an import left out."""

from ormcore.document import Document
from ormcore.export.widths import one_line
from ormgrid.cli.console import tell


def tell_notes(document: Document) -> None:
    """Writes a line for each import note."""
    for note in document.notes:
        tell(one_line(": ".join(filter(None, ("note", note.subject, note.message)))))
