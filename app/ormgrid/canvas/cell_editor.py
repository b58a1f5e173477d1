"""Types a better value into a cell."""

from ormcore.values.editing import replace_value
from PySide6.QtCore import Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from ormcore.errors import EditError, OrmgridError
from ormcore.grid import Grid
from ormcore.tables.model import Cell, Column
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.spots import Spot

_LEAST_WIDTH = 150


class CellEditor(QLineEdit):
    """A value that is refused stays in the field, to be put right."""

    def __init__(self, view: GridDisplay, grid: Grid, column: Column, cell: Cell) -> None:
        super().__init__(cell.text, view.viewport())
        self._view, self._grid, self._column, self._cell = view, grid, column, cell
        self._open = view.busy = True
        self.setAccessibleName(f"New value for {column.title} {cell.text}")
        view.workspace.document_changed.connect(self._close)
        view.workspace.current_changed.connect(self._close)
        view.zoomed.connect(self._close)

    @classmethod
    def open(cls, view: GridDisplay, spot: Spot, typed: str) -> None:
        grid, column = view.workspace.grid, spot.column
        if grid is None or column is None or spot.kind != "cell":
            raise EditError("Choose a cell first.")
        cell = view.tables.item[spot.table].layout.table.rows[spot.row][spot.leaf]
        if cell.kind != "value" or cell.key is None:
            raise EditError("This cell has no value to change.")
        if column.can_explode:
            raise EditError(f"{column.title} has several parts. Explode it (▾) and change those.")
        editor = cls(view, grid, column, cell)
        view.reveal(view.tables.rect_of(spot))
        rect = view.from_scene(view.tables.rect_of(spot)).toRect()
        editor.move(rect.topLeft())
        editor.resize(rect.size().expandedTo(editor.minimumSizeHint()))
        editor.setMinimumWidth(_LEAST_WIDTH)
        editor.show()
        editor.setFocus()
        editor.selectAll()
        if typed:
            editor.insert(typed)
        view.explain()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._commit()
        else:
            super().keyPressEvent(event)
        event.accept()  # or the canvas would move its focus

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        passing = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)
        if self._open and event.reason() not in passing:
            self._commit()
            self._close()

    def _commit(self) -> None:
        workspace, cell = self._view.workspace, self._cell
        if self.text() != cell.text:
            population = self._grid.examples.population
            try:
                schema = replace_value(
                    workspace.schema, population, self._column.type, cell.key or "", self.text()
                )
            except OrmgridError as refusal:
                workspace.refused.emit(str(refusal))
                return
            workspace.edit_schema(f"Change {cell.text} to {self.text().strip()}", schema)
        self._close()

    def _close(self) -> None:
        if self._open:
            self._open = self._view.busy = False
            if self.hasFocus():
                self._view.setFocus()
            self.hide()
            self.deleteLater()
            self._view.explain()
