"""The graph to lay out, and the same graph cut into columns."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ormcore.caching import cached_property


class Edge(NamedTuple):
    """An edge between two numbered nodes."""

    start: int
    end: int
    slot: float = 0  # where it leaves its start, from -0.5 (top) to 0.5, if that is fixed


@dataclass(frozen=True)
class Graph:
    """An undirected multigraph whose nodes are numbered from 0."""

    heights: tuple[float, ...]  # an estimate for each node; node 0 is the preferred centre
    edges: tuple[Edge, ...]
    ties: tuple[tuple[int, int], ...] = ()  # nodes that should stand close together

    @cached_property
    def neighbours(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.heights]
        for start, end, _ in self.edges:
            found[start].append(end)
            found[end].append(start)
        return found


class Segment(NamedTuple):
    """The part of an edge between two neighbouring columns."""

    edge: int
    left: int
    right: int
    left_slot: float
    right_slot: float


class Layers:
    """A graph in columns, with a dummy node wherever an edge passes a column."""

    def __init__(self, graph: Graph, columns: list[int]) -> None:
        self.graph = graph
        places = {column: at for at, column in enumerate(sorted(set(columns)))}
        self.column = [places[number] for number in columns]
        self.chains = [self._chain(edge) for edge in graph.edges]
        self.leftward: list[list[Segment]] = [[] for _ in self.column]
        self.rightward: list[list[Segment]] = [[] for _ in self.column]
        for at, chain in enumerate(self.chains):
            slots = [graph.edges[at].slot] + [0.0] * (len(chain) - 1)
            for pair in pairwise(zip(chain, slots, strict=True)):
                (left, left_slot), (right, right_slot) = sorted(pair, key=self._column_of)
                segment = Segment(at, left, right, left_slot, right_slot)
                self.rightward[left].append(segment)
                self.leftward[right].append(segment)

    def _column_of(self, end: tuple[int, float]) -> int:
        return self.column[end[0]]

    def _chain(self, edge: Edge) -> list[int]:
        first, last = self.column[edge.start], self.column[edge.end]
        step = 1 if last > first else -1
        known = len(self.column)
        self.column += range(first + step, last, step)
        return [edge.start, *range(known, len(self.column)), edge.end]

    def is_shape(self, node: int) -> bool:
        return node < len(self.graph.heights)


Order = list[list[int]]
"""The nodes of each column, from the top."""
