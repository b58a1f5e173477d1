"""What the worker does for a spreadsheet's offers. It imports its own code."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.data.in_use import DataInUse
    from ormcore.data.splitting import Repeat
    from ormcore.document import Document


def offers(document: Document, data: DataInUse, progress: Progress) -> list[Repeat]:
    """The columns that repeat together in a document's rows."""
    from ormcore.data.matching import match
    from ormcore.data.repeats import find_repeats

    with data.open(progress) as database:
        return find_repeats(match(document, database))
