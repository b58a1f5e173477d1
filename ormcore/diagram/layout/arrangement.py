"""Puts the shapes of a diagram on the page, with a clear path for each line between them."""

from itertools import pairwise

from ormcore.diagram.content.model import PANEL, Content
from ormcore.diagram.geometry import ORIGIN, Point, around
from ormcore.diagram.layout.choice import best_layering
from ormcore.diagram.layout.content_graph import content_graph_of
from ormcore.diagram.layout.coordinates import y_coordinates
from ormcore.diagram.layout.figures import Connection, Figure, figure_of
from ormcore.diagram.layout.graph import Segment
from ormcore.diagram.layout.ordering import ranks_of
from ormcore.diagram.layout.text import size_of
from ormcore.progress import Progress

_GAP = 13
_CONSTRAINT_ROOM = 34
_MANY_PARTNERS = 2  # from here on, a constraint stands beside its fact types, not between
_GUTTER = 30
_ROOMY_GUTTER = 64  # for arrowheads and constraints
_WIDEST_GUTTER = 170


class Arrangement:
    """The layout of a diagram: its placed `figures`, and `paths` for its roles and arrows."""

    def __init__(self, variants: list[Content], progress: Progress) -> None:
        """Takes the variant of the content that lays out best."""
        sources = [content_graph_of(variant) for variant in variants]
        chosen, self._layers, self._order = best_layering(
            [source.graph for source in sources], variants[0].aspect, progress
        )
        self._source, self.content = sources[chosen], variants[chosen]
        content = self.content
        self._rank = ranks_of(self._order)
        self._arrows = {arrow.id for arrow in content.arrows}
        self._tied, self._constrained = self._constraint_neighbours(content)
        self.figures = [
            figure_of(shape, self._connections(node), self._is_tied_downwards(node))
            for node, shape in enumerate(content.shapes)
        ]
        self._extents = [figure.extent for figure in self.figures]
        self._extents += [around(ORIGIN, 0, 0)] * (len(self._rank) - len(self.figures))
        segments = [segment for outgoing in self._layers.rightward for segment in outgoing]
        drops = {
            segment: self._port(segment, segment.left).y - self._port(segment, segment.right).y
            for segment in segments
        }
        self._ys = y_coordinates(self._layers, self._order, self._spacing, drops)
        self._sides = self._column_sides(drops)
        self.figures = [
            figure.moved(sum(self._sides[self._layers.column[node]]) / 2, self._ys[node])
            for node, figure in enumerate(self.figures)
        ]
        self.paths = {name: self._path(edge) for edge, name in enumerate(self._source.names)}

    def ends(self) -> dict[str, tuple[Figure, Figure]]:
        """The two shapes of each of `paths`."""
        edges = zip(self._source.names, self._source.graph.edges, strict=True)
        return {name: (self.figures[edge.start], self.figures[edge.end]) for name, edge in edges}

    def _constraint_neighbours(self, content: Content) -> tuple[dict[int, set[int]], set[int]]:
        """The shapes that share a constraint within a column, and those with one of their own."""
        tied: dict[int, set[int]] = {}
        constrained: set[int] = set()
        for constraint in content.constraints:
            nodes = {
                self._source.node_of[end] for sequence in constraint.sequences for end in sequence
            }
            if len(nodes) == 1:
                constrained |= nodes
            for node in nodes:
                beside = {n for n in nodes if self._layers.column[n] == self._layers.column[node]}
                tied.setdefault(node, set()).update(beside - {node})
        return tied, constrained

    def _is_tied_downwards(self, node: int) -> bool:
        """Then its reading goes on top, out of the way of the dashed line."""
        partners = self._tied.get(node, ())
        return bool(partners) and all(
            self._rank[partner] > self._rank[node] for partner in partners
        )

    def _connections(self, node: int) -> list[Connection]:
        layers = self._layers
        far = [
            (segment, 1, segment.right, segment.right_slot) for segment in layers.rightward[node]
        ]
        far += [(segment, -1, segment.left, segment.left_slot) for segment in layers.leftward[node]]
        return [
            Connection(
                self._source.names[segment.edge],
                side,
                self._rank[to] + slot,
                self._owns(segment, node),
            )
            for segment, side, to, slot in far
        ]

    def _owns(self, segment: Segment, node: int) -> bool:
        is_role = self._source.names[segment.edge] not in self._arrows
        return is_role and self._source.graph.edges[segment.edge].start == node

    def _port(self, segment: Segment, node: int) -> Point:
        if not self._layers.is_shape(node):
            return ORIGIN
        return self.figures[node].ports[self._source.names[segment.edge], self._owns(segment, node)]

    def _spacing(self, upper: int, lower: int) -> float:
        partners = self._tied.get(upper, ())
        between = lower in partners and len(partners) < _MANY_PARTNERS
        gap = (
            _GAP
            + _CONSTRAINT_ROOM * (between or lower in self._constrained)
            + _GAP * (lower in partners)
        )
        return self._extents[upper].bottom + gap - self._extents[lower].top

    def _column_sides(self, drops: dict[Segment, float]) -> list[tuple[float, float]]:
        """The left and right of each column. Steep lines get a wider gutter, to stay apart."""
        sides: list[tuple[float, float]] = []
        left = 0.0
        # The panel has tooltips for the names of roles, and no width to spare for them.
        facts = self.content.facts if self.content.aspect != PANEL else []
        names = {box.role: size_of(box.name)[0] + 8 for fact in facts for box in fact.boxes}
        for column in self._order:
            width = 2 * max(max(-self._extents[n].left, self._extents[n].right) for n in column)
            sides.append((left, left + width))
            segments = [segment for node in column for segment in self._layers.rightward[node]]
            rise = max(
                (abs(self._ys[h.right] - self._ys[h.left] - drops[h]) for h in segments), default=0
            )
            ends = (node for segment in segments for node in (segment.left, segment.right))
            many_partners = any(len(self._tied.get(node, ())) >= _MANY_PARTNERS for node in ends)
            roomy = many_partners or any(
                self._source.names[segment.edge] in self._arrows for segment in segments
            )
            gutter = min((_ROOMY_GUTTER if roomy else _GUTTER) + rise / 5, _WIDEST_GUTTER)
            named = (names.get(self._source.names[segment.edge], 0) for segment in segments)
            left += width + max([gutter, *named])
        return sides

    def _path(self, edge: int) -> list[Point]:
        """Level within each column and slanting only between them, where no shape stands."""
        chain, name = self._layers.chains[edge], self._source.names[edge]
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
