"""The marks of shapes and constraints that have their places."""

from collections.abc import Iterator

from ormcore.diagram.content.constraints import constraint_colour
from ormcore.diagram.content.model import Box, ConstraintShape, FactShape, Key, TypeShape
from ormcore.diagram.drawing.glyphs import SIZE, glyph
from ormcore.diagram.drawing.marks import (
    Dash,
    Mark,
    Outline,
    Stroke,
    circle,
    with_arrowhead,
    written,
)
from ormcore.diagram.geometry import Point, union
from ormcore.diagram.layout.figures import BAR_PITCH, BOX_LENGTH, CORNER, Figure, bar_levels
from ormcore.diagram.layout.labels import PlacedConstraint
from ormcore.diagram.layout.text import size_of

_DOT = 3.6
_SHADOW = 3.5
_RING = 1.8  # the small "o" that marks an obligation
_GLYPH_PITCH = SIZE + 3


def body_marks(figure: Figure, repeated: frozenset[str]) -> Iterator[Mark]:
    """What lies under the lines."""
    shape = figure.shape
    if named := shape if isinstance(shape, TypeShape) else shape.nesting:
        if named.type in repeated:
            yield Outline(figure.body.moved(_SHADOW, _SHADOW), CORNER, "line", filled=True)
        dash: Dash = "dashed" if named.is_value else "solid"
        yield Outline(figure.body, CORNER, "accent", dash=dash, subject=named.type)
    if isinstance(shape, TypeShape):
        yield from written(figure.body.centre, shape.name)
    for rect, caption in figure.captions:
        yield from written(rect.centre, caption)


def box_marks(figure: Figure, shape: FactShape) -> Iterator[Mark]:
    """What lies over the lines: role boxes, uniqueness bars and mandatory dots."""
    yield from (Outline(rect, 0, "text", subject=shape.id) for rect in figure.boxes.values())
    for level, keys in enumerate(bar_levels(shape), start=1):
        for key in keys:
            yield from _bar(figure, key, BAR_PITCH * level + 1)
    for box in shape.boxes:
        if box.mandatory != "no":
            yield from _dot(figure, box)


def _dot(figure: Figure, box: Box) -> Iterator[Mark]:
    rect = figure.boxes[box.role]
    centre = figure.ports.get((box.role, True), Point(rect.centre.x, rect.bottom))
    colour = constraint_colour(box.mandatory == "deontic")
    yield circle(centre, _DOT, colour, filled=box.mandatory == "stated")
    if box.mandatory == "deontic":
        yield circle(centre, _RING - 0.6, colour)


def _bar(figure: Figure, key: Key, lift: float) -> Iterator[Mark]:
    """Solid over the key's roles and dotted over those between; double for an identifier."""
    row, roles, colour = (
        union(figure.boxes.values()),
        list(figure.boxes),
        constraint_colour(key.deontic),
    )

    def at(along: float, further: float = 0) -> Point:
        if figure.bar_side:
            x = row.side(figure.bar_side) + figure.bar_side * (lift + further)
            return Point(x, row.top + along)
        return Point(row.left + along, row.top - lift - further)

    places = sorted(roles.index(role) for role in key.roles)
    start, end = places[0] * BOX_LENGTH + 2.5, (places[-1] + 1) * BOX_LENGTH - 2.5
    if key.deontic:
        yield circle(at(start + _RING), _RING, colour)
        start += 2 * _RING
    for place in range(places[0], places[-1] + 1):
        low, high = max(place * BOX_LENGTH, start), min((place + 1) * BOX_LENGTH, end)
        dash: Dash = "solid" if place in places else "dotted"
        for further in (-1.2, 1.2) if key.preferred else (0,):
            width = 1 if key.preferred else 1.5
            yield Stroke((at(low, further), at(high, further)), colour, dash, width)


def constraint_size(shape: ConstraintShape) -> tuple[float, float]:
    """The width and height of a constraint's symbols and text."""
    width, height = size_of(shape.caption)
    if not shape.symbols:
        return width + 4 + 8 * shape.deontic, height
    if shape.symbols == ("circle",):
        return max(width + 10, SIZE), SIZE
    return _GLYPH_PITCH * (len(shape.symbols) - 1) + SIZE, SIZE


def constraint_marks(shape: ConstraintShape, placement: PlacedConstraint) -> Iterator[Mark]:
    """The marks of a placed constraint and of its dashed lines."""
    colour, rect = constraint_colour(shape.deontic), placement.rect
    for connector in (*placement.connectors, *placement.joins):
        if shape.points_to_last and connector is placement.connectors[-1]:
            yield from with_arrowhead(connector.path, colour, "dashed", 1)
        else:
            yield Stroke(tuple(connector.path), colour, "dashed", 1, smooth=True)
        yield from (
            Stroke(anchor.brace, colour, width=2.6) for anchor in connector.anchors if anchor.brace
        )
    for at, symbol in enumerate(shape.symbols):
        if symbol == "circle":
            yield Outline(rect, SIZE / 2, colour)
        else:
            yield from glyph(
                symbol, Point(rect.left + SIZE / 2 + at * _GLYPH_PITCH, rect.centre.y), colour
            )
    yield from written(rect.centre, shape.caption)
    if shape.deontic:
        yield circle(Point(rect.left + 1, rect.top + 2), _RING + 0.4, colour)
