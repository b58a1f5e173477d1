"""Paths that pass through no shape and no caption."""

from collections.abc import Collection
from heapq import heappop, heappush
from math import dist

from ormcore.diagram.geometry import Point
from ormcore.diagram.layout.obstacles import CLEARANCE, ObstacleMap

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
