"""Finds a way between the tables, along the lanes that run round each of them."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from ormcore.diagram.geometry import Rect
from ormgrid.canvas.placement.tables import Point

LANE_X, LANE_Y = 18, 14  # from a table to its lanes: at most half the least gap between tables
_BEND = 40  # a bend is worth this long a detour
_HEURISTIC_WEIGHT = 1.6  # a way that is a little longer is found much sooner

_Node = tuple[int, int]  # places in the sorted xs and ys


def lanes_of(table: Rect) -> Rect:
    """The rectangle on which the lanes round a table run."""
    return Rect(
        table.left - LANE_X, table.top - LANE_Y, table.right + LANE_X, table.bottom + LANE_Y
    )


class Lanes:
    """The lines round some tables, as a grid in which A* finds ways."""

    def __init__(self, tables: Sequence[Rect]) -> None:
        rings = [lanes_of(table) for table in tables]
        self._xs = sorted({x for ring in rings for x in (ring.left, ring.right)})
        self._ys = sorted({y for ring in rings for y in (ring.top, ring.bottom)})
        # For each line, a bit for each step along it that would cross a table.
        self._shut_across, self._shut_down = [0] * len(self._ys), [0] * len(self._xs)
        for ring in rings:
            left, top = self._node((ring.left, ring.top))
            right, bottom = self._node((ring.right, ring.bottom))
            for j in range(top + 1, bottom):
                self._shut_across[j] |= (1 << right) - (1 << left)
            for i in range(left + 1, right):
                self._shut_down[i] |= (1 << bottom) - (1 << top)

    def way(self, start: Point, end: Point) -> list[Point]:
        """The corners of a short way between two points on lanes; none if tables overlap there."""
        first, goal = self._node(start), self._node(end)
        came_from: dict[_Node, _Node] = {}
        # It sets out as if it had come along the line that it starts on.
        queue: list[tuple[float, float, _Node, _Node]] = [(0, 0, first, (-1, first[1]))]
        while queue and goal not in came_from:
            _, cost, node, before = heappop(queue)
            if node in came_from:
                continue
            came_from[node] = before
            for onward, length in self._steps(node):
                if onward not in came_from:
                    bent = onward[0] != before[0] and onward[1] != before[1]
                    so_far = cost + length + _BEND * bent
                    left = abs(self._xs[onward[0]] - end[0]) + abs(self._ys[onward[1]] - end[1])
                    heappush(queue, (so_far + _HEURISTIC_WEIGHT * left, so_far, onward, node))
        nodes = [goal] if goal in came_from else []
        while nodes and nodes[-1] != first:
            nodes.append(came_from[nodes[-1]])
        return straightened([(self._xs[i], self._ys[j]) for i, j in reversed(nodes)])

    def _node(self, point: Point) -> _Node:
        return bisect_left(self._xs, point[0]), bisect_left(self._ys, point[1])

    def _steps(self, node: _Node) -> Iterator[tuple[_Node, float]]:
        (i, j), xs, ys = node, self._xs, self._ys
        for step in (i - 1, i):
            if 0 <= step < len(xs) - 1 and not self._shut_across[j] >> step & 1:
                yield (step if step < i else i + 1, j), xs[step + 1] - xs[step]
        for step in (j - 1, j):
            if 0 <= step < len(ys) - 1 and not self._shut_down[i] >> step & 1:
                yield (i, step if step < j else j + 1), ys[step + 1] - ys[step]


def straightened(points: Sequence[Point]) -> list[Point]:
    """The points at which a way turns, with its two ends."""
    kept: list[Point] = []
    for x, y in points:
        while len(kept) > 1 and (
            kept[-2][0] == kept[-1][0] == x or kept[-2][1] == kept[-1][1] == y
        ):
            kept.pop()
        if not kept or kept[-1] != (x, y):
            kept.append((x, y))
    return kept
