"""What already stands on the page, indexed so that a free place or path is quick to find."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ormcore.diagram.geometry import Point, Rect, cross

_CELL = 96
CLEARANCE = 4


class Obstacle(NamedTuple):
    """A rectangle that lines must go round."""

    rect: Rect
    roomy: Rect  # with the clearance that lines keep, unless they end at its owner
    owner: str
    solid: bool  # a frame is not: the owner's own lines pass through it


class ObstacleMap:
    """A spatial index of the shapes and lines placed so far."""

    def __init__(self) -> None:
        self._obstacles: dict[tuple[int, int], list[Obstacle]] = defaultdict(list)
        self._segments: dict[tuple[int, int], list[tuple[Point, Point]]] = defaultdict(list)

    def block(self, rect: Rect, owner: str, solid: bool = True) -> None:
        inner = rect.grown(-0.01)  # so that rounding cannot put a point of its border inside
        obstacle = Obstacle(inner, rect.grown(CLEARANCE), owner, solid)
        for cell in _cells(obstacle.roomy):
            self._obstacles[cell].append(obstacle)

    def draw(self, path: Sequence[Point]) -> None:
        for segment in pairwise(path):
            for cell in _cells_along(*segment):
                self._segments[cell].append(segment)

    def erase(self, path: Sequence[Point]) -> None:
        for segment in pairwise(path):
            for cell in _cells_along(*segment):
                self._segments[cell].remove(segment)

    def is_free(self, rect: Rect) -> bool:
        """Whether no shape and no line comes near a rectangle."""
        roomy = rect.grown(2)
        for cell in _cells(roomy):
            if any(obstacle.roomy.overlaps(rect) for obstacle in self._obstacles.get(cell, ())):
                return False
            if any(roomy.is_cut(*segment) for segment in self._segments.get(cell, ())):
                return False
        return True

    def in_the_way(self, start: Point, end: Point, owners: Collection[str]) -> list[Rect]:
        """The obstacles that a line between some owners would pass through."""
        cells = _cells_along(start, end)
        near = dict.fromkeys(
            obstacle for cell in cells for obstacle in self._obstacles.get(cell, ())
        )
        return [
            rect
            for rect, roomy, owner, solid in near
            if (solid and rect.is_cut(start, end) if owner in owners else roomy.is_cut(start, end))
        ]

    def crossings(self, path: Sequence[Point]) -> int:
        count = 0
        for start, end in pairwise(path):
            cells = _cells_along(start, end)
            near = {segment for cell in cells for segment in self._segments.get(cell, ())}
            count += sum(cross(start, end, *segment) for segment in near)
        return count


def _cells_along(start: Point, end: Point) -> Iterator[tuple[int, int]]:
    (x1, y1), (x2, y2) = sorted((start, end))
    last = int(x2 // _CELL)
    entry = y1
    for x in range(int(x1 // _CELL), last + 1):
        leaving = y2 if x == last else y1 + (y2 - y1) * ((x + 1) * _CELL - x1) / (x2 - x1)
        for y in range(int(min(entry, leaving) // _CELL), int(max(entry, leaving) // _CELL) + 1):
            yield x, y
        entry = leaving


def _cells(rect: Rect) -> Iterator[tuple[int, int]]:
    rows = range(int(rect.top // _CELL), int(rect.bottom // _CELL) + 1)
    for x in range(int(rect.left // _CELL), int(rect.right // _CELL) + 1):
        for y in rows:
            yield x, y
