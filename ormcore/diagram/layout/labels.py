"""Finds a free place for each badge and role name, once the shapes and their lines stand."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, pairwise, product
from math import dist, inf, sqrt

from ormcore.diagram.geometry import Point, Rect, around, length, union
from ormcore.diagram.layout.anchors import Anchor, Site
from ormcore.diagram.layout.obstacles import Space
from ormcore.diagram.layout.routing import route
from ormcore.progress import Progress

_SHORTEST_LINE = 15
_CANDIDATES = 500
_WEIGHED = 25_000  # places times the length of their lines: long lines are slow to weigh
_BLOCKED_COST = 130  # these three in pixels of line
_CROSSING_COST = 35
_GRAZING_COST = 70


@dataclass(frozen=True, slots=True)
class Tether:
    path: list[Point]  # towards the roles
    anchors: tuple[Anchor, ...]


@dataclass(frozen=True, slots=True)
class Pinned:
    rect: Rect
    tethers: list[Tether]  # one for each sequence
    joins: list[Tether]  # between the parts of a sequence


def pin(
    space: Space,
    name: str,
    size: tuple[float, float],
    sequences: list[list[Site]],
    progress: Progress,
) -> Pinned:
    """Places a badge where its lines are short and clear, and enters it all in the space."""
    choices = [[anchor for site in sites for anchor in site] for sites in sequences]
    rect = _best_place(space, size, choices, progress)
    chosen = [_best_anchor(space, rect.centre, each)[1] for each in choices]
    tethers = [
        Tether(_from_rim(rect, _line(space, rect.centre, each, [each.owner])), (each,))
        for each in chosen
    ]
    space.block(rect, name)
    joins = [
        join
        for sites, anchor in zip(sequences, chosen, strict=True)
        for join in _joins(space, sites, anchor)
    ]
    for each in (*tethers, *joins):
        space.draw(each.path)
    return Pinned(rect, tethers, joins)


def beside(space: Space, size: tuple[float, float], path: list[Point]) -> Rect | None:
    """A free place by the start of a role's line, for its name."""
    width, height = size
    start, toward = path[0], path[-1] if length(path[:2]) < 30 else path[1]
    side = 1 if toward.x > start.x else -1
    for along, lift in product((6, 12, 20, 30), (-1, 1)):
        foot = start.towards(toward, along)
        rect = around(foot.moved(side * width / 2, lift * (height / 2 + 3)), width, height)
        if space.is_free(rect):
            return rect
    return None


def _best_place(
    space: Space, size: tuple[float, float], choices: list[list[Anchor]], progress: Progress
) -> Rect:
    points = [anchor.point for each in choices for anchor in each]
    best: tuple[float, Rect | None] = (inf, None)
    reaches = (max(size) / 2 + 70 * widening for widening in count(1))
    while best[1] is None:
        ranked = sorted(
            (_spread(centre, choices), centre) for centre in _lattice(points, next(reaches))
        )
        free = (
            (spread, rect)
            for spread, centre in ranked
            if space.is_free(rect := around(centre, *size))
            and not any(map(rect.grown(_SHORTEST_LINE).holds, points))
        )
        for spread, rect in islice(free, 4 + int(_WEIGHED / (ranked[0][0] + 200))):
            progress("Placing the constraints…")
            if spread >= best[0]:
                break
            trouble = sum(_best_anchor(space, rect.centre, each)[0] for each in choices)
            if spread + trouble < best[0]:
                best = (spread + trouble, rect)
    return best[1]


def _lattice(points: list[Point], reach: float) -> Iterator[Point]:
    """Places around some points, among them those in line with the first."""
    area = union(around(point, 0, 0) for point in points)
    origin, area = Point(points[0].x, area.centre.y), area.grown(reach)
    step = max(8, sqrt(area.width * area.height / _CANDIDATES))
    xs = range(int((area.left - origin.x) / step), int((area.right - origin.x) / step) + 1)
    ys = range(int((area.top - origin.y) / step), int((area.bottom - origin.y) / step) + 1)
    return (origin.moved(x * step, y * step) for x in xs for y in ys)


def _spread(centre: Point, choices: list[list[Anchor]]) -> float:
    """The least length of a badge's lines, and a little more where they are unequal."""
    lengths = [min([dist(centre, anchor.point) for anchor in each]) for each in choices]
    return sum(lengths) + max(lengths) / 3


def _best_anchor(space: Space, origin: Point, anchors: list[Anchor]) -> tuple[float, Anchor]:
    """The anchor that is best reached, and what it costs beyond the distance to the nearest."""
    ranked = sorted(anchors, key=lambda anchor: dist(origin, anchor.point))
    best = (inf, ranked[0])
    for anchor in ranked:
        detour = dist(origin, anchor.point) - dist(origin, ranked[0].point)
        if detour >= best[0]:
            break
        cost = detour + _grazing(anchor, origin)
        if cost < best[0]:
            cost += _trouble(space, origin, anchor.point, [anchor.owner])
            best = min(best, (cost, anchor))
    return best


def _grazing(anchor: Anchor, origin: Point) -> float:
    """A line that runs along a box or an arrow does not show where it ends."""
    heading = Point(0, 0).towards(origin.moved(-anchor.point.x, -anchor.point.y), 1)
    return _GRAZING_COST * (heading.x * anchor.outward.x + heading.y * anchor.outward.y < 0.4)


def _trouble(space: Space, start: Point, end: Point, owners: list[str]) -> float:
    blocked = len(space.in_the_way(start, end, owners))
    return _BLOCKED_COST * blocked + _CROSSING_COST * space.crossings([start, end])


def _joins(space: Space, sites: list[Site], first: Anchor) -> Iterator[Tether]:
    """Lines that chain the other parts of a sequence to the part that the badge is tied to."""

    def cost(pair: tuple[Anchor, Anchor]) -> float:
        one, other = pair
        grazing = _grazing(one, other.point) + _grazing(other, one.point)
        trouble = _trouble(space, one.point, other.point, [one.owner, other.owner])
        return dist(one.point, other.point) + grazing + trouble

    ordered = sorted(sites, key=lambda site: (first not in site, dist(site[0].point, first.point)))
    for near, far in pairwise(ordered):
        one, other = min(product(near, far), key=cost)
        path = _line(space, _approach(space, one), other, [one.owner, other.owner])
        yield Tether([one.point, *path], (one, other))


def _line(space: Space, start: Point, anchor: Anchor, owners: list[str]) -> list[Point]:
    """A clear path to an anchor, which turns to meet it squarely where it would graze."""
    path = route(space, start, anchor.point, owners)
    if _grazing(anchor, path[-2]):
        approach = _approach(space, anchor)
        path = [*route(space, start, approach, owners), anchor.point]
    return path


def _approach(space: Space, anchor: Anchor) -> Point:
    """A point straight out from an anchor, past the uniqueness bars if there is room."""
    points = [
        anchor.point.moved(anchor.outward.x * far, anchor.outward.y * far) for far in (16, 9, 3)
    ]
    clear = (each for each in points if not space.in_the_way(anchor.point, each, [anchor.owner]))
    return next(clear, points[-1])


def _from_rim(rect: Rect, path: list[Point]) -> list[Point]:
    """A path from the centre of a badge, cut off at its rim."""

    def inside(point: Point) -> bool:
        is_round = abs(rect.width - rect.height) < 1
        return dist(point, rect.centre) < rect.width / 2 if is_round else rect.holds(point)

    last = max(at for at, point in enumerate(path[:-1]) if inside(point))
    steps = (path[last].towards(path[last + 1], step / 2) for step in count())
    return [next(point for point in steps if not inside(point)), *path[last + 1 :]]
