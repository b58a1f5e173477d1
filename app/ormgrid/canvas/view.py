"""The canvas under the mouse and the keyboard."""

from collections.abc import Callable
from functools import partial

from PySide6 import QtGui
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QAccessible,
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
    "reading": Qt.CursorShape.OpenHandCursor,
}


class GridView(GridDisplay):
    """The canvas, which turns mouse and key events into commands."""

    menu_wanted = Signal(QPoint)

    def __init__(self, workspace: Workspace, attempt: Callable[[Callable[[], object]], None]):
        super().__init__(workspace)
        self.commands = Commands(self)
        self._attempt = attempt
        self._pressed: tuple[TablePart, QPointF] | None = None
        self._drag: Drag | None = None
        self._mouse_position: QPointF | None = None
        self.setAccessibleName("Example grid")
        self.setAcceptDrops(False)
        self.setInteractive(False)
        self.viewport().setMouseTracking(True)
        QPixmapCache.setCacheLimit(_PICTURES_KB)
        workspace.document_changed.connect(self._cancel_drag)
        workspace.current_changed.connect(self._cancel_drag)
        self.shown.grid_changed.connect(self._cancel_drag)

    def go_to(self, part: TablePart, by_keyboard: bool, selecting: bool = False) -> None:
        """Focuses a part, and selects the type that it belongs to."""
        if by_keyboard:
            self._mouse_position = None
            layout, rect = self.tables.item[part.strip].layout, self.tables.rect_of(part)
            left, top = (
                min(part.rect.left(), layout.root_width),
                layout.header_height * (part.row >= 0),
            )
            self.reveal(rect.adjusted(-left, -top, 0, 0))  # clear of a frozen root or header
            self.commands.prepare(part)
        again = part == self.pointer.focused and self.workspace.selection == part.group.fact
        self.pointer.focus(part, by_keyboard, selecting)
        self.workspace.select(subject_of(self.workspace.schema, part, by_keyboard or again))
        self._announce(part)

    def _announce(self, part: TablePart) -> None:
        table = self.tables.table_of(part)
        value = table.rows[part.row][part.leaf].text or "empty" if part.kind == "cell" else ""
        place = f"{table.leaves[part.leaf].title}, row {part.row + 1}: {value}. " if value else ""
        self.setAccessibleDescription(place + self.tooltip.text)
        announcement = getattr(QtGui, "QAccessibleAnnouncementEvent", None)  # from Qt 6.8 on
        if announcement and QAccessible.isActive():
            QAccessible.updateAccessibility(announcement(self, self.accessibleDescription()))

    def _part_at(self, point: QPointF) -> TablePart | None:
        return self.tables.part_at(self.to_scene(point)) if self.live else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.workspace.show_preview(None)
        part = self._part_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and part:
            self._pressed = part, event.position()
            self.go_to(part, False, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif self._pressed is None:
            if event.button() == Qt.MouseButton.LeftButton:
                self.pointer.focus(None, by_keyboard=False)
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        part = self._part_at(event.position())
        if part and part.kind == "cell" and event.button() == Qt.MouseButton.LeftButton:
            self.go_to(part, by_keyboard=False)
            self._attempt(partial(self.commands.edit_cell, part))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse_position = event.position()
        if self.panning:
            super().mouseMoveEvent(event)
        elif self._pressed:
            self._continue_drag(*self._pressed, event.position())
        else:
            self._hover(self._part_at(event.position()))

    def _hover(self, part: TablePart | None) -> None:
        if part != self.pointer.hovered:
            self.commands.prepare(part)
        self.pointer.hover(part)
        shape = _CURSORS.get(part.kind if part else "cell", Qt.CursorShape.PointingHandCursor)
        if shape != self.viewport().cursor().shape():  # setting it calls the window system
            self.viewport().setCursor(shape)

    def redraw(self) -> None:
        """Draws the tables anew, and finds what is now under a pointer at rest."""
        super().redraw()
        if self._mouse_position is not None and not (self._pressed or self.panning):
            self._hover(self._part_at(self._mouse_position))

    def _continue_drag(self, part: TablePart, start: QPointF, point: QPointF) -> None:
        if self._drag is None:
            if (point - start).manhattanLength() < QApplication.startDragDistance():
                return
            self._drag = drag_from(self.commands, part, self.to_scene(start))
            self.set_busy(True)
            if part.kind != "cell":
                self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        reached = self.to_scene(point)
        self._drag.move(reached)
        self.reveal(QRectF(reached, QSizeF(1, 1)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            (part, _), drag = self._pressed, self._drag
            self._pressed = self._drag = self.drop_marker = None
            if drag:
                self._attempt(drag.drop)
                self.set_busy(False)
            elif part.kind not in _CURSORS:
                self._attempt(partial(self.commands.activate, part))
            self._hover(self._part_at(event.position()))

    def _cancel_drag(self) -> None:
        """Abandons a drag, and puts back what it moved."""
        dragging, self._pressed, self._drag, self.drop_marker = self._drag, None, None, None
        if dragging:
            self.redraw()
            self.set_busy(False)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._mouse_position = None
            self.pointer.hover(None)
        return super().viewportEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        place, focused = event.globalPos(), self.pointer.focused
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            part = self._part_at(QPointF(event.pos()))
            if part is None:
                self.pointer.focus(None, by_keyboard=False)
            elif not (self.pointer.anchor and part.kind == "cell"):
                self.go_to(part, by_keyboard=False)
        elif focused:
            place = self.commands.below(focused)
        self.menu_wanted.emit(place)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        tabbed = event.reason() in (
            Qt.FocusReason.TabFocusReason,
            Qt.FocusReason.BacktabFocusReason,
        )
        if tabbed and self.tables.item:
            self.workspace.show_preview(None)
            self.pointer.focus(self.pointer.focused or self._first_part(), by_keyboard=True)
        self.explain()

    def _first_part(self) -> TablePart:
        return first_part(next(iter(self.tables.item.values())).layout)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in MOVES or event.text():
            self.workspace.show_preview(None)  # the pointer may be resting on an example
        key, part = event.key(), self.pointer.focused
        if key == Qt.Key.Key_Escape:
            self._escape()
        elif not self.live or self._pressed:
            event.ignore()
        elif key in MOVES:
            selecting = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            onward = neighbour(self.tables, part, key) if part else self._first_part()
            self.go_to(onward, True, selecting)
        elif part and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._attempt(partial(self.commands.activate, part))
        elif part and part.kind == "cell" and _is_typing(event):
            self._attempt(partial(self.commands.edit_cell, part, event.text()))
        else:
            event.ignore()

    def _escape(self) -> None:
        if self._pressed:
            self._cancel_drag()
        elif self.shown.filling.running:
            self.shown.filling.cancel()
        else:
            self.pointer.focus(None, by_keyboard=True)


def _is_typing(event: QKeyEvent) -> bool:
    """AltGr arrives as Ctrl and Alt together, and types."""
    held = event.modifiers()
    control, alt = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.AltModifier
    plain = bool(held & control) == bool(held & alt)
    return plain and bool(event.text()) and event.text().isprintable()
