"""Lays a diagram out, and turns it into marks."""

from collections.abc import Iterator, Sequence

from ormcore.diagram.content.model import Content, FactShape
from ormcore.diagram.drawing.marks import Mark, Stroke, with_arrowhead, written
from ormcore.diagram.drawing.shape_marks import (
    body_marks,
    box_marks,
    constraint_marks,
    constraint_size,
)
from ormcore.diagram.drawing.targets import Drawing, Target
from ormcore.diagram.geometry import Point, Rect, spanning, union
from ormcore.diagram.layout.anchors import anchor_groups
from ormcore.diagram.layout.automatic import automatic_layout
from ormcore.diagram.layout.figures import Figure
from ormcore.diagram.layout.given import given_layout
from ormcore.diagram.layout.labels import beside, place_constraint
from ormcore.diagram.layout.routing import ObstacleMap, obstacle_map
from ormcore.diagram.layout.text import size_of
from ormcore.progress import Progress, silent


def draw(content: Content, progress: Progress = silent) -> Drawing:
    """The diagram, laid out. No two shapes or captions overlap, and no line crosses one."""
    (figures, paths, repeated), wanted = (
        given_layout(content, progress)
        if content.places
        else (automatic_layout(content, progress), dict[str, Point]())
    )
    space = obstacle_map(figures, paths.values())
    paths |= dict(loop for figure in figures for loop in _loops(figure))
    marks = [mark for figure in figures for mark in body_marks(figure, repeated)]
    marks += _line_marks(content, paths)
    targets = [target for figure in figures for target in _targets(figure)]
    facts = [(placed, placed.shape) for placed in figures if isinstance(placed.shape, FactShape)]
    marks += [mark for figure, shape in facts for mark in box_marks(figure, shape)]
    figure_of = {end: figure for figure in figures for end in (figure.shape.id, *figure.boxes)}
    for constraint in sorted(content.constraints, key=lambda unplaced: -len(unplaced.sequences)):
        sequences = [anchor_groups(sequence, figure_of, paths) for sequence in constraint.sequences]
        name, size = constraint.constraints[0], constraint_size(constraint)
        placement = place_constraint(space, name, size, sequences, progress, wanted.get(name))
        marks += constraint_marks(constraint, placement)
        targets.append(Target("constraint", constraint.constraints, placement.rect))
    marks += [mark for _, shape in facts for mark in _role_names(space, shape, paths)]
    return Drawing(tuple(marks), tuple(targets), paths, union(map(_bounds, marks)))


def draw_all(contents: Sequence[Content], progress: Progress = silent) -> list[Drawing]:
    """The drawing of each of some pages."""

    def on_page(number: int) -> Progress:
        return lambda _: progress(f"Drawing page {number} of {len(contents)}…")

    return [draw(content, on_page(number)) for number, content in enumerate(contents, start=1)]


def _loops(figure: Figure) -> Iterator[tuple[str, list[Point]]]:
    """The lines to the frame from the roles that an objectification plays in its own fact type."""
    for box in figure.shape.boxes if isinstance(figure.shape, FactShape) else ():
        if box.player == figure.shape.id:
            rect, side = figure.boxes[box.role], -figure.bar_side
            x, y = rect.centre
            ends = (rect, figure.body)
            yield box.role, [Point(e.side(side), y) if side else Point(x, e.bottom) for e in ends]


def _line_marks(content: Content, paths: dict[str, list[Point]]) -> Iterator[Mark]:
    arrows = {arrow.id: arrow for arrow in content.arrows}
    for name, path in paths.items():
        if arrow := arrows.get(name):
            yield from with_arrowhead(
                path, "constraint", "solid" if arrow.identifies else "dashed", 2.2
            )
        else:
            yield Stroke(tuple(path), "text", smooth=True)


def _targets(figure: Figure) -> Iterator[Target]:
    shape = figure.shape
    if not isinstance(shape, FactShape):
        yield Target("type", (shape.type,), figure.body)
        return
    captions = list(figure.captions)
    if shape.nesting:
        yield Target("type", (shape.nesting.id,), union([figure.body, captions.pop(0)[0]]))
    yield from (Target("fact", (shape.id,), rect) for rect, _ in captions)
    yield from (Target("role", (role,), rect) for role, rect in figure.boxes.items())


def _role_names(
    space: ObstacleMap, shape: FactShape, paths: dict[str, list[Point]]
) -> Iterator[Mark]:
    """A name that finds no room is left to the tooltip."""
    for box in shape.boxes:
        named = box.name and box.role in paths
        if named and (rect := beside(space, size_of(box.name), paths[box.role])):
            space.block(rect, box.role)
            yield from written(rect.centre, box.name)


def _bounds(mark: Mark) -> Rect:
    if isinstance(mark, Stroke):
        return union(spanning(point, point) for point in mark.points)
    return mark.rect
