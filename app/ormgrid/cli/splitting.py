"""`--split`: makes a type of a spreadsheet's columns that repeat together."""

from ormcore.data.in_use import own_rows
from ormcore.data.repeats import split_by_name
from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormgrid.cli.console import progress_line, tell
from ormgrid.cli.data import open_named


def split(document: Document, name: str) -> Document:
    """The document with the type that `check` offers under that name."""
    if (rows := own_rows(document)) is None:
        raise OrmgridError("--split needs a spreadsheet, or a document that was made from one.")
    with progress_line() as progress, open_named(rows, None, progress) as database:
        document, losses = split_by_name(document, database, name)
    for loss in losses:
        tell(f"not carried: {loss}")
    return document
