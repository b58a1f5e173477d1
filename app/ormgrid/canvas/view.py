"""The canvas under the mouse and the keyboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QAccessible,
    QAccessibleAnnouncementEvent,
    QContextMenuEvent,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPixmapCache,
)
from PySide6.QtWidgets import QApplication

from ormgrid.canvas.commands.commands import Commands
from ormgrid.canvas.display import GridDisplay
from ormgrid.canvas.input.drags import Drag, drag_from
from ormgrid.canvas.input.navigation import MOVES, first_part, neighbour
from ormgrid.canvas.painting.parts import TablePart, subject_of
from ormgrid.workspace import Workspace

_PICTURES_KB = 96 * 1024  # Qt's default would not hold a screenful of tables at 200% scale
_CURSORS = {
    "cell": Qt.CursorShape.ArrowCursor,
    "title": Qt.CursorShape.OpenHandCursor,
    "strip": Qt.CursorShape.OpenHandCursor,
}


class GridView(GridDisplay):
    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace, attempt: Callable[[Callable[[], object]], None]):
        super().__init__(workspace)
        self.commands = Commands(self)
        self._attempt = attempt
        self._pressed: tuple[TablePart, QPointF] | None = None
        self._drag: Drag | None = None
        self._pointer: QPointF | None = None
        self.setAccessibleName("Example grid")
        self.setAcceptDrops(False)
        self.setInteractive(False)
        self.viewport().setMouseTracking(True)
        QPixmapCache.setCacheLimit(_PICTURES_KB)
        workspace.document_changed.connect(self._let_go)
        workspace.current_changed.connect(self._let_go)
        self.unmark.timeout.connect(self._hover_again)

    def go_to(self, spot: TablePart, by_keyboard: bool, selecting: bool = False) -> None:
        """Focuses a spot, and selects the type that it belongs to."""
        if by_keyboard:
            self._pointer = None
            self.reveal(self.tables.rect_of(spot))
        again = spot == self.attention.focused and self.workspace.selection == spot.group.fact
        self.attention.focus(spot, by_keyboard, selecting)
        self.workspace.select(subject_of(self.workspace.schema, spot, by_keyboard or again))
        self._announce(spot)

    def _announce(self, spot: TablePart) -> None:
        table = self.tables.item[spot.table].layout.table
        value = table.rows[spot.row][spot.leaf].text or "empty" if spot.kind == "cell" else ""
        place = f"{table.leaves[spot.leaf].title}, row {spot.row + 1}: {value}. " if value else ""
        self.setAccessibleDescription(place + self.bubble.text)
        if QAccessible.isActive():
            event = QAccessibleAnnouncementEvent(self, self.accessibleDescription())
            QAccessible.updateAccessibility(event)

    def _spot_at(self, point: QPointF) -> TablePart | None:
        return self.tables.spot_at(self.to_scene(point)) if self.live else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.workspace.show_preview(None)
        spot = self._spot_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and spot:
            self._pressed = spot, event.position()
            self.go_to(spot, False, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif self._pressed is None:
            if event.button() == Qt.MouseButton.LeftButton:
                self._say_if_stale()
                self.attention.focus(None, by_keyboard=False)
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        if spot and spot.kind == "cell" and event.button() == Qt.MouseButton.LeftButton:
            self.go_to(spot, by_keyboard=False)
            self._attempt(partial(self.commands.edit_cell, spot))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        if self.panning:
            super().mouseMoveEvent(event)
        elif self._pressed:
            self._continue_drag(*self._pressed, event.position())
        else:
            self._hover(self._spot_at(event.position()))

    def _hover(self, spot: TablePart | None) -> None:
        self.attention.hover(spot)
        shape = _CURSORS.get(spot.kind if spot else "cell", Qt.CursorShape.PointingHandCursor)
        if shape != self.viewport().cursor().shape():  # setting it calls the window system
            self.viewport().setCursor(shape)

    def _hover_again(self) -> None:
        """The tables are drawn anew when the marks of a change go, under a pointer at rest."""
        if self._pointer is not None and not (self._pressed or self.panning):
            self._hover(self._spot_at(self._pointer))

    def _continue_drag(self, spot: TablePart, start: QPointF, point: QPointF) -> None:
        if self._drag is None:
            if (point - start).manhattanLength() < QApplication.startDragDistance():
                return
            self._drag = drag_from(self.commands, spot, self.to_scene(start))
            self.set_busy(True)
            if spot.kind != "cell":
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        reached = self.to_scene(point)
        self._drag.move(reached)
        self.reveal(QRectF(reached, QSizeF(1, 1)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            (spot, _), drag = self._pressed, self._drag
            self._pressed = self._drag = self.drop_marker = None
            if drag:
                self._attempt(drag.drop)
                self.set_busy(False)
            elif spot.kind not in _CURSORS:
                self._attempt(partial(self.commands.activate, spot))
            self._hover(self._spot_at(event.position()))

    def _let_go(self) -> None:
        """Abandons a drag, and puts back what it moved."""
        dragging, self._pressed, self._drag, self.drop_marker = self._drag, None, None, None
        if dragging:
            self.redraw()
            self.set_busy(False)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._pointer = None
            self.attention.hover(None)
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        place, focused = event.globalPos(), self.attention.focused
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            spot = self._spot_at(QPointF(event.pos()))
            if spot is None:
                self.attention.focus(None, by_keyboard=False)
            elif not (self.attention.anchor and spot.kind == "cell"):
                self.go_to(spot, by_keyboard=False)
        elif focused:
            place = self.commands.below(focused)
        self.menu_wanted.emit(place)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        tabbed = event.reason() in (
            Qt.FocusReason.TabFocusReason,
            Qt.FocusReason.BacktabFocusReason,
        )
        if tabbed and self.up_to_date:
            self.workspace.show_preview(None)
            self.attention.focus(self.attention.focused or self._first_spot(), by_keyboard=True)
        self.explain()

    def _first_spot(self) -> TablePart:
        return first_part(next(iter(self.tables.item.values())).layout)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in MOVES or event.text():
            self.workspace.show_preview(None)  # the pointer may be resting on an example
        key, spot = event.key(), self.attention.focused
        if key == Qt.Key.Key_Escape:
            self._escape()
        elif not self.live or self._pressed:
            self._say_if_stale()
            event.ignore()
        elif key in MOVES:
            selecting = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            onward = neighbour(self.tables, spot, key) if spot else self._first_spot()
            self.go_to(onward, True, selecting)
        elif spot and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._attempt(partial(self.commands.activate, spot))
        elif spot and spot.kind == "cell" and _is_typing(event):
            self._attempt(partial(self.commands.edit_cell, spot, event.text()))
        else:
            event.ignore()

    def _say_if_stale(self) -> None:
        if self.workspace.stale:
            self.workspace.message.emit("The grid takes no commands until it has its examples.")

    def _escape(self) -> None:
        if self._pressed:
            self._let_go()
        elif self.workspace.filling.running:
            self.workspace.filling.cancel()
        else:
            self.attention.focus(None, by_keyboard=True)


def _is_typing(event: QKeyEvent) -> bool:
    """AltGr arrives as Ctrl and Alt together, and types."""
    held = event.modifiers()
    control, alt = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier
    plain = bool(held & control) == bool(held & alt)
    return plain and bool(event.text()) and event.text().isprintable()
