"""New and Open. A file that cannot be read leaves the open document as it is."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.bundled import is_bundled
from ormcore.formats.document.first_grid import with_first_grid
from ormcore.formats.document.sources import digest_of, is_source_of
from ormcore.formats.load import load
from ormgrid.files.current import CurrentFile, Origin
from ormgrid.files.recent import remember
from ormgrid.files.saving import may_leave
from ormgrid.shell.prompts import choose_to_open, tell

_FILTERS = (
    "Models (*.ormgrid *.orm *.fbm *.yaml *.yml *.json)",
    "ormgrid documents (*.ormgrid)",
    "NORMA models (*.orm)",
    "FBM exchange files (*.fbm)",
    "Ossie ontologies (*.yaml *.yml *.json)",
    "All files (*)",
)


def new(current: CurrentFile) -> None:
    if may_leave(current):
        current.replace(Document(), Origin())


def choose_and_open(current: CurrentFile) -> None:
    if path := choose_to_open(current.window, "Open", _FILTERS):
        open_file(current, path)


def open_file(current: CurrentFile, path: Path) -> None:
    try:
        with _announcing(current, path):
            document, origin = read(path)
        if not may_leave(current):
            return
        if origin.path and origin.digest != digest_of(path):  # the prompt saved this very file
            document, origin = read(path)
    except OrmgridError as error:
        report_unreadable(current, path, error)
    else:
        current.replace(document, origin)


@contextmanager
def _announcing(current: CurrentFile, path: Path) -> Iterator[None]:
    """Reading holds the window, so the notice is painted before it starts."""
    status = current.window.statusBar()
    status.showMessage(f"Opening {path.name}…")
    status.repaint()
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()
        status.clearMessage()


def read(path: Path) -> tuple[Document, Origin]:
    """What the window shows for a file. Only the user's own documents are saved in place."""
    path = Path(os.path.abspath(path))
    digest = digest_of(path)  # taken first, so that a change during reading counts as a change
    document = load(path)
    if is_bundled(path):
        return document, Origin(f"{path.stem} (example)")
    remember(path)
    if is_source_of(document, path):
        return with_first_grid(document), Origin(path.name)
    return document, Origin(path.name, path, digest)


def report_unreadable(current: CurrentFile, path: Path, error: OrmgridError) -> None:
    tell(current.window, f"{path.name} could not be opened.", str(error))
