"""What the canvas draws as shapes, so that it needs no font and stays sharp: buttons and arrows."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath, QPen, QPolygonF

from ormgrid.canvas.painting.parts import TablePart
from ormgrid.canvas.placement.tables import Point
from ormgrid.shell.theme import Colours, faded

BUTTONS_AT_REST = ("extend", "explode", "collapse", "objects", "external", "close")
_TRIANGLES = {
    "extend": [(-3, -4.5), (4.5, 0), (-3, 4.5)],
    "explode": [(-4.5, -3.5), (4.5, -3.5), (0, 4)],
    "collapse": [(-4.5, 3.5), (4.5, 3.5), (0, -4)],
}


def paint_button(painter: QPainter, part: TablePart, theme: Colours) -> None:
    """Paints the sign of a button in the middle of its place."""
    centre = part.rect.center()
    painter.translate(centre)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    match part.kind:
        case "extend" | "explode" | "collapse":
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.accent)
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in _TRIANGLES[part.kind]]))
        case "remove" | "close":
            painter.setPen(QPen(theme.muted, 1.4))
            painter.drawLines([QLineF(-3, -3, 3, 3), QLineF(-3, 3, 3, -3)])
        case "objects":
            painter.setPen(QPen(theme.accent, 1.2))
            painter.drawRoundedRect(QRectF(-7, -5, 14, 10), 3.5, 3.5)
            painter.drawLines([QLineF(-2.2, 0, 2.2, 0), QLineF(0, -2.2, 0, 2.2)])
        case "external":
            painter.setPen(QPen(theme.constraint, 1.3))
            painter.drawEllipse(QPointF(), 5, 5)
            painter.drawLine(QLineF(-4.5, 0, 4.5, 0))
    painter.translate(-centre)


def paint_grip(painter: QPainter, corner: QPointF, theme: Colours) -> None:
    """The handle by which a table is dragged."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.muted, 0.5))
    for x in (0, 4, 8):
        for y in (0, 4):
            painter.drawEllipse(corner + QPointF(x, y), 1.1, 1.1)


_HEAD_LENGTH, _HEAD_WIDTH = 6.5, 3.8


class Arrow(NamedTuple):
    """A line, and the three corners of its head with the tip in the middle."""

    line: QPainterPath
    head: QPolygonF


def arrow_through(points: Sequence[Point], radius: float) -> Arrow:
    """An arrow with round corners through points that differ in x or in y, never in both."""
    line = QPainterPath(QPointF(*points[0]))
    for (ax, ay), (bx, by), (cx, cy) in zip(points, points[1:], points[2:], strict=False):
        back, onward = abs(ax - bx) + abs(ay - by), abs(cx - bx) + abs(cy - by)
        reach = min(radius, back / 2, onward / 2)
        line.lineTo(bx + (ax - bx) * reach / back, by + (ay - by) * reach / back)
        line.quadTo(bx, by, bx + (cx - bx) * reach / onward, by + (cy - by) * reach / onward)
    tip = QPointF(*points[-1])
    along = tip - QPointF(*points[-2])
    along /= along.manhattanLength()
    base, side = tip - along * _HEAD_LENGTH, along.transposed() * _HEAD_WIDTH
    line.lineTo(tip - along * 2)
    return Arrow(line, QPolygonF([base - side, tip, base + side]))
