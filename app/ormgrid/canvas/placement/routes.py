"""The course of an arrow. It keeps to the lines between cells and to the lanes between tables."""

from functools import cached_property

from ormcore.diagram.geometry import Rect
from ormcore.tables.model import CellRef
from ormcore.tables.strips import Strip, arrow_strips
from ormgrid.canvas.painting.glyphs import Arrow, arrow_through
from ormgrid.canvas.painting.measure import ROW
from ormgrid.canvas.placement.lanes import Lanes, lanes_of, straightened
from ormgrid.canvas.placement.tables import Point
from ormgrid.canvas.scene import GridScene

_REACH = 8  # how far an arrow enters a cell, which is less than the cell's padding
_RADIUS = 14


class Router:
    """The arrows between the cells of a scene. It holds for as long as no table moves."""

    def __init__(self, scene: GridScene) -> None:
        self._scene, self._frames = scene, dict(scene.frames)
        self._arrows: dict[tuple[CellRef, CellRef], Arrow | None] = {}
        self._trunks: dict[tuple[str, float, str], list[Point]] = {}

    def arrow(self, source: CellRef, target: CellRef) -> Arrow | None:
        """The arrow between two cells; None if one is folded away."""
        if (source, target) not in self._arrows:
            strips = arrow_strips(self._scene.strips, source, target)
            course = strips and straightened(self._course(*strips, source, target))
            self._arrows[source, target] = arrow_through(course, _RADIUS) if course else None
        return self._arrows[source, target]

    @cached_property
    def _lanes(self) -> Lanes:
        return Lanes(list(self._frames.values()))

    def _course(self, home: Strip, away: Strip, source: CellRef, target: CellRef) -> list[Point]:
        if home is away:
            return _within(self._cell(home, source), self._cell(away, target))
        if source.leaf == 0 and target.leaf != 0:
            return self._between(away, home, target, source)[::-1]
        return self._between(home, away, source, target)

    def _cell(self, strip: Strip, cell: CellRef) -> Rect:
        """A cell across all the parts of an exploded column, or the footer for its entries."""
        layout, frame = self._scene.item[strip.id].layout, self._frames[strip.id]
        if cell.row not in layout.top:
            return frame._replace(top=frame.top + layout.body_end)
        span, top = strip.table.spans[strip.table.column_at(cell.leaf)], layout.top[cell.row]
        left, right = frame.left + layout.left[span[0]], frame.left + layout.right[span[-1]]
        return Rect(left, frame.top + top, right, frame.top + top + ROW)

    def _between(self, start: Strip, end: Strip, source: CellRef, target: CellRef) -> list[Point]:
        """Out of the right of one cell, and into the left of the other."""
        one, other = self._cell(start, source), self._cell(end, target)
        home, away = self._frames[start.id], self._frames[end.id]
        key = (start.id, one.right, end.id)
        if key not in self._trunks:
            self._trunks[key] = self._trunk(home, one.right, away, target.table, bool(start.unused))
        trunk = self._trunks[key]
        leaving = [(one.right - _REACH, _middle(one)), (one.right, _middle(one))]
        if trunk[0][0] != one.right:
            y = _middle(one) if one.right == home.right else one.bottom
            leaving += [(one.right, y), (trunk[0][0], y)]
        y = _middle(other) if other.left == away.left else other.top
        entering = [(trunk[-1][0], y), (other.left, y), (other.left, _middle(other))]
        return [*leaving, *trunk, *entering, (other.left + _REACH, _middle(other))]

    def _trunk(self, home: Rect, edge: float, away: Rect, turn: int, footed: bool) -> list[Point]:
        """The part that all arrows from one column to one table share. It crosses no footer."""
        shift = (0, 4, -4, 7, -7)[turn % 5]  # keeps the arrows to different tables apart
        here, there = lanes_of(home), lanes_of(away)
        between = Rect(
            home.right, min(home.top, away.top), away.left, max(home.bottom, away.bottom)
        )
        if home.right < away.left and not any(between.overlaps(f) for f in self._frames.values()):
            return [((home.right + away.left) // 2 + shift, home.top)]
        downward = edge < home.right and not footed and away.bottom > home.top
        start = (edge, here.bottom) if downward else (here.right, here.top)
        if not downward and away.top > home.top:
            start = (here.right, here.bottom)
        end = (there.left, there.top if there.top >= start[1] - 40 else there.bottom)
        way = self._lanes.way(start, end) or [start, (end[0], start[1]), end]
        shifted = [(x + shift, y + shift) for x, y in way]
        return [(edge, shifted[0][1]), *shifted] if downward else shifted


def _within(one: Rect, other: Rect) -> list[Point]:
    sign = 1 if other.left >= one.right else -1
    out, into = (one.right, other.left) if sign > 0 else (one.left, other.right)
    over = [] if out == into else [(out, one.top), (into, one.top)]
    leaving = [(out - sign * _REACH, _middle(one)), (out, _middle(one))]
    return [*leaving, *over, (into, _middle(other)), (into + sign * _REACH, _middle(other))]


def _middle(box: Rect) -> float:
    return (box.top + box.bottom) // 2
