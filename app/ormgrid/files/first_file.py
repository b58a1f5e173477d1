"""Reads the file that the application starts with, while the window is still being built."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ormgrid.files.origin import OpenedFile
from ormgrid.files.settings import recent_files
from ormgrid.files.work import read_file
from ormgrid.worker.job import Call, Job

if TYPE_CHECKING:
    from ormcore.document import Dialect
    from ormcore.formats.locations import ModelLocation


def read_call(path: "ModelLocation | None", dialect: "Dialect | None" = None) -> Call[OpenedFile]:
    """The work that reads a file, or else the first example."""
    return Call(read_file, Path(os.path.abspath(path)) if isinstance(path, Path) else path, dialect)


def last_file() -> Path | None:
    """The file or folder that was last opened or saved, if it is still there. Never a server."""
    last = next(iter(recent_files()), None)
    return last if isinstance(last, Path) and os.path.exists(last) else None


class FirstFile(QObject):
    """A read that starts at once, and ends once the event loop runs."""

    ended = Signal(object)  # an OpenedFile or an OrmgridError

    def __init__(self, path: "ModelLocation | None", dialect: "Dialect | None" = None) -> None:
        super().__init__()
        self.location = path
        self.name = path.name if path else "The example"
        self.job = Job(self)
        self.job.start(read_call(path, dialect), self.ended.emit, self.ended.emit)
