"""The switch to real rows, and the line above the canvas that says what they show."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QToolButton

from ormgrid.canvas.shown_grid import ShownGrid
from ormgrid.shell.plain import plain_label


class RealRowsSwitch(QCheckBox):
    """It is there while data is in use, and off in each new document. `action` is for a menu."""

    def __init__(self, shown: ShownGrid) -> None:
        super().__init__("Real rows")
        self._shown = shown
        self.action = QAction("Real &Rows", self, checkable=True)
        self.action.setShortcut("Ctrl+R")
        self.setToolTip("Show a few rows of your data in place of the invented examples")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.action.triggered.connect(shown.show_real)
        self.clicked.connect(shown.show_real)
        shown.switched.connect(self._refresh)
        shown.workspace.data_changed.connect(self._refresh)
        self.action.setEnabled(False)
        self.hide()

    def _refresh(self) -> None:
        has_data = self._shown.workspace.data is not None
        self.setVisible(has_data)
        self.action.setEnabled(has_data)
        self.setChecked(self._shown.is_real)
        self.action.setChecked(self._shown.is_real)


class RealRowsBar(QFrame):
    """Says where the rows are from and which cases they lack; or that an example is invented."""

    def __init__(self, shown: ShownGrid) -> None:
        super().__init__()
        self._shown = shown
        self.setObjectName("notice")
        self.text = plain_label()
        self.details = QToolButton()
        self.details.setText("Which?")
        self.details.setToolTip("List the rules seen to be broken, and the cases that never occur")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 3, 8, 3)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.details)
        self.hide()
        for signal in (shown.grid_changed, shown.workspace.preview_changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        shown, grid = self._shown, self._shown.grid
        self.setVisible(shown.is_real and shown.workspace.spec is not None)
        if not shown.is_real:
            return
        from ormcore.export.notes import real_sections, summary

        ready = grid if not (shown.stale or shown.workspace.preview) else None
        waiting = "This example is invented." if shown.workspace.preview else "Real rows."
        self.text.setText(summary(ready) if ready else waiting)
        self.details.setEnabled(bool(ready and real_sections(ready)))
