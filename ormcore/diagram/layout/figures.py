"""The geometry of one shape: its body, role boxes and captions, and where its lines meet it."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ormcore.diagram.content.model import FactShape, Key, Shape, TypeShape
from ormcore.diagram.geometry import ORIGIN, Point, Rect, around, union
from ormcore.diagram.layout.text import Caption, size_of

BOX_LENGTH = 20
BOX_DEPTH = 15
BAR_PITCH = 5
CORNER = 7
_PORT_PITCH = 7
_CAPTION_GAP = 3

Ports = dict[tuple[str, bool], Point]
"""Where lines meet a shape, by their lead's `wire` and `own`."""


class Lead(NamedTuple):
    """A line as one of its two shapes sees it."""

    wire: str  # a role or a subtyping
    side: int  # 1 if it leaves to the right, -1 to the left
    pull: float  # lines with a lower pull go to a higher place
    own: bool  # whether it leaves from one of the shape's role boxes


@dataclass(frozen=True, slots=True)
class Figure:
    shape: Shape
    body: Rect  # an object type's outline; a fact type's boxes and bars, or the frame round them
    captions: tuple[tuple[Rect, Caption], ...]  # those outside the body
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


def figure_of(shape: Shape, leads: list[Lead], reading_above: bool = False) -> Figure:
    """A shape drawn around the origin, turned so that its lines leave without crossing."""
    leads = sorted(leads, key=lambda lead: lead.pull)
    if isinstance(shape, TypeShape):
        return _type_figure(shape, leads)
    return _fact_figure(shape, leads, reading_above and not shape.nesting)


def bar_levels(shape: FactShape) -> list[list[Key]]:
    """The keys in layers, so that no two bars of a layer run into each other."""

    def span(key: Key) -> set[int]:
        places = [at for at, box in enumerate(shape.boxes) if box.role in key.roles]
        return set(range(places[0], places[-1] + 1))

    levels: list[list[Key]] = []
    for key in sorted(shape.keys, key=lambda each: len(span(each))):
        free = (each for each in levels if all(span(key).isdisjoint(span(k)) for k in each))
        if level := next(free, None):
            level.append(key)
        else:
            levels.append([key])
    return levels


def _type_figure(shape: TypeShape, leads: list[Lead]) -> Figure:
    width, height = size_of(shape.name)
    sides = {side: [lead for lead in leads if lead.side == side] for side in (-1, 1)}
    fan = min(max(map(len, sides.values())) - 1, 12)
    body = around(ORIGIN, max(width + 20, 44), max(height + 12, fan * _PORT_PITCH + 2 * CORNER))
    ports: Ports = {}
    for side, each in sides.items():
        ports |= _spread(each, body.side(side), body.top + CORNER, body.bottom - CORNER)
    return Figure(shape, body, _captions(body, (), shape.limits), ports)


def _spread(leads: list[Lead], x: float, top: float, bottom: float) -> Ports:
    pitch = min(BOX_LENGTH, (bottom - top) / max(len(leads) - 1, 1))
    first = (top + bottom - pitch * (len(leads) - 1)) / 2
    return {(lead.wire, False): Point(x, first + pitch * at) for at, lead in enumerate(leads)}


def _fact_figure(shape: FactShape, leads: list[Lead], reading_above: bool) -> Figure:
    own = {lead.wire: lead for lead in leads if lead.own}
    roles = [box.role for box in shape.boxes]
    lean = sum(lead.side for lead in own.values())
    stacked = len(roles) > 2 or abs(lean) == 2
    reading = shape.reading
    if len(roles) == 2 and _is_reversed(roles, own, stacked):
        roles.reverse()
        reading = shape.reading_upwards if stacked else shape.reading_leftwards
    boxes = _boxes(roles, stacked)
    bar_side = (-1 if lean > 0 else 1) if stacked else 0
    body = _with_bars(union(boxes.values() or [around(ORIGIN, 1, 1)]), shape, bar_side)
    ports = {
        (role, True): Point(boxes[role].side(lead.side), boxes[role].centre.y)
        for role, lead in own.items()
    }
    above, below = (reading, ()) if reading_above else ((), reading)
    if shape.nesting:
        body, ports = _framed(body, leads, ports)
        above, below = shape.nesting.name, reading + shape.nesting.limits
    return Figure(shape, body, _captions(body, above, below), ports, boxes, bar_side)


def _is_reversed(roles: list[str], own: dict[str, Lead], stacked: bool) -> bool:
    first, second = (own.get(role) for role in roles)
    if first and second and stacked:
        return first.pull > second.pull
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


def _framed(inner: Rect, leads: list[Lead], ports: Ports) -> tuple[Rect, Ports]:
    """The frame of an objectification. Its own lines meet it between those of its roles."""
    fan = max(sum(lead.side == side and not lead.own for lead in leads) for side in (-1, 1))
    margin = CORNER + 2 + 2 * min(fan, 12)
    frame = Rect(inner.left - 12, inner.top - margin, inner.right + 12, inner.bottom + margin)
    found: Ports = {}
    for side in (-1, 1):
        top, waiting = frame.top + CORNER, list[Lead]()
        for lead in (each for each in leads if each.side == side):
            if lead.own:
                y = ports[lead.wire, True].y
                found |= _spread(waiting, frame.side(side), top, max(y - _PORT_PITCH, top))
                top, waiting = max(y + _PORT_PITCH, top), []
            else:
                waiting.append(lead)
        found |= _spread(waiting, frame.side(side), top, frame.bottom - CORNER)
    return frame, ports | found


def _captions(body: Rect, above: Caption, below: Caption) -> tuple[tuple[Rect, Caption], ...]:
    placed = []
    for caption, edge, direction in ((above, body.top, -1), (below, body.bottom, 1)):
        if caption:
            width, height = size_of(caption)
            centre = Point(0, edge + direction * (_CAPTION_GAP + height / 2))
            placed.append((around(centre, width, height), caption))
    return tuple(placed)
