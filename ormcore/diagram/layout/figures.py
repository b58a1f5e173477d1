"""The geometry of one shape: its body, role boxes and captions, and where its lines meet it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ormcore.diagram.content.model import FactShape, Key, Shape, TypeShape
from ormcore.diagram.geometry import ORIGIN, Point, Rect, around, union
from ormcore.diagram.layout.text import TextBlock, size_of

BOX_LENGTH = 20
BOX_DEPTH = 15
BAR_PITCH = 5
CORNER = 7
_PORT_PITCH = 7
_CAPTION_GAP = 3

Ports = dict[tuple[str, bool], Point]
"""Where lines meet a shape, by their connection's `edge` and `own`."""


class Connection(NamedTuple):
    """A line as one of its two shapes sees it."""

    edge: str  # a role or a subtyping
    side: int  # 1 if it leaves to the right, -1 to the left
    target_rank: float  # lines with a lower target_rank go to a higher place
    own: bool  # whether it leaves from one of the shape's role boxes


@dataclass(frozen=True, slots=True)
class Figure:
    """A shape with its geometry."""

    shape: Shape
    body: Rect  # an object type's outline; a fact type's boxes and bars, or the frame round them
    captions: tuple[tuple[Rect, TextBlock], ...]  # those outside the body
    ports: Ports
    boxes: dict[str, Rect] = field(default_factory=dict)
    bar_side: int = 0  # for boxes in a stack, 1 or -1; 0 for boxes in a row, with bars on top

    @property
    def extent(self) -> Rect:
        return union([self.body, *(rect for rect, _ in self.captions)])

    def moved(self, dx: float, dy: float) -> "Figure":
        return replace(
            self,
            body=self.body.moved(dx, dy),
            captions=tuple((rect.moved(dx, dy), text) for rect, text in self.captions),
            ports={key: point.moved(dx, dy) for key, point in self.ports.items()},
            boxes={role: rect.moved(dx, dy) for role, rect in self.boxes.items()},
        )


class Layout(NamedTuple):
    """The placed shapes of a diagram, and the path of each role's line and each subtype arrow."""

    figures: list[Figure]
    paths: dict[str, list[Point]]
    repeated: frozenset[str]  # the object types that have more than one figure


def figure_of(shape: Shape, connections: list[Connection], reading_above: bool = False) -> Figure:
    """A shape drawn around the origin, turned so that its lines leave without crossing."""
    connections = sorted(connections, key=lambda connection: connection.target_rank)
    if isinstance(shape, TypeShape):
        return _type_figure(shape, connections)
    return _fact_figure(shape, connections, reading_above and not shape.nesting)


def bar_levels(shape: FactShape) -> list[list[Key]]:
    """The keys in layers, so that no two bars of a layer run into each other."""

    def span(key: Key) -> set[int]:
        places = [at for at, box in enumerate(shape.boxes) if box.role in key.roles]
        return set(range(places[0], places[-1] + 1))

    levels: list[list[Key]] = []
    for key in sorted(shape.keys, key=lambda other: len(span(other))):
        free = (bars for bars in levels if all(span(key).isdisjoint(span(k)) for k in bars))
        if level := next(free, None):
            level.append(key)
        else:
            levels.append([key])
    return levels


def _type_figure(shape: TypeShape, connections: list[Connection]) -> Figure:
    width, height = size_of(shape.name)
    sides = {
        side: [connection for connection in connections if connection.side == side]
        for side in (-1, 1)
    }
    fan = min(max(map(len, sides.values())) - 1, 12)
    body = around(ORIGIN, max(width + 20, 44), max(height + 12, fan * _PORT_PITCH + 2 * CORNER))
    ports: Ports = {}
    for side, attached in sides.items():
        ports |= _spread(attached, body.side(side), body.top + CORNER, body.bottom - CORNER)
    return Figure(shape, body, _captions(body, (), shape.limits), ports)


def _spread(connections: list[Connection], x: float, top: float, bottom: float) -> Ports:
    pitch = min(BOX_LENGTH, (bottom - top) / max(len(connections) - 1, 1))
    first = (top + bottom - pitch * (len(connections) - 1)) / 2
    return {
        (connection.edge, False): Point(x, first + pitch * at)
        for at, connection in enumerate(connections)
    }


def _fact_figure(shape: FactShape, connections: list[Connection], reading_above: bool) -> Figure:
    own = {connection.edge: connection for connection in connections if connection.own}
    roles = [box.role for box in shape.boxes]
    imbalance = sum(connection.side for connection in own.values())
    stacked = len(roles) > 2 or abs(imbalance) == 2
    reverse = len(roles) == 2 and _is_reversed(roles, own, stacked)
    bar_side = (-1 if imbalance > 0 else 1) if stacked else 0
    return turned_figure(shape, bar_side, reverse, connections, reading_above)


def turned_figure(
    shape: FactShape,
    bar_side: int,
    reverse: bool,
    connections: Sequence[Connection] = (),
    reading_above: bool = False,
) -> Figure:
    """A fact type around the origin, with its boxes in a row, or in a stack with bars on a side."""
    roles, reading = [box.role for box in shape.boxes], shape.reading
    if reverse:
        roles.reverse()
        reading = shape.reading_upwards if bar_side else shape.reading_leftwards
    boxes = _boxes(roles, stacked=bool(bar_side))
    body = _with_bars(union(boxes.values() or [around(ORIGIN, 1, 1)]), shape, bar_side)
    ports = {
        (own.edge, True): Point(boxes[own.edge].side(own.side), boxes[own.edge].centre.y)
        for own in connections
        if own.own
    }
    above, below = (reading, ()) if reading_above else ((), reading)
    if shape.nesting:
        body, ports = _framed(body, connections, ports)
        above, below = shape.nesting.name, reading + shape.nesting.limits
    return Figure(shape, body, _captions(body, above, below), ports, boxes, bar_side)


def _is_reversed(roles: list[str], own: dict[str, Connection], stacked: bool) -> bool:
    first, second = (own.get(role) for role in roles)
    if first and second and stacked:
        return first.target_rank > second.target_rank
    return first.side > 0 if first else second is not None and second.side < 0


def _boxes(roles: list[str], stacked: bool) -> dict[str, Rect]:
    places = ((at - (len(roles) - 1) / 2) * BOX_LENGTH for at in range(len(roles)))
    return {
        role: around(Point(0, along), BOX_DEPTH, BOX_LENGTH)
        if stacked
        else around(Point(along, 0), BOX_LENGTH, BOX_DEPTH)
        for role, along in zip(roles, places, strict=True)
    }


def _with_bars(row: Rect, shape: FactShape, bar_side: int) -> Rect:
    levels = len(bar_levels(shape))
    depth = BAR_PITCH * levels + 4 if levels else 0
    return union([row, row.moved(bar_side * depth, 0 if bar_side else -depth)])


def _framed(inner: Rect, connections: Sequence[Connection], ports: Ports) -> tuple[Rect, Ports]:
    """The frame of an objectification. Its own lines meet it between those of its roles."""
    fan = max(
        sum(connection.side == side and not connection.own for connection in connections)
        for side in (-1, 1)
    )
    margin = CORNER + 2 + 2 * min(fan, 12)
    frame = Rect(inner.left - 12, inner.top - margin, inner.right + 12, inner.bottom + margin)
    found: Ports = {}
    for side in (-1, 1):
        top, waiting = frame.top + CORNER, list[Connection]()
        for connection in (other for other in connections if other.side == side):
            if connection.own:
                y = ports[connection.edge, True].y
                found |= _spread(waiting, frame.side(side), top, max(y - _PORT_PITCH, top))
                top, waiting = max(y + _PORT_PITCH, top), []
            else:
                waiting.append(connection)
        found |= _spread(waiting, frame.side(side), top, frame.bottom - CORNER)
    return frame, ports | found


def _captions(body: Rect, above: TextBlock, below: TextBlock) -> tuple[tuple[Rect, TextBlock], ...]:
    placed = []
    for caption, edge, direction in ((above, body.top, -1), (below, body.bottom, 1)):
        if caption:
            width, height = size_of(caption)
            centre = Point(0, edge + direction * (_CAPTION_GAP + height / 2))
            placed.append((around(centre, width, height), caption))
    return tuple(placed)
