"""Points, rectangles and line segments, for the diagram and the canvas. The y axis points down."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import dist
from typing import NamedTuple

PIXELS_PER_INCH = 140  # at which the shapes and text of a NORMA diagram have the size of ours


class Point(NamedTuple):
    """A point, or a vector."""

    x: float
    y: float

    def moved(self, dx: float, dy: float) -> "Point":
        return Point(self.x + dx, self.y + dy)

    def towards(self, other: "Point", distance: float) -> "Point":
        share = distance / (dist(self, other) or 1)
        return self.moved((other.x - self.x) * share, (other.y - self.y) * share)


class Rect(NamedTuple):
    """A rectangle with sides parallel to the axes."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return Point((self.left + self.right) / 2, (self.top + self.bottom) / 2)

    @property
    def corners(self) -> list[Point]:
        return [Point(x, y) for x in (self.left, self.right) for y in (self.top, self.bottom)]

    def moved(self, dx: float, dy: float) -> "Rect":
        return Rect(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def grown(self, margin: float) -> "Rect":
        return Rect(
            self.left - margin, self.top - margin, self.right + margin, self.bottom + margin
        )

    def side(self, direction: int) -> float:
        """The x of the right side for 1, and of the left side for -1."""
        return self.right if direction > 0 else self.left

    def holds(self, point: Point) -> bool:
        return self.left < point.x < self.right and self.top < point.y < self.bottom

    def overlaps(self, other: "Rect") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    def is_cut(self, start: Point, end: Point) -> bool:
        """Whether a segment passes through the inside. Touching the border does not count."""
        left, top, right, bottom = self
        (x1, y1), (x2, y2) = start, end
        if (x1 <= left and x2 <= left) or (x1 >= right and x2 >= right):
            return False
        if (y1 <= top and y2 <= top) or (y1 >= bottom and y2 >= bottom):
            return False
        dx, dy = x2 - x1, y2 - y1
        off_line = abs(dx * (top + bottom - 2 * y1) - dy * (left + right - 2 * x1))
        return off_line < abs(dx) * (bottom - top) + abs(dy) * (right - left) - 1e-6


ORIGIN = Point(0, 0)


def around(centre: Point, width: float, height: float) -> Rect:
    """The rectangle of a size with a centre."""
    x, y = centre
    return Rect(x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def spanning(start: Point, end: Point) -> Rect:
    """The rectangle with two opposite corners."""
    (x1, y1), (x2, y2) = start, end
    return Rect(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))


def union(rects: Iterable[Rect]) -> Rect:
    """The smallest rectangle that holds all the others."""
    lefts, tops, rights, bottoms = zip(*rects, strict=True)
    return Rect(min(lefts), min(tops), max(rights), max(bottoms))


def length(path: Sequence[Point]) -> float:
    return sum(dist(start, end) for start, end in pairwise(path))


def cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    """Whether the segments ab and cd cross. Meeting at an end does not count."""
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = a, b, c, d
    ux, uy, vx, vy = bx - ax, by - ay, dx - cx, dy - cy
    c_and_d = (ux * (cy - ay) - uy * (cx - ax)) * (ux * (dy - ay) - uy * (dx - ax))
    a_and_b = (vx * (ay - cy) - vy * (ax - cx)) * (vx * (by - cy) - vy * (bx - cx))
    return c_and_d < -1e-6 and a_and_b < -1e-6  # each pair lies on both sides of the other's line
