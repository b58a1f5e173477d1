"""A diagram's content as a graph to lay out."""

from dataclasses import dataclass
from itertools import pairwise

from ormcore.diagram.content.model import Content, FactShape, Shape
from ormcore.diagram.layout.graph import Graph, Wire
from ormcore.diagram.layout.text import size_of


@dataclass(frozen=True, slots=True)
class Wiring:
    graph: Graph  # with a node for each shape, in their order
    names: tuple[str, ...]  # the role or the subtyping of each wire
    node_of: dict[str, int]  # for each shape and role, and the subtype's for each subtyping


def wiring_of(content: Content) -> Wiring:
    number = {shape.id: at for at, shape in enumerate(content.shapes)}
    node_of = number | {arrow.id: number[arrow.subtype] for arrow in content.arrows}
    wires: dict[str, Wire] = {}
    for node, shape in enumerate(content.shapes):
        boxes = shape.boxes if isinstance(shape, FactShape) else ()
        for at, box in enumerate(boxes):
            node_of[box.role] = node
            if box.player and box.player != shape.id:
                slot = (at + 0.5) / len(boxes) - 0.5 if len(boxes) > 2 else 0  # a binary can turn
                wires[box.role] = Wire(node, number[box.player], slot)
    wires |= {
        each.id: Wire(number[each.subtype], number[each.supertype]) for each in content.arrows
    }
    ties = (
        tie
        for badge in content.badges
        for tie in pairwise(sorted({node_of[role] for each in badge.sequences for role in each}))
    )
    heights = tuple(map(_rough_height, content.shapes))
    graph = Graph(heights, tuple(wires.values()), tuple(dict.fromkeys(ties)))
    return Wiring(graph, tuple(wires), node_of)


def _rough_height(shape: Shape) -> float:
    if not isinstance(shape, FactShape):
        return 26 + size_of(shape.name + shape.limits)[1]
    stack = 20 * len(shape.boxes) if len(shape.boxes) > 2 else 24
    return 16 + stack + size_of(shape.reading)[1] + (40 if shape.nesting else 0)
