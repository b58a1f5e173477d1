"""The layout of a page on which an author has placed the shapes.

Only their centres are known. So the page is stretched until our shapes fit, each fact type is
turned to face its players, and each caption gets a clear place beside its shape.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, pairwise
from math import cos, dist, inf, sin, tau

from ormcore.diagram.content.model import Content, FactShape, Shape
from ormcore.diagram.geometry import ORIGIN, Point, Rect, around, union
from ormcore.diagram.layout.figures import CORNER, Figure, Layout, figure_of, turned_figure
from ormcore.diagram.layout.routing import ObstacleMap, obstacle_map, route
from ormcore.diagram.layout.text import TextBlock, size_of
from ormcore.progress import Progress

_STRETCHES = (1.1, 1.25, 1.4, 1.6, 1.9)
_WIDEST_GAP = 400  # an emptier band across the page is narrowed to this
_CLEARANCE = 16
_NEW_CLEARANCE = 44  # round a shape that the author has not placed
_STEP = 110  # from such a shape to its neighbour
_MOUTH = 10  # the room at the end of a line
# What each flaw costs, in pixels of line.
_STACKED = 14
_THROUGH_BARS = 12
_BACKWARDS = 60
_CUT_CAPTION = 70
_CROWDED = 25  # a caption so near to another shape that it may be taken for that one's
_BLOCKED = 2000
_SIZE = 30  # for each shape, of a page that is stretched by 1 more


def given_layout(content: Content, progress: Progress) -> tuple[Layout, dict[str, Point]]:
    """The layout, and where the author's places of the constraints lie in it."""
    xs, ys = (_narrowed([place[axis] for _, place in content.places]) for axis in (0, 1))
    best: tuple[float, Layout, dict[str, Point]] | None = None
    for stretch in _STRETCHES:
        size = _SIZE * len(content.shapes) * (stretch - _STRETCHES[0])
        if best and size >= best[0]:
            break
        wanted = {key: Point(xs[x] * stretch, ys[y] * stretch) for key, (x, y) in content.places}
        flaws, layout = _layout_at(content, wanted, progress)
        if best is None or size + flaws < best[0]:
            best = (size + flaws, layout, wanted)
    assert best
    return best[1], best[2]


def _layout_at(
    content: Content, wanted: dict[str, Point], progress: Progress
) -> tuple[float, Layout]:
    """The layout with shapes near some places, and what its flaws cost."""
    figures = _placed(content, wanted, progress)
    flaws = sum(dist(wanted[key], figures[key].body.centre) for key in figures if key in wanted)
    straight = dict(_lines(content, figures))
    bare = (replace(figure, captions=()) for figure in figures.values())
    space = obstacle_map(bare, (line[:2] for line in straight.values()))
    room = ObstacleMap()  # blocked where lines end, and drawn where constraints will be
    for name, (start, end, _) in straight.items():
        room.block(around(start, _MOUTH, _MOUTH), name)
        room.block(around(end, _MOUTH, _MOUTH), name)
    for line in _dashed_lines(content, figures, wanted):
        room.draw(line)
    for key, figure in figures.items():
        progress("Placing the captions…")
        cost, figures[key] = _captioned(space, room, figure)
        flaws += cost
    paths = {}
    for name, (start, end, owners) in straight.items():
        progress("Drawing the lines…")
        paths[name] = route(space, start, end, owners)
        flaws += _BLOCKED * any(space.in_the_way(*part, owners) for part in pairwise(paths[name]))
    return flaws, Layout(list(figures.values()), paths, content.repeated)


def _narrowed(values: list[float]) -> dict[float, float]:
    moved = {min(values): 0.0}
    for low, high in pairwise(sorted(set(values))):
        moved[high] = moved[low] + min(high - low, _WIDEST_GAP)
    return moved


def _links(content: Content) -> list[tuple[str, str]]:
    roles = [(fact.id, box.player) for fact in content.facts for box in fact.boxes if box.player]
    return roles + [(arrow.subtype, arrow.supertype) for arrow in content.arrows]


def _placed(content: Content, wanted: dict[str, Point], progress: Progress) -> dict[str, Figure]:
    """Each shape at the free place nearest to its own, or else to those of its neighbours."""
    neighbours: dict[str, list[str]] = {shape.id: [] for shape in content.shapes}
    for one, other in _links(content):
        neighbours[one].append(other)
        neighbours[other].append(one)
    space = ObstacleMap()
    for one, other in _links(content):
        if one in wanted and other in wanted:
            space.draw([wanted[one], wanted[other]])
    centres: dict[str, Point] = {}
    waiting = list(content.shapes)
    while waiting:
        progress("Placing the shapes…")
        shape = min(
            waiting,
            key=lambda s: (s.id not in wanted, not any(n in centres for n in neighbours[s.id])),
        )
        waiting.remove(shape)
        body = _facing(shape, wanted.get(shape.id, ORIGIN), wanted).body
        size = body.width, body.height
        if shape.id in wanted:
            spots = (around(spot, *size) for spot in _rings(wanted[shape.id], 6))
            rect = next(r for r in spots if not space.is_taken(r.grown(_CLEARANCE - 4)))
        else:
            near = [centres[key] for key in neighbours[shape.id] if key in centres] or [ORIGIN]
            rect = _new_place(space, size, near)
            for end in near:
                space.draw([end, rect.centre])
        space.block(rect, shape.id)
        centres[shape.id] = rect.centre
    return {shape.id: _facing(shape, centres[shape.id], centres) for shape in content.shapes}


def _rings(centre: Point, step: float) -> Iterator[Point]:
    """Points ever further from a centre."""
    yield centre
    for ring in count(1):
        radius, points = step * ring * (1 + ring / 20), min(8 * ring, 24)
        for at in range(points):
            yield centre.moved(radius * cos(tau * at / points), radius * sin(tau * at / points))


def _new_place(space: ObstacleMap, size: tuple[float, float], near: list[Point]) -> Rect:
    """A roomy place with short lines to some neighbours, which cross little."""
    middle = Point(*(sum(axis) / len(near) for axis in zip(*near, strict=True)))
    best: tuple[float, Rect | None] = (inf, None)
    spots = _rings(middle, _STEP / 5)
    while dist(spot := next(spots), middle) < best[0]:
        if space.is_free((rect := around(spot, *size)).grown(_NEW_CLEARANCE)):
            flaws = sum(
                space.crossings([spot, end]) + max(len(space.in_the_way(spot, end, ())) - 1, 0)
                for end in near
            )
            if (cost := dist(spot, middle) + _STEP * flaws) < best[0]:
                best = (cost, rect)
    assert best[1]
    return best[1]


def _facing(shape: Shape, centre: Point, places: dict[str, Point]) -> Figure:
    """A shape at a place. A fact type is turned so that its lines are short and leave squarely."""
    if not isinstance(shape, FactShape):
        return figure_of(shape, []).moved(*centre)
    players = {
        box.role: places[box.player]
        for box in shape.boxes
        if box.player in places and box.player != shape.id
    }
    options = []
    for bar_side in (0, 1, -1) if len(shape.boxes) > 1 else (0,):
        for reverse in (False, True) if len(shape.boxes) == 2 else (False,):
            figure = turned_figure(shape, bar_side, reverse).moved(*centre)
            ports = {role: _port(figure, role, place) for role, place in players.items()}
            cost = sum(cost for cost, _ in ports.values()) + _STACKED * abs(bar_side) + reverse
            figure = replace(figure, ports={(r, True): port for r, (_, port) in ports.items()})
            options.append((cost, figure))
    return min(options, key=lambda option: option[0])[1]


def _port(figure: Figure, role: str, target: Point) -> tuple[float, Point]:
    """The middle of the outer side of a role box that best faces a point, and its cost."""
    box, row = figure.boxes[role], union(figure.boxes.values())
    bars = Point(figure.bar_side, 0) if figure.bar_side else Point(0, -1)
    options = []
    for outward in (Point(-1, 0), Point(1, 0), Point(0, 1), Point(0, -1)):
        port = box.centre.moved(outward.x * box.width / 2, outward.y * box.height / 2)
        if not row.grown(-0.5).holds(port):
            heading = ORIGIN.towards(target.moved(-port.x, -port.y), 1)
            squareness = heading.x * outward.x + heading.y * outward.y
            cost = dist(port, target) + _BACKWARDS * max(0.4 - squareness, 0) * 2.5
            options.append((cost + _THROUGH_BARS * (outward == bars), port))
    return min(options)


def _lines(
    content: Content, figures: dict[str, Figure]
) -> Iterator[tuple[str, tuple[Point, Point, tuple[str, str]]]]:
    """The two ends of each line, and the shapes that they are on."""
    for fact in content.facts:
        for box in fact.boxes:
            if box.player and box.player != fact.id:
                port = figures[fact.id].ports[box.role, True]
                yield box.role, (port, _rim(figures[box.player].body, port), (fact.id, box.player))
    for arrow in content.arrows:
        low, high = figures[arrow.subtype].body, figures[arrow.supertype].body
        ends = _rim(low, high.centre), _rim(high, low.centre)
        yield arrow.id, (*ends, (arrow.subtype, arrow.supertype))


def _dashed_lines(
    content: Content, figures: dict[str, Figure], wanted: dict[str, Point]
) -> Iterator[list[Point]]:
    """About where the lines of the placed constraints will run, for the captions to keep off."""
    boxes = {role: rect for figure in figures.values() for role, rect in figure.boxes.items()}
    for constraint in content.constraints:
        if place := wanted.get(constraint.constraints[0]):
            ends = (end for sequence in constraint.sequences for end in sequence if end in boxes)
            yield from ([place, boxes[end].centre] for end in ends)


def _rim(body: Rect, outside: Point) -> Point:
    """Where a line from a point meets an outline: square on if it can, and never at a corner."""
    inner, (x, y) = body.grown(-CORNER), body.centre
    dx, dy = outside.x - x, outside.y - y
    if inner.top < outside.y < inner.bottom:
        return Point(body.side(1 if dx > 0 else -1), outside.y)
    if abs(dx) * body.height > abs(dy) * body.width:
        y += dy * body.width / 2 / abs(dx)
        return Point(body.side(1 if dx > 0 else -1), min(max(y, inner.top), inner.bottom))
    x = outside.x if abs(dx) < inner.width / 4 else x + dx * body.height / 2 / abs(dy)
    return Point(min(max(x, inner.left), inner.right), body.bottom if dy > 0 else body.top)


def _captioned(space: ObstacleMap, room: ObstacleMap, figure: Figure) -> tuple[float, Figure]:
    """A figure whose captions stand near it, on no shape and on few lines, and their cost."""
    captions: list[tuple[Rect, TextBlock]] = []
    total, owner = 0.0, figure.shape.id
    for usual, text in figure.captions:
        best = (inf, usual)
        for cost, rect in _caption_places(figure.body, usual, size_of(text)):
            if cost >= best[0] + 40:  # the places come roughly in the order of their cost
                break
            if cost < best[0] and not (space.is_taken(rect.grown(-1.5)) or room.is_taken(rect)):
                cost += _CUT_CAPTION * space.lines_through(rect.grown(2))
                cost += _CUT_CAPTION / 2 * room.lines_through(rect.grown(2))
                cost += _CROWDED * space.is_taken(rect.grown(8), but=owner)
                best = min(best, (cost, rect))
        space.block(best[1].grown(1), owner)
        captions.append((best[1], text))
        total += best[0]
    return total, replace(figure, captions=tuple(captions))


def _caption_places(
    body: Rect, usual: Rect, size: tuple[float, float]
) -> Iterator[tuple[float, Rect]]:
    """Places round a body, ever further out, each with how much worse it is than the usual one."""
    (x, y), (width, height) = body.centre, size
    for gap in count(3, 7):
        across, down = (body.width + width) / 2 + gap + 2, (body.height + height) / 2 + gap
        for share in (0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1, -1):
            for sign in (1, -1):
                unusual = (sign > 0) != (usual.centre.y > y)
                cost = 2.5 * (gap - 3) + 20 * abs(share)
                yield cost + 6 * unusual, around(Point(x + share * across, y + sign * down), *size)
                yield cost + 12, around(Point(x + sign * across, y + share * down), *size)
