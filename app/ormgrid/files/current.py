"""Which file the window's document belongs to, and whether it has unsaved changes."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from ormcore.document import Document
from ormgrid.shell.window import MainWindow


@dataclass(frozen=True)
class Origin:
    name: str = "Untitled"
    path: Path | None = None  # where Save writes; None for a new, imported or bundled model
    digest: str | None = None  # of that file, as this window last read or wrote it


class CurrentFile(QObject):
    changed = Signal()  # the origin, or whether there are unsaved changes
    about_to_save = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.workspace = window, window.workspace
        self.origin = Origin()
        self.workspace.undo_stack.cleanChanged.connect(self.changed)
        self.changed.connect(self._entitle)
        self._entitle()

    @property
    def modified(self) -> bool:
        return not self.workspace.undo_stack.isClean()

    def replace(self, document: Document, origin: Origin, modified: bool = False) -> None:
        self.origin = origin
        try:
            self.workspace.load(document)
        finally:  # a grid that fails to fill must not make recovered work look saved
            if modified:
                self.workspace.undo_stack.resetClean()
            self.changed.emit()

    def saved_as(self, path: Path, digest: str) -> None:
        self.origin = Origin(path.name, path, digest)
        self.workspace.undo_stack.setClean()
        self.changed.emit()

    def _entitle(self) -> None:
        name = self.origin.name.replace("[*]", "[*][*]")  # Qt's place for the modified mark
        self.window.setWindowTitle(f"{name}[*] — ormgrid")
        self.window.setWindowModified(self.modified)
