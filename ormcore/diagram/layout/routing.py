"""Finds free places and paths on a page, round the shapes and lines that already stand there."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from math import dist
from typing import NamedTuple

from ormcore.diagram.geometry import Point, Rect, cross, union
from ormcore.diagram.layout.figures import Figure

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

    def is_taken(self, rect: Rect, but: str | None = None) -> bool:
        """Whether a shape comes near a rectangle, other than those of one owner."""
        near = (obstacle for cell in _cells(rect) for obstacle in self._obstacles.get(cell, ()))
        return any(obstacle.owner != but and obstacle.roomy.overlaps(rect) for obstacle in near)

    def lines_through(self, rect: Rect) -> int:
        near = {segment for cell in _cells(rect) for segment in self._segments.get(cell, ())}
        return sum(rect.is_cut(*segment) for segment in near)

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


def obstacle_map(figures: Iterable[Figure], paths: Iterable[Sequence[Point]]) -> ObstacleMap:
    """The map of some shapes and lines."""
    space = ObstacleMap()
    for figure in figures:
        owner = figure.shape.id
        space.block(figure.body, owner, solid=not figure.boxes)
        if figure.boxes:
            space.block(union(figure.boxes.values()), owner)
        for rect, _ in figure.captions:
            space.block(rect.grown(1), owner)
    for path in paths:
        space.draw(path)
    return space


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


_BEND_COST = 25  # in pixels of length
_HEURISTIC_WEIGHT = (
    1.25  # overrates the way still to go, which gives up a little length for much speed
)
_MAX_STEPS = 3000


def simplified_path(space: ObstacleMap, path: list[Point], owners: Collection[str]) -> list[Point]:
    """A clear path without the bends that it can lose at the cost of no further crossing."""
    kept, at = [path[0]], 0
    while at < len(path) - 1:
        shortcuts = (
            to
            for to in range(len(path) - 1, at + 1, -1)
            if not space.in_the_way(path[at], path[to], owners)
            and space.crossings([path[at], path[to]]) <= space.crossings(path[at : to + 1])
        )
        at = next(shortcuts, at + 1)
        kept.append(path[at])
    return kept


def route(space: ObstacleMap, start: Point, end: Point, owners: Collection[str]) -> list[Point]:
    """A short path round the obstacles; the straight line where there is none.

    A* over the corners of obstacles, which are only looked at once a step runs into them.
    """
    reached: dict[Point, tuple[float, list[Point]]] = {start: (0, [start])}
    tried = {(start, end)}
    steps = [(dist(start, end), start, end)]

    def offer(origin: Point, target: Point) -> None:
        if target not in reached and (origin, target) not in tried:
            tried.add((origin, target))
            estimate = (
                reached[origin][0] + dist(origin, target) + _HEURISTIC_WEIGHT * dist(target, end)
            )
            heappush(steps, (estimate + _BEND_COST * (target != end), origin, target))

    for _ in range(_MAX_STEPS):
        if not steps or end in reached:
            break
        _, origin, target = heappop(steps)
        if target in reached:
            continue
        cost, path = reached[origin]
        if blocking := space.in_the_way(origin, target, owners):
            for corner in (c for rect in blocking for c in rect.grown(CLEARANCE + 3).corners):
                offer(origin, corner)
                if len(path) > 1:
                    offer(path[-2], corner)
            continue
        reached[target] = (cost + dist(origin, target) + _BEND_COST, [*path, target])
        offer(target, end)
    return reached[end][1] if end in reached else [start, end]
