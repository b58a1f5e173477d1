"""New, Open and a dropped file. One that cannot be read leaves the open document as it is."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.sources import digest_of
from ormcore.formats.folders import SPREADSHEETS
from ormcore.formats.locations import ModelLocation, model_location
from ormgrid.files.current import CurrentFile
from ormgrid.files.first_file import read_call
from ormgrid.files.origin import OpenedFile, Origin
from ormgrid.files.saving import may_leave
from ormgrid.files.settings import add_recent
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import choose_folder, choose_to_open, tell

_KINDS = {
    "ormgrid documents": "*.ormgrid",
    "NORMA models": "*.orm",
    "FBM exchange files": "*.fbm",
    "Ossie ontologies": "*.yaml *.yml *.json",
    "Sentences": "*.txt",
    "SQL scripts": "*.sql *.ddl",
    "SQLite databases": "*.sqlite *.sqlite3 *.db",
    "Spreadsheets": " ".join(f"*{ending}" for ending in SPREADSHEETS),
}


def new(current: CurrentFile) -> None:
    if may_leave(current):
        current.replace(Document(), Origin())


def choose_model(parent: QWidget, title: str) -> Path | None:
    """The file of a model that the user chooses, or None."""
    kinds = {"Models": " ".join(_KINDS.values()), **_KINDS, "All files": "*"}
    filters = [f"{kind} ({patterns})" for kind, patterns in kinds.items()]
    return choose_to_open(parent, title, filters)


def choose_and_open(current: CurrentFile) -> None:
    if path := choose_model(current.window, "Open"):
        open_file(current, path)


def choose_and_open_folder(current: CurrentFile) -> None:
    if path := choose_folder(current.window, "Open a Folder of Migrations or Spreadsheets"):
        open_file(current, path)


def choose_and_open_server(current: CurrentFile) -> None:
    from ormgrid.files.servers import choose_server

    if url := choose_server(current.window, "Open a Server's Schema"):
        open_file(current, url)


def open_recent(current: CurrentFile, entry: Path | str) -> None:
    current.window.attempt(lambda: open_file(current, model_location(entry)))


def open_file(current: CurrentFile, path: ModelLocation) -> None:
    """Starts reading a model in the worker. The open document can be used until it arrives."""
    done = after_dialogs(current.window, partial(show_file, current))
    current.reading.start(read_call(path), done, partial(opening_failed, current, path))
    show_progress(current.window, current.reading, f"Opening {path.name}")


def show_file(current: CurrentFile, opened: OpenedFile) -> None:
    """Shows a file that has been read, once the user has saved or discarded any changes."""
    origin = opened.origin
    if not may_leave(current):
        return
    if origin.path and not current.modified and origin.digest != digest_of(origin.path):
        open_file(current, origin.path)  # this very file has been saved since it was read
        return
    if opened.recent:
        add_recent(opened.recent)
    current.replace(opened.document, origin, opened.grid)
    current.server = None if isinstance(opened.recent, Path) else opened.recent
    current.named = opened.recent if isinstance(opened.recent, Path) else None


def report_unreadable(current: CurrentFile, name: str, error: OrmgridError) -> None:
    tell(current.window, f"{name} could not be opened.", str(error))


def opening_failed(current: CurrentFile, path: ModelLocation | None, error: OrmgridError) -> None:
    if not retry_with_password(current, path, error, open_file):
        report_unreadable(current, path.name if path else "The example", error)


def retry_with_password(
    current: CurrentFile,
    location: ModelLocation | None,
    error: OrmgridError,
    retry: Callable[[CurrentFile, ModelLocation], object],
) -> bool:
    """Whether a server wanted a password. If the user then gives one, `retry` gets it."""
    if location is None or isinstance(location, Path):
        return False
    from ormcore.data.sources.urls import PasswordNeeded
    from ormgrid.files.servers import with_password

    if isinstance(error, PasswordNeeded) and (url := with_password(current.window, location)):
        retry(current, url)
    return isinstance(error, PasswordNeeded)


class FileDrops(QObject):
    """Takes a single local file or folder that is dropped anywhere on a window."""

    def __init__(self, window: QWidget, open_file: Callable[[Path], object]) -> None:
        super().__init__(window)
        self._open_file = open_file
        window.setAcceptDrops(True)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and isinstance(watched, QWidget):
            # The native window sees a drop before the diagram or a text field can take it.
            watched.windowHandle().installEventFilter(self)
        if not isinstance(event, QDropEvent):
            return False
        urls = event.mimeData().urls()
        if len(urls) != 1 or not urls[0].isLocalFile():
            return False
        event.setDropAction(Qt.DropAction.CopyAction)  # after a move, the file would be deleted
        event.accept()
        if event.type() == QEvent.Type.Drop:  # the file manager waits until this returns
            QTimer.singleShot(0, self, partial(self._open_file, Path(urls[0].toLocalFile())))
        return True
