"""What the worker does for the Data menu. Each function imports its code when it runs."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ormcore.data.in_use import DataInUse
from ormcore.document import Document
from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.data.outline import Outline


def outline(document: Document, data: DataInUse, progress: Progress) -> Outline:
    from ormcore.data.outline import outline_of

    with data.open(progress) as database:
        return outline_of(document, database)


def free_files(progress: Progress) -> None:
    from ormcore.data.sources.kept import forget

    forget()


def load(data: DataInUse, progress: Progress) -> None:
    """Loads files before anybody needs them, and finds out whether the data can be read."""
    with data.open(progress):
        pass
