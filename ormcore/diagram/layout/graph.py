"""The graph to lay out, and the same graph cut into columns."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple


class Wire(NamedTuple):
    start: int
    end: int
    slot: float = 0  # where it leaves its start, from -0.5 (top) to 0.5, if that is fixed


@dataclass(frozen=True)
class Graph:
    heights: tuple[float, ...]  # an estimate for each node; node 0 is the preferred centre
    wires: tuple[Wire, ...]
    ties: tuple[tuple[int, int], ...] = ()  # nodes that should stand close together

    @cached_property
    def neighbours(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.heights]
        for start, end, _ in self.wires:
            found[start].append(end)
            found[end].append(start)
        return found


class Hop(NamedTuple):
    """The part of a wire between two neighbouring columns."""

    wire: int
    left: int
    right: int
    left_slot: float
    right_slot: float


class Layers:
    """A wire that passes a column gets a node there, so that no shape stands in its way."""

    def __init__(self, graph: Graph, columns: list[int]) -> None:
        self.graph = graph
        places = {column: at for at, column in enumerate(sorted(set(columns)))}
        self.column = [places[each] for each in columns]
        self.chains = [self._chain(wire) for wire in graph.wires]
        self.leftward: list[list[Hop]] = [[] for _ in self.column]
        self.rightward: list[list[Hop]] = [[] for _ in self.column]
        for at, chain in enumerate(self.chains):
            slots = [graph.wires[at].slot] + [0.0] * (len(chain) - 1)
            for pair in pairwise(zip(chain, slots, strict=True)):
                (left, left_slot), (right, right_slot) = sorted(pair, key=self._column_of)
                hop = Hop(at, left, right, left_slot, right_slot)
                self.rightward[left].append(hop)
                self.leftward[right].append(hop)

    def _column_of(self, end: tuple[int, float]) -> int:
        return self.column[end[0]]

    def _chain(self, wire: Wire) -> list[int]:
        first, last = self.column[wire.start], self.column[wire.end]
        step = 1 if last > first else -1
        known = len(self.column)
        self.column += range(first + step, last, step)
        return [wire.start, *range(known, len(self.column)), wire.end]

    def is_shape(self, node: int) -> bool:
        return node < len(self.graph.heights)


Order = list[list[int]]
"""The nodes of each column, from the top."""
