"""Putting a constraint's shape on the diagrams that show its fact types. Lengths are in inches."""

from collections.abc import Iterator
from itertools import count
from math import cos, sin

from ormcore.diagram.geometry import Point, Rect, around
from ormcore.formats.norma.source import NESTING, id_of
from ormcore.formats.norma.writing.markup import add, ensure
from ormcore.formats.norma.writing.target import TargetFile
from ormcore.formats.xml import Element, children, tag_of
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema

_EXTERNAL = ("ExternalConstraintShape", 0.16)
_SHAPES = {
    "ring": ("RingConstraintShape", 0.2133),
    "frequency": ("FrequencyConstraintShape", 0.2568),
    "value_comparison": ("ValueComparisonConstraintShape", 0.16),
}
_CLEARANCE = 0.1


def shapes_of(target: TargetFile, key: str) -> list[Element]:
    """The shapes of an element on all diagrams."""
    shapes = children(target.root, "ORMDiagram", "Shapes", "*")
    return [shape for shape in shapes if _subject(shape) == key]


def add_shapes(target: TargetFile, schema: Schema, constraint: Constraint) -> None:
    """Gives a constraint a shape on each diagram with all its roles, or else on that with most."""
    roles = list(dict.fromkeys(subjects_of(constraint)))
    places = {
        diagram: _places(target, schema, diagram, roles)
        for diagram in children(target.root, "ORMDiagram")
    }
    chosen = [diagram for diagram, points in places.items() if len(points) == len(roles)]
    shown_on = [list(shape.iterancestors())[1] for shape in shapes_of(target, constraint.id)]
    if not (chosen or shown_on) and any(places.values()):
        chosen = [max(places, key=lambda diagram: len(places[diagram]))]
    tag, size = _SHAPES.get(constraint.kind, _EXTERNAL)
    for diagram in (diagram for diagram in chosen if diagram not in shown_on):
        rect = _free_place(diagram, places[diagram], size)
        bounds = f"{rect.left:.4f}, {rect.top:.4f}, {size}, {size}"
        shape = add(ensure(diagram, "Shapes"), tag, id=target.new_id(), IsExpanded="true")
        shape.set("AbsoluteBounds", bounds)
        add(shape, "Subject", ref=constraint.id)


def _subject(shape: Element) -> str:
    return next((subject.get("ref", "") for subject in children(shape, "Subject")), "")


def _bounds(shape: Element) -> Rect | None:
    try:
        left, top, width, height = map(float, shape.get("AbsoluteBounds", "").split(","))
    except ValueError:
        return None
    rect = Rect(left, top, left + width, top + height)
    return rect if all(abs(side) < 1000 for side in rect) else None


def _places(target: TargetFile, schema: Schema, diagram: Element, roles: list[str]) -> list[Point]:
    """Where a diagram shows each of some roles, leaving out those that it does not show."""
    centres = {
        _subject(shape): rect.centre
        for shape in children(diagram, "Shapes", "*")
        if tag_of(shape) in ("FactTypeShape", "ObjectTypeShape") and (rect := _bounds(shape))
    }
    for element in target.objects.values():
        for nesting in children(element, NESTING):
            if centre := centres.get(nesting.get("ref", "")):
                centres.setdefault(id_of(element), centre)
    places = []
    for role in roles:
        if arrow := schema.subtyping.get(role):  # an arrow is drawn wherever both its ends are
            ends = [centres[end] for end in (arrow.subtype, arrow.supertype) if end in centres]
            places += [_middle(ends)] if len(ends) == 2 else []
            continue
        fact = schema.fact_of[role]
        folded = [own.player for own in fact.roles] if is_reference_fact(schema, fact.id) else []
        places += [centres[key] for key in (fact.id, *folded) if key in centres][:1]
    return places


def _middle(points: list[Point]) -> Point:
    return Point(*(sum(axis) / len(points) for axis in zip(*points, strict=True)))


def _free_place(diagram: Element, points: list[Point], size: float) -> Rect:
    """The square nearest to the middle of some points that is on the page and clear of shapes."""
    taken = [rect.grown(_CLEARANCE) for shape in diagram.iter("{*}*") if (rect := _bounds(shape))]
    squares = (around(centre, size, size) for centre in _spiral(_middle(points)))
    on_page = (square for square in squares if min(square.left, square.top) >= 0)
    return next(square for square in on_page if not any(map(square.overlaps, taken)))


def _spiral(centre: Point) -> Iterator[Point]:
    for step in count():
        yield centre.moved(0.004 * step * sin(step / 2), -0.004 * step * cos(step / 2))
