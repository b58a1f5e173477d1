"""The diagram on the screen: pointing at its parts with the mouse or the keyboard."""

from collections.abc import Callable
from html import escape

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from ormcore.diagram.drawing.targets import Drawing, Target, target_at, target_towards
from ormcore.diagram.geometry import Point
from ormgrid.canvas.viewport import ZOOM_STEP
from ormgrid.diagram.fitting_view import FittingView
from ormgrid.diagram.scene import to_qt

_DIRECTIONS: dict[int, Point] = {
    Qt.Key.Key_Left: Point(-1, 0),
    Qt.Key.Key_Right: Point(1, 0),
    Qt.Key.Key_Up: Point(0, -1),
    Qt.Key.Key_Down: Point(0, 1),
}
_STEPS: dict[int, int] = {Qt.Key.Key_PageDown: 1, Qt.Key.Key_PageUp: -1}
_ZOOMS: dict[int, float] = {
    Qt.Key.Key_Plus: ZOOM_STEP,
    Qt.Key.Key_Equal: ZOOM_STEP,
    Qt.Key.Key_Minus: 1 / ZOOM_STEP,
}
_ADVICE = {
    "type": "Double-click or press Enter to see its neighbours.",
    "role": "Double-click or press Enter to extend the grid by this role.",
}


class DiagramView(FittingView):
    """The diagram's view, with tooltips, selection and keyboard navigation."""

    picked = Signal(object)  # a target, by a click or the space bar
    activated = Signal(object)  # by a double-click or Enter
    focused = Signal(str)  # what the keyboard has moved to, in words

    def __init__(self, describe: Callable[[Target], list[str]]) -> None:
        super().__init__()
        self._describe = describe
        self.current: Target | None = None  # where the keyboard is
        self.omitted = 0  # how many types lie beyond what is drawn
        self._by_keyboard = False  # the focus ring would hide the bars of a role that is clicked
        self.setAccessibleName("ORM diagram")
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)  # the note is fixed

    @property
    def targets(self) -> tuple[Target, ...]:
        return self.diagram.drawing.targets if self.diagram.drawing else ()

    def show_drawing(self, drawing: Drawing | None) -> None:
        super().show_drawing(drawing)
        same = (
            target for target in self.targets if self.current and target.ids == self.current.ids
        )
        self.current = next(same, self.targets[0] if self.targets else None)

    def highlight(self, subject: str | None, reveal: bool) -> None:
        self.diagram.highlight(subject)
        rects = [to_qt(outline.rect) for outline in self.diagram.outlines_of(subject)]
        sight = QRectF(self.viewport().rect())
        if reveal and rects and not any(sight.contains(self.from_scene(rect)) for rect in rects):
            self.reveal(rects[0])

    def _target_at(self, position: QPointF) -> Target | None:
        point = self.to_scene(position)
        return target_at(self.targets, Point(point.x(), point.y()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            hit := self._target_at(event.position())
        ):
            self.current, self._by_keyboard = hit, False
            self.viewport().update()
            self.picked.emit(hit)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            hit := self._target_at(event.position())
        ):
            self.activated.emit(hit)

    def viewportEvent(self, event: QEvent) -> bool:
        if not (isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip):
            return super().viewportEvent(event)
        if hit := self._target_at(QPointF(event.pos())):
            heading, *rules = map(escape, self._describe(hit))
            advice = [f"<i>{_ADVICE[hit.kind]}</i>"] if hit.kind in _ADVICE else []
            text = "<br>".join([f"<b>{heading}</b>", *rules, *advice])
            area = self.from_scene(to_qt(hit.rect)).toAlignedRect()
            QToolTip.showText(event.globalPos(), f"<qt>{text}</qt>", self.viewport(), area)
        else:
            QToolTip.hideText()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current = event.key(), self.current
        if current is None:
            super().keyPressEvent(event)
        elif key in _DIRECTIONS:
            self._move_to(target_towards(self.targets, current, _DIRECTIONS[key]))
        elif key in _STEPS:  # reaches what the arrow keys pass by
            at = self.targets.index(current) + _STEPS[key]
            self._move_to(self.targets[at % len(self.targets)])
        elif key == Qt.Key.Key_Home:
            self._move_to(self.targets[0])
        elif key == Qt.Key.Key_Space:
            self.picked.emit(current)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.activated.emit(current)
        elif key in _ZOOMS:
            self.zoom_by(_ZOOMS[key])
        elif key == Qt.Key.Key_0:
            self.show_all()
        else:
            super().keyPressEvent(event)

    def _move_to(self, target: Target) -> None:
        self.current, self._by_keyboard = target, True
        self.reveal(to_qt(target.rect))
        self.viewport().update()
        heading, *rules = self._describe(target)
        words = f"{heading}: {' '.join(rules)}" if rules else heading
        self.setAccessibleDescription(words)
        self.focused.emit(words)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self._by_keyboard = event.reason() != Qt.FocusReason.MouseFocusReason
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        theme = self.diagram.theme
        if self.current and self._by_keyboard and self.hasFocus():
            painter.setPen(QPen(theme.accent, 1.5, Qt.PenStyle.DotLine))
            painter.drawRoundedRect(to_qt(self.current.rect.grown(3.5)), 4, 4)
        if self.omitted:
            note = f"Too large to draw whole: {self.omitted} outer types are left out."
            painter.resetTransform()
            area = painter.boundingRect(self.viewport().rect().adjusted(8, 4, 0, 0), 0, note)
            painter.fillRect(area.adjusted(-4, -2, 4, 2), theme.header)
            painter.setPen(theme.text)
            painter.drawText(area, 0, note)
