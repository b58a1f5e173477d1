"""Puts the shapes of a diagram on the page, with a clear path for each line between them."""

from itertools import pairwise

from ormcore.diagram.content.model import Content
from ormcore.diagram.geometry import ORIGIN, Point, around
from ormcore.diagram.layout.choice import arranged
from ormcore.diagram.layout.content_graph import wiring_of
from ormcore.diagram.layout.figures import Figure, Lead, figure_of
from ormcore.diagram.layout.graph import Hop
from ormcore.diagram.layout.heights import heights_of
from ormcore.diagram.layout.ordering import ranks_of
from ormcore.progress import Progress

_GAP = 13
_BADGE_ROOM = 34
_CROWD = 2  # with this many partners, a badge stands beside its fact types and not between them
_GUTTER = 30
_ROOMY_GUTTER = 64  # for arrowheads and badges
_WIDEST_GUTTER = 170


class Arrangement:
    """`figures` holds the shapes in their places, and `paths` a line for each role and arrow."""

    def __init__(self, variants: list[Content], progress: Progress) -> None:
        """Takes the variant of the content that lays out best."""
        wirings = [wiring_of(each) for each in variants]
        chosen, self._layers, self._order = arranged([each.graph for each in wirings], progress)
        self._wiring, self.content = wirings[chosen], variants[chosen]
        content = self.content
        self._rank = ranks_of(self._order)
        self._arrows = {arrow.id for arrow in content.arrows}
        self._tied, self._badged = self._badge_places(content)
        self.figures = [
            figure_of(shape, self._leads(node), self._is_tied_downwards(node))
            for node, shape in enumerate(content.shapes)
        ]
        self._extents = [figure.extent for figure in self.figures]
        self._extents += [around(ORIGIN, 0, 0)] * (len(self._rank) - len(self.figures))
        hops = [hop for each in self._layers.rightward for hop in each]
        drops = {hop: self._port(hop, hop.left).y - self._port(hop, hop.right).y for hop in hops}
        self._ys = heights_of(self._layers, self._order, self._spacing, drops)
        self._sides = self._column_sides(drops)
        self.figures = [
            figure.moved(sum(self._sides[self._layers.column[node]]) / 2, self._ys[node])
            for node, figure in enumerate(self.figures)
        ]
        self.paths = {name: self._path(wire) for wire, name in enumerate(self._wiring.names)}

    def ends(self) -> dict[str, tuple[Figure, Figure]]:
        """The two shapes of each of `paths`."""
        wires = zip(self._wiring.names, self._wiring.graph.wires, strict=True)
        return {name: (self.figures[each.start], self.figures[each.end]) for name, each in wires}

    def _badge_places(self, content: Content) -> tuple[dict[int, set[int]], set[int]]:
        """The shapes that share a badge within a column, and those with one of their own."""
        tied: dict[int, set[int]] = {}
        badged: set[int] = set()
        for badge in content.badges:
            nodes = {self._wiring.node_of[end] for each in badge.sequences for end in each}
            if len(nodes) == 1:
                badged |= nodes
            for node in nodes:
                beside = {n for n in nodes if self._layers.column[n] == self._layers.column[node]}
                tied.setdefault(node, set()).update(beside - {node})
        return tied, badged

    def _is_tied_downwards(self, node: int) -> bool:
        """Then its reading goes on top, out of the way of the dashed line."""
        partners = self._tied.get(node, ())
        return bool(partners) and all(self._rank[each] > self._rank[node] for each in partners)

    def _leads(self, node: int) -> list[Lead]:
        layers = self._layers
        far = [(hop, 1, hop.right, hop.right_slot) for hop in layers.rightward[node]]
        far += [(hop, -1, hop.left, hop.left_slot) for hop in layers.leftward[node]]
        return [
            Lead(self._wiring.names[hop.wire], side, self._rank[to] + slot, self._owns(hop, node))
            for hop, side, to, slot in far
        ]

    def _owns(self, hop: Hop, node: int) -> bool:
        is_role = self._wiring.names[hop.wire] not in self._arrows
        return is_role and self._wiring.graph.wires[hop.wire].start == node

    def _port(self, hop: Hop, node: int) -> Point:
        if not self._layers.is_shape(node):
            return ORIGIN
        return self.figures[node].ports[self._wiring.names[hop.wire], self._owns(hop, node)]

    def _spacing(self, upper: int, lower: int) -> float:
        partners = self._tied.get(upper, ())
        between = lower in partners and len(partners) < _CROWD
        gap = _GAP + _BADGE_ROOM * (between or lower in self._badged) + _GAP * (lower in partners)
        return self._extents[upper].bottom + gap - self._extents[lower].top

    def _column_sides(self, drops: dict[Hop, float]) -> list[tuple[float, float]]:
        """The left and right of each column. Steep lines get a wider gutter, to stay apart."""
        sides: list[tuple[float, float]] = []
        left = 0.0
        for column in self._order:
            width = 2 * max(max(-self._extents[n].left, self._extents[n].right) for n in column)
            sides.append((left, left + width))
            hops = [hop for node in column for hop in self._layers.rightward[node]]
            rise = max(
                (abs(self._ys[h.right] - self._ys[h.left] - drops[h]) for h in hops), default=0
            )
            ends = (node for hop in hops for node in (hop.left, hop.right))
            crowded = any(len(self._tied.get(node, ())) >= _CROWD for node in ends)
            roomy = crowded or any(self._wiring.names[hop.wire] in self._arrows for hop in hops)
            left += width + min((_ROOMY_GUTTER if roomy else _GUTTER) + rise / 5, _WIDEST_GUTTER)
        return sides

    def _path(self, wire: int) -> list[Point]:
        """Level within each column and slanting only between them, where no shape stands."""
        chain, name = self._layers.chains[wire], self._wiring.names[wire]
        rightwards = self._layers.column[chain[0]] < self._layers.column[chain[-1]]
        side = 1 if rightwards else -1
        start = self.figures[chain[0]].ports[name, name not in self._arrows]
        end = self.figures[chain[-1]].ports[name, False]
        ys = [start.y, *(self._ys[node] for node in chain[1:-1]), end.y]
        path = [start, Point(self.figures[chain[0]].extent.side(side) + 3 * side, start.y)]
        for (near, near_y), (far, far_y) in pairwise(zip(chain, ys, strict=True)):
            leaving, entering = (self._sides[self._layers.column[node]] for node in (near, far))
            path.append(Point(leaving[rightwards] + 6 * side, near_y))
            path.append(Point(entering[not rightwards] - 6 * side, far_y))
        return [*path, Point(self.figures[chain[-1]].extent.side(-side) - 3 * side, end.y), end]
