"""The course of an arrow. It keeps to the lines between cells and to the lanes between tables."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath, QPolygonF

from ormcore.tables.model import CellRef
from ormgrid.canvas.placement.lanes import Lanes, lanes_of, straightened
from ormgrid.canvas.placement.tables import Box, Point
from ormgrid.canvas.scene import GridScene

_REACH = 10  # how far an arrow enters a cell, which is less than the cell's padding
_HEAD = 6.5
_RADIUS = 14


@dataclass(frozen=True)
class Arrow:
    line: QPainterPath
    head: QPolygonF


class Router:
    """It holds for as long as no table moves."""

    def __init__(self, scene: GridScene) -> None:
        self._scene = scene
        self._frames = [_box(item.frame) for item in scene.item.values()]
        self._arrows: dict[tuple[CellRef, CellRef], Arrow] = {}
        self._trunks: dict[tuple[int, int, int], list[Point]] = {}

    def arrow(self, source: CellRef, target: CellRef) -> Arrow:
        if (source, target) not in self._arrows:
            self._arrows[source, target] = _drawn(straightened(self._course(source, target)))
        return self._arrows[source, target]

    @cached_property
    def _lanes(self) -> Lanes:
        return Lanes(self._frames)

    def _course(self, source: CellRef, target: CellRef) -> list[Point]:
        if source.table == target.table:
            return _within(self._cell(source), self._cell(target))
        if source.leaf == 0 and target.leaf != 0:
            return self._between(target, source)[::-1]
        return self._between(source, target)

    def _cell(self, cell: CellRef) -> Box:
        return _box(self._scene.column_rect(cell))

    def _between(self, source: CellRef, target: CellRef) -> list[Point]:
        """Out of the right of one cell, and into the left of the other."""
        one, other = self._cell(source), self._cell(target)
        home, away = self._frames[source.table], self._frames[target.table]
        key = (source.table, one.right, target.table)
        if key not in self._trunks:
            self._trunks[key] = self._trunk(home, one.right, away, target.table)
        trunk = self._trunks[key]
        leaving = [(one.right - _REACH, _middle(one)), (one.right, _middle(one))]
        if trunk[0][0] != one.right:
            y = _middle(one) if one.right == home.right else one.bottom
            leaving += [(one.right, y), (trunk[0][0], y)]
        y = _middle(other) if other.left == away.left else other.top
        entering = [(trunk[-1][0], y), (other.left, y), (other.left, _middle(other))]
        return [*leaving, *trunk, *entering, (other.left + _REACH, _middle(other))]

    def _trunk(self, home: Box, edge: int, away: Box, turn: int) -> list[Point]:
        """The part that all arrows from one column to one table share."""
        shift = (0, 4, -4, 7, -7)[turn % 5]  # keeps the arrows to different tables apart
        here, there = lanes_of(home), lanes_of(away)
        between = Box(home.right, min(home.top, away.top), away.left, max(home.bottom, away.bottom))
        if home.right < away.left and not any(_meet(between, frame) for frame in self._frames):
            return [((home.right + away.left) // 2 + shift, home.top)]
        downward = edge < home.right and away.bottom > home.top
        start = (edge, here.bottom) if downward else (here.right, here.top)
        if not downward and away.top > home.top:
            start = (here.right, here.bottom)
        end = (there.left, there.top if there.top >= start[1] - 40 else there.bottom)
        way = self._lanes.way(start, end) or [start, (end[0], start[1]), end]
        shifted = [(x + shift, y + shift) for x, y in way]
        return [(edge, shifted[0][1]), *shifted] if downward else shifted


def _within(one: Box, other: Box) -> list[Point]:
    sign = 1 if other.left >= one.right else -1
    out, into = (one.right, other.left) if sign > 0 else (one.left, other.right)
    over = [] if out == into else [(out, one.top), (into, one.top)]
    leaving = [(out - sign * _REACH, _middle(one)), (out, _middle(one))]
    return [*leaving, *over, (into, _middle(other)), (into + sign * _REACH, _middle(other))]


def _drawn(points: list[Point]) -> Arrow:
    """A line with round corners through points that differ in x or in y, never in both."""
    (before, _), (x, y) = points[-2:]
    base = x - _HEAD if x > before else x + _HEAD
    line = QPainterPath(QPointF(*points[0]))
    for (ax, ay), (bx, by), (cx, cy) in zip(points, points[1:], points[2:], strict=False):
        back, onward = abs(ax - bx) + abs(ay - by), abs(cx - bx) + abs(cy - by)
        radius = min(_RADIUS, back / 2, onward / 2)
        line.lineTo(bx + (ax - bx) * radius / back, by + (ay - by) * radius / back)
        line.quadTo(bx, by, bx + (cx - bx) * radius / onward, by + (cy - by) * radius / onward)
    line.lineTo((base + x) / 2, y)
    return Arrow(line, QPolygonF([QPointF(x, y), QPointF(base, y - 3.8), QPointF(base, y + 3.8)]))


def _box(rect: QRectF) -> Box:
    return Box(round(rect.left()), round(rect.top()), round(rect.right()), round(rect.bottom()))


def _middle(box: Box) -> int:
    return (box.top + box.bottom) // 2


def _meet(one: Box, other: Box) -> bool:
    across = one.left < other.right and other.left < one.right
    return across and one.top < other.bottom and other.top < one.bottom
