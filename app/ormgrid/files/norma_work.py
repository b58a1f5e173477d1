"""What the worker does to save a model for NORMA."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.document import Document
from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.formats.norma.write_back import WriteBack


def norma_file(document: Document, only_as_copy: bool, progress: Progress) -> WriteBack:
    """The imported NORMA file with the document's edits, or where allowed a new file."""
    from ormcore.formats.norma.write_back import to_norma, write_back

    return (write_back if only_as_copy else to_norma)(document, progress)
