"""Finds a free place for each constraint and role name, once the shapes and their lines stand."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, pairwise, product
from math import dist, inf, sqrt

from ormcore.diagram.geometry import Point, Rect, around, length, union
from ormcore.diagram.layout.anchors import Anchor, AnchorGroup
from ormcore.diagram.layout.routing import ObstacleMap, route
from ormcore.progress import Progress

_SHORTEST_LINE = 15
_CANDIDATES = 500
_MAX_WORK = 25_000  # places times the length of their lines: long lines are slow to weigh
_BLOCKED_COST = 130  # these three in pixels of line
_CROSSING_COST = 35
_SHALLOW_ANGLE_COST = 70


@dataclass(frozen=True, slots=True)
class Connector:
    """A dashed line of a constraint."""

    path: list[Point]  # towards the roles
    anchors: tuple[Anchor, ...]


@dataclass(frozen=True, slots=True)
class PlacedConstraint:
    """The place of a constraint's shape, with its dashed lines."""

    rect: Rect
    connectors: list[Connector]  # one for each sequence
    joins: list[Connector]  # between the parts of a sequence


def place_constraint(
    space: ObstacleMap,
    name: str,
    size: tuple[float, float],
    sequences: list[list[AnchorGroup]],
    progress: Progress,
    wanted: Point | None = None,
) -> PlacedConstraint:
    """A place for a constraint: the wanted one if free, or one where its lines are short and clear.

    It enters the map too.
    """
    choices = [[anchor for group in groups for anchor in group] for groups in sequences]
    rect = around(wanted, *size) if wanted else None
    if not (rect and _has_room(space, rect, [a.point for anchors in choices for a in anchors])):
        rect = _best_place(space, size, choices, progress)
    chosen = [_best_anchor(space, rect.centre, anchors)[1] for anchors in choices]
    connectors = [
        Connector(_from_rim(rect, _line(space, rect.centre, end, [end.owner])), (end,))
        for end in chosen
    ]
    space.block(rect, name)
    joins = [
        join
        for groups, anchor in zip(sequences, chosen, strict=True)
        for join in _joins(space, groups, anchor)
    ]
    for line in (*connectors, *joins):
        space.draw(line.path)
    return PlacedConstraint(rect, connectors, joins)


def beside(space: ObstacleMap, size: tuple[float, float], path: list[Point]) -> Rect | None:
    """A free place by the start of a role's line, for its name."""
    width, height = size
    start, toward = path[0], path[-1] if length(path[:2]) < 30 else path[1]
    side = 1 if toward.x > start.x else -1
    for along, lift in product((6, 12, 20, 30), (-1, 1)):
        foot = start.towards(toward, along)
        rect = around(foot.moved(side * width / 2, lift * (height / 2 + 3)), width, height)
        if space.is_free(rect):
            return rect
    feet = (a.towards(b, far) for a, b in pairwise(path) for far in range(12, int(dist(a, b)), 12))
    for foot in islice(feet, 16):  # further along, or beside a steep line
        for dx, dy in product((0, side, -side), (-1, 1, 0)):
            rect = around(foot.moved(dx * (width / 2 + 4), dy * (height / 2 + 3)), width, height)
            if space.is_free(rect):
                return rect
    return None


def _best_place(
    space: ObstacleMap, size: tuple[float, float], choices: list[list[Anchor]], progress: Progress
) -> Rect:
    points = [anchor.point for anchors in choices for anchor in anchors]
    best: tuple[float, Rect | None] = (inf, None)
    reaches = (max(size) / 2 + 70 * widening for widening in count(1))
    while best[1] is None:
        ranked = sorted(
            (_spread(centre, choices), centre) for centre in _lattice(points, next(reaches))
        )
        free = (
            (spread, rect)
            for spread, centre in ranked
            if _has_room(space, rect := around(centre, *size), points)
        )
        for spread, rect in islice(free, 4 + int(_MAX_WORK / (ranked[0][0] + 200))):
            progress("Placing the constraints…")
            if spread >= best[0]:
                break
            obstruction = sum(_best_anchor(space, rect.centre, anchors)[0] for anchors in choices)
            if spread + obstruction < best[0]:
                best = (spread + obstruction, rect)
    return best[1]


def _has_room(space: ObstacleMap, rect: Rect, ends: list[Point]) -> bool:
    return space.is_free(rect) and not any(map(rect.grown(_SHORTEST_LINE).holds, ends))


def _lattice(points: list[Point], reach: float) -> Iterator[Point]:
    """Places around some points, among them those in line with the first."""
    area = union(around(point, 0, 0) for point in points)
    origin, area = Point(points[0].x, area.centre.y), area.grown(reach)
    step = max(8, sqrt(area.width * area.height / _CANDIDATES))
    xs = range(int((area.left - origin.x) / step), int((area.right - origin.x) / step) + 1)
    ys = range(int((area.top - origin.y) / step), int((area.bottom - origin.y) / step) + 1)
    return (origin.moved(x * step, y * step) for x in xs for y in ys)


def _spread(centre: Point, choices: list[list[Anchor]]) -> float:
    """The least length of a constraint shape's lines, and a little more where they are unequal."""
    lengths = [min([dist(centre, anchor.point) for anchor in anchors]) for anchors in choices]
    return sum(lengths) + max(lengths) / 3


def _best_anchor(space: ObstacleMap, origin: Point, anchors: list[Anchor]) -> tuple[float, Anchor]:
    """The anchor that is best reached, and what it costs beyond the distance to the nearest."""
    ranked = sorted(anchors, key=lambda anchor: dist(origin, anchor.point))
    best = (inf, ranked[0])
    for anchor in ranked:
        detour = dist(origin, anchor.point) - dist(origin, ranked[0].point)
        if detour >= best[0]:
            break
        cost = detour + _shallow_angle_cost(anchor, origin)
        if cost < best[0]:
            cost += _obstruction_cost(space, origin, anchor.point, [anchor.owner])
            best = min(best, (cost, anchor))
    return best


def _shallow_angle_cost(anchor: Anchor, origin: Point) -> float:
    """A line that runs along a box or an arrow does not show where it ends."""
    heading = Point(0, 0).towards(origin.moved(-anchor.point.x, -anchor.point.y), 1)
    return _SHALLOW_ANGLE_COST * (heading.x * anchor.outward.x + heading.y * anchor.outward.y < 0.4)


def _obstruction_cost(space: ObstacleMap, start: Point, end: Point, owners: list[str]) -> float:
    blocked = len(space.in_the_way(start, end, owners))
    return _BLOCKED_COST * blocked + _CROSSING_COST * space.crossings([start, end])


def _joins(space: ObstacleMap, groups: list[AnchorGroup], first: Anchor) -> Iterator[Connector]:
    """Lines that chain the other parts of a sequence to the part that the shape is tied to."""

    def cost(pair: tuple[Anchor, Anchor]) -> float:
        one, other = pair
        shallow = _shallow_angle_cost(one, other.point) + _shallow_angle_cost(other, one.point)
        obstruction = _obstruction_cost(space, one.point, other.point, [one.owner, other.owner])
        return dist(one.point, other.point) + shallow + obstruction

    ordered = sorted(
        groups, key=lambda group: (first not in group, dist(group[0].point, first.point))
    )
    for near, far in pairwise(ordered):
        one, other = min(product(near, far), key=cost)
        path = _line(space, _approach(space, one), other, [one.owner, other.owner])
        yield Connector([one.point, *path], (one, other))


def _line(space: ObstacleMap, start: Point, anchor: Anchor, owners: list[str]) -> list[Point]:
    """A clear path to an anchor, which turns to meet it squarely where it would graze."""
    path = route(space, start, anchor.point, owners)
    if _shallow_angle_cost(anchor, path[-2]):
        approach = _approach(space, anchor)
        path = [*route(space, start, approach, owners), anchor.point]
    return path


def _approach(space: ObstacleMap, anchor: Anchor) -> Point:
    """A point straight out from an anchor, past the uniqueness bars if there is room."""
    points = [
        anchor.point.moved(anchor.outward.x * far, anchor.outward.y * far) for far in (16, 9, 3)
    ]
    clear = (point for point in points if not space.in_the_way(anchor.point, point, [anchor.owner]))
    return next(clear, points[-1])


def _from_rim(rect: Rect, path: list[Point]) -> list[Point]:
    """A path from the centre of a constraint shape, cut off at its rim."""

    def inside(point: Point) -> bool:
        is_round = abs(rect.width - rect.height) < 1
        return dist(point, rect.centre) < rect.width / 2 if is_round else rect.holds(point)

    last = max(at for at, point in enumerate(path[:-1]) if inside(point))
    steps = (path[last].towards(path[last + 1], step / 2) for step in count())
    return [next(point for point in steps if not inside(point)), *path[last + 1 :]]
