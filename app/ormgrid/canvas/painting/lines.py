"""Arrows and connectors as shapes to paint."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QPolygonF

from ormgrid.canvas.placement.tables import Point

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
