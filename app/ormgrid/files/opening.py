"""New and Open. A file that cannot be read leaves the open document as it is."""

from functools import partial
from pathlib import Path

from ormcore.document import Document
from ormcore.errors import OrmgridError
from ormcore.formats.document.sources import digest_of
from ormgrid.files.current import CurrentFile
from ormgrid.files.first_file import read_call
from ormgrid.files.origin import OpenedFile, Origin
from ormgrid.files.recent import add_recent
from ormgrid.files.saving import may_leave
from ormgrid.shell.progress_dialog import after_dialogs, show_progress
from ormgrid.shell.prompts import choose_to_open, tell

_KINDS = {
    "ormgrid documents": "*.ormgrid",
    "NORMA models": "*.orm",
    "FBM exchange files": "*.fbm",
    "Ossie ontologies": "*.yaml *.yml *.json",
    "SQL scripts": "*.sql *.ddl",
    "SQLite databases": "*.sqlite *.sqlite3 *.db",
}


def new(current: CurrentFile) -> None:
    if may_leave(current):
        current.replace(Document(), Origin())


def choose_and_open(current: CurrentFile) -> None:
    kinds = {"Models": " ".join(_KINDS.values()), **_KINDS, "All files": "*"}
    filters = [f"{kind} ({patterns})" for kind, patterns in kinds.items()]
    if path := choose_to_open(current.window, "Open", filters):
        open_file(current, path)


def open_file(current: CurrentFile, path: Path) -> None:
    """Starts reading a file in the worker. The open document can be used until it arrives."""
    done = after_dialogs(current.window, partial(show_file, current))
    current.reading.start(read_call(path), done, partial(report_unreadable, current, path.name))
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


def report_unreadable(current: CurrentFile, name: str, error: OrmgridError) -> None:
    tell(current.window, f"{name} could not be opened.", str(error))
