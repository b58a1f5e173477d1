"""A diagram's content as a graph to lay out."""

from dataclasses import dataclass
from itertools import pairwise

from ormcore.diagram.content.model import Content, FactShape, Shape
from ormcore.diagram.layout.graph import Edge, Graph
from ormcore.diagram.layout.text import size_of


@dataclass(frozen=True, slots=True)
class ContentGraph:
    """The graph of a diagram's content, with the ids that its nodes and edges stand for."""

    graph: Graph  # with a node for each shape, in their order
    names: tuple[str, ...]  # the role or the subtyping of each edge
    node_of: dict[str, int]  # for each shape and role, and the subtype's for each subtyping


def content_graph_of(content: Content) -> ContentGraph:
    """The graph with a node for each shape, and an edge for each role and subtype arrow."""
    number = {shape.id: at for at, shape in enumerate(content.shapes)}
    node_of = number | {arrow.id: number[arrow.subtype] for arrow in content.arrows}
    edges: dict[str, Edge] = {}
    for node, shape in enumerate(content.shapes):
        boxes = shape.boxes if isinstance(shape, FactShape) else ()
        for at, box in enumerate(boxes):
            node_of[box.role] = node
            if box.player and box.player != shape.id:
                slot = (at + 0.5) / len(boxes) - 0.5 if len(boxes) > 2 else 0  # a binary can turn
                edges[box.role] = Edge(node, number[box.player], slot)
    edges |= {
        arrow.id: Edge(number[arrow.subtype], number[arrow.supertype]) for arrow in content.arrows
    }
    ties = (
        tie
        for constraint in content.constraints
        for tie in pairwise(
            sorted({node_of[role] for sequence in constraint.sequences for role in sequence})
        )
    )
    heights = tuple(map(_rough_height, content.shapes))
    graph = Graph(heights, tuple(edges.values()), tuple(dict.fromkeys(ties)))
    return ContentGraph(graph, tuple(edges), node_of)


def _rough_height(shape: Shape) -> float:
    if not isinstance(shape, FactShape):
        return 26 + size_of(shape.name + shape.limits)[1]
    stack = 20 * len(shape.boxes) if len(shape.boxes) > 2 else 24
    return 16 + stack + size_of(shape.reading)[1] + (40 if shape.nesting else 0)
