"""Untangles a diagram as modellers do: by drawing an object type twice, with a shadow."""

from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush

from ormcore.diagram.content.model import Content, FactShape, Shape, TypeShape
from ormcore.diagram.layout.content_graph import Wiring, wiring_of

_KEPT_CYCLES = (12, 6, 4)  # in lines: two fact types between the same two players make 4
_DETOUR = 4  # what a fact type adds to its distance by hanging from a player it says little about

Arrivals = dict[int, tuple[int, int]]
"""For each node but the centre, the node and the wire by which it is reached."""


def variants_of(content: Content) -> list[Content]:
    """The content, then the same with ever shorter cycles cut open by copies."""
    wiring = wiring_of(content)
    arrival = _spanning_tree(content, wiring)
    wires, in_tree = wiring.graph.wires, {wire for _, wire in arrival.values()}
    cycles = {
        at: len(_lineage(arrival, wire.start) ^ _lineage(arrival, wire.end)) + 1
        for at, wire in enumerate(wires)
        if at not in in_tree
    }
    cuts = dict.fromkeys(
        tuple(at for at, size in cycles.items() if size > longest) for longest in _KEPT_CYCLES
    )
    return [content, *(_cut(content, wiring, arrival, each) for each in cuts if each)]


def _spanning_tree(content: Content, wiring: Wiring) -> Arrivals:
    """Shortest paths from the centre, which keep a fact type by the player that anchors it."""
    anchors = _anchoring_roles(content)
    onward: dict[int, list[tuple[int, int, int]]] = {}
    for at, (start, end, _) in enumerate(wiring.graph.wires):
        loose = end != 0 and wiring.names[at] not in anchors
        onward.setdefault(start, []).append((1, at, end))
        onward.setdefault(end, []).append((1 + _DETOUR * loose, at, start))
    arrival: Arrivals = {}
    waiting = [(0, -1, 0, 0)]
    while waiting:
        distance, wire, node, parent = heappop(waiting)
        if node not in arrival:
            arrival[node] = (parent, wire)
            for cost, at, far in onward.get(node, ()):
                heappush(waiting, (distance + cost, at, far, node))
    del arrival[0]
    return arrival


def _anchoring_roles(content: Content) -> set[str]:
    """Subtypings, and roles of the player that a badge's fact types share, or else unique roles."""
    facts = {box.role: shape for shape in content.facts for box in shape.boxes}
    hubs: dict[str, list[str]] = {}
    for badge in content.badges:
        tied = {
            facts[end].id: facts[end] for each in badge.sequences for end in each if end in facts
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


def _lineage(arrival: Arrivals, node: int) -> set[int]:
    found = {node}
    while node in arrival:
        node = arrival[node][0]
        found.add(node)
    return found


def _cut(content: Content, wiring: Wiring, arrival: Arrivals, cuts: tuple[int, ...]) -> Content:
    """Each cut line gets a copy at one end, which the fact types of one player share.

    Arrows that share a badge must meet at one supertype, so there the subtype is the copy.
    """
    badged = {end for badge in content.badges for each in badge.sequences for end in each}
    gathered = {arrow.id for arrow in content.arrows if arrow.id in badged}
    copies: dict[str, TypeShape] = {}
    new_start: dict[str, str] = {}
    new_end: dict[str, str] = {}
    for at in cuts:
        name, (start, end, _) = wiring.names[at], wiring.graph.wires[at]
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
    repeated = frozenset(each.type for each in copies.values())
    return Content(shapes, tuple(arrows), content.badges, repeated)


def _rewired(shape: Shape, players: dict[str, str]) -> Shape:
    if isinstance(shape, TypeShape):
        return shape
    boxes = (replace(box, player=players.get(box.role, box.player)) for box in shape.boxes)
    return replace(shape, boxes=tuple(boxes))
