"""Opens the model of a command that also reads rows."""

from __future__ import annotations

from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ormcore.data.in_use import own_rows
from ormcore.document import Document
from ormcore.formats.load import is_spreadsheet, load, open_spreadsheets
from ormcore.progress import Progress

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database


def model_and_rows(
    arguments: Namespace, stack: ExitStack, progress: Progress
) -> tuple[Document, Database | None]:
    """The model, and the rows of `--data` or else its own. They stay open with the stack."""
    file, seconds = arguments.file, arguments.timeout
    if isinstance(file, Path) and not is_spreadsheet(file):
        document = load(file, arguments.dialect)
    else:
        from ormcore.data.sources.database import Limits  # few commands need the code for rows
        from ormgrid.worker.limits import memory_cap

        limits = Limits(seconds or Limits.seconds, memory_cap())
        if isinstance(file, Path) and arguments.data is None:
            return stack.enter_context(open_spreadsheets(file, progress, limits))
        document = load(file, arguments.dialect, progress, limits)
    if (location := own_rows(document) if arguments.data is None else arguments.data) is None:
        return document, None
    from ormgrid.cli.data import open_named

    return document, stack.enter_context(open_named(location, seconds, progress))
