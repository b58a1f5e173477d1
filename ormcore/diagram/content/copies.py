"""Avoids crossing lines as modellers do: by drawing an object type twice, with a shadow."""

from collections import Counter
from dataclasses import replace

import networkx as nx

from ormcore.diagram.content.model import Content, FactShape, Shape, TypeShape
from ormcore.diagram.layout.content_graph import ContentGraph, content_graph_of

_KEPT_CYCLES = (12, 6, 4)  # in lines: two fact types between the same two players make 4
_DETOUR = 4  # what a fact type adds to its distance by hanging from a player it says little about

Arrivals = dict[int, tuple[int, int]]
"""For each node but the centre, the node and the edge by which it is reached."""


def variants_of(content: Content) -> list[Content]:
    """The content, then the same with ever shorter cycles cut open by copies of a type."""
    source = content_graph_of(content)
    arrival = _spanning_tree(content, source)
    edges, in_tree = source.graph.edges, {edge for _, edge in arrival.values()}
    cycles = {
        at: len(_path_to_centre(arrival, edge.start) ^ _path_to_centre(arrival, edge.end)) + 1
        for at, edge in enumerate(edges)
        if at not in in_tree
    }
    cuts = dict.fromkeys(
        tuple(at for at, size in cycles.items() if size > longest) for longest in _KEPT_CYCLES
    )
    return [content, *(_cut(content, source, arrival, cut) for cut in cuts if cut)]


def _spanning_tree(content: Content, source: ContentGraph) -> Arrivals:
    """Shortest paths from the centre, which keep a fact type by the player that anchors it."""
    anchors = _anchoring_roles(content)
    steps: list[tuple[int, int, int, int]] = []  # from, to, along which edge, at what cost
    for at, (start, end, _) in enumerate(source.graph.edges):
        loose = end != 0 and source.names[at] not in anchors
        steps += [(start, end, at, 1), (end, start, at, 1 + _DETOUR * loose)]
    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    graph.add_node(0)
    graph.add_weighted_edges_from((near, far, cost) for near, far, _, cost in steps)
    distance = nx.single_source_dijkstra_path_length(graph, 0)
    return {
        far: (near, edge)
        for near, far, edge, cost in reversed(steps)  # so that the first of equal paths wins
        if distance[near] + cost == distance[far]
    }


def _anchoring_roles(content: Content) -> set[str]:
    """Subtypings, and roles of a player that a constraint's facts share, or else unique roles."""
    facts = {box.role: shape for shape in content.facts for box in shape.boxes}
    hubs: dict[str, list[str]] = {}
    for constraint in content.constraints:
        tied = {
            facts[end].id: facts[end]
            for sequence in constraint.sequences
            for end in sequence
            if end in facts
        }
        players = Counter(box.player for fact in tied.values() for box in fact.boxes)
        for fact in tied.values() if len(tied) > 1 else ():
            most = max(players[box.player] for box in fact.boxes)
            hubs.setdefault(fact.id, [b.role for b in fact.boxes if players[b.player] == most])
    anchors = {arrow.id for arrow in content.arrows}
    for fact in facts.values():
        unique = [key.roles[0] for key in fact.keys if len(key.roles) == 1]
        anchors.update(hubs.get(fact.id) or unique or (box.role for box in fact.boxes))
    return anchors


def _path_to_centre(arrival: Arrivals, node: int) -> set[int]:
    found = {node}
    while node in arrival:
        node = arrival[node][0]
        found.add(node)
    return found


def _cut(
    content: Content, source: ContentGraph, arrival: Arrivals, cuts: tuple[int, ...]
) -> Content:
    """Each cut line gets a copy at one end, which the fact types of one player share.

    Arrows that share a constraint must meet at one supertype, so there the subtype is the copy.
    """
    constrained = {
        end
        for constraint in content.constraints
        for sequence in constraint.sequences
        for end in sequence
    }
    gathered = {arrow.id for arrow in content.arrows if arrow.id in constrained}
    copies: dict[str, TypeShape] = {}
    new_start: dict[str, str] = {}
    new_end: dict[str, str] = {}
    for at in cuts:
        name, (start, end, _) = source.names[at], source.graph.edges[at]
        copied, kept, moved = (start, end, new_start) if name in gathered else (end, start, new_end)
        shape = content.shapes[copied]
        original = shape.nesting if isinstance(shape, FactShape) else shape
        assert original, "a line ends at an object type"
        moved[name] = f"{shape.id}\n{arrival[kept][0] if kept in arrival else kept}"
        copies[moved[name]] = replace(original, id=moved[name], limits=())
    arrows = (
        replace(a, subtype=new_start.get(a.id, a.subtype), supertype=new_end.get(a.id, a.supertype))
        for a in content.arrows
    )
    shapes = (*(_rewired(shape, new_end) for shape in content.shapes), *copies.values())
    repeated = frozenset(copy.type for copy in copies.values())
    return replace(content, shapes=shapes, arrows=tuple(arrows), repeated=repeated)


def _rewired(shape: Shape, players: dict[str, str]) -> Shape:
    if isinstance(shape, TypeShape):
        return shape
    boxes = (replace(box, player=players.get(box.role, box.player)) for box in shape.boxes)
    return replace(shape, boxes=tuple(boxes))
