"""Which file the window's document belongs to, and whether it has unsaved changes."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ormcore.document import Document
from ormgrid.files.origin import Origin
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Job

if TYPE_CHECKING:
    from ormcore.data.sources.urls import ServerUrl
    from ormcore.tables.grid import Grid


class CurrentFile(QObject):
    """The file behind the window's document. It keeps the window's title up to date."""

    changed = Signal()  # the origin, or whether there are unsaved changes
    about_to_save = Signal()
    reloaded = Signal(object, bool)  # the document before, and whether to compare it at once

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.workspace = window, window.workspace
        self.origin = Origin()
        self.server: ServerUrl | None = None  # that the user has named for this document
        self.named: Path | None = None  # likewise, the file that was last opened or reloaded
        self.reading = Job(self)  # opens or reloads a file
        self.workspace.undo_stack.cleanChanged.connect(self.changed)
        self.changed.connect(self._update_title)
        self._update_title()

    @property
    def modified(self) -> bool:
        return not self.workspace.undo_stack.isClean()

    def replace(
        self, document: Document, origin: Origin, grid: "Grid | None" = None, modified: bool = False
    ) -> None:
        """Shows another document, whose first grid may be ready."""
        self.reading.cancel()
        self.origin, self.server, self.named = origin, None, None
        try:
            self.workspace.load(document, grid)
        finally:  # a grid that fails to fill must not make recovered work look saved
            if modified:
                self.workspace.undo_stack.resetClean()
            self.changed.emit()

    def saved_as(self, path: Path, digest: str) -> None:
        self.origin = Origin(path.name, path, digest)
        self.workspace.undo_stack.setClean()
        self.changed.emit()

    def _update_title(self) -> None:
        name = self.origin.name.replace("[*]", "[*][*]")  # Qt's place for the modified mark
        self.window.setWindowTitle(f"{name}[*] — ormgrid")
        self.window.setWindowModified(self.modified)
