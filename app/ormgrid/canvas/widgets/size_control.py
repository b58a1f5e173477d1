"""The toolbar's control for the number of examples: the report's MaxUserSizePref."""

from PySide6.QtCore import QEvent, QSignalBlocker
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QSpinBox

from ormcore.document import DEFAULT_SIZE
from ormcore.limits import MAX_GRID_SIZE
from ormgrid.workspace import Workspace

_HISTORY = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class SizeControl(QSpinBox):
    """Sets the size of the current grid."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(prefix="Examples: ", minimum=1, maximum=MAX_GRID_SIZE)
        self._workspace = workspace
        self.setKeyboardTracking(False)
        self.setAccessibleName("Number of examples")
        self.setToolTip("The most instances that the root of the grid may have")
        self.valueChanged.connect(self._apply)
        workspace.document_changed.connect(self._follow)
        workspace.current_changed.connect(self._follow)
        self._follow()

    def event(self, event: QEvent) -> bool:
        """Leaves Undo and Redo to the document, which a text field would keep for itself."""
        asking = event.type() == QEvent.Type.ShortcutOverride
        if asking and isinstance(event, QKeyEvent) and any(map(event.matches, _HISTORY)):
            return False
        return super().event(event)

    def _apply(self, size: int) -> None:
        if spec := self._workspace.spec:
            self._workspace.edit_grid(f"Set examples to {size}", spec.but(size=size))

    def _follow(self) -> None:
        spec = self._workspace.spec
        self.setEnabled(spec is not None)
        with QSignalBlocker(self):
            self.setValue(spec.size if spec else DEFAULT_SIZE)
