"""Gives each node a y: in its column's order, clear of the others, and with level edges."""

from collections.abc import Callable
from itertools import accumulate, pairwise

import networkx as nx

from ormcore.diagram.layout.graph import Layers, Order, Segment
from ormcore.diagram.layout.ordering import ranks_of

Spacing = Callable[[int, int], float]
"""The least distance from a node down to the next in its column."""

_ROUNDS = 12


def y_coordinates(
    layers: Layers, order: Order, spacing: Spacing, drops: dict[Segment, float]
) -> list[float]:
    """The y of each node. A segment is level when its right node lies its drop below its left."""
    gaps = [[spacing(above, below) for above, below in pairwise(column)] for column in order]
    wanted = _relaxed(layers, order, gaps, drops)
    head, offset = _blocks(layers, order, drops)
    members: dict[int, list[float]] = {}
    for node, y in enumerate(wanted):
        members.setdefault(head[node], []).append(y - offset[node])
    above: dict[int, list[tuple[int, float]]] = {block: [] for block in members}
    for column, spaces in zip(order, gaps, strict=True):
        for (upper, lower), gap in zip(pairwise(column), spaces, strict=True):
            above[head[lower]].append((head[upper], gap + offset[upper] - offset[lower]))
    ys = _separated({block: sum(places) / len(places) for block, places in members.items()}, above)
    return [ys[head[node]] + offset[node] for node in range(len(wanted))]


def _relaxed(
    layers: Layers, order: Order, gaps: list[list[float]], drops: dict[Segment, float]
) -> list[float]:
    """Moves each column in turn as near to its neighbours as its gaps allow."""
    stacks = [list(accumulate(spaces, initial=0.0)) for spaces in gaps]
    ys = [0.0] * len(layers.column)
    for column, stack in zip(order, stacks, strict=True):
        for node, y in zip(column, stack, strict=True):
            ys[node] = y - stack[-1] / 2
    there_and_back = [*range(len(order)), *reversed(range(len(order)))]
    for at in there_and_back * _ROUNDS:
        neighbour_places = [
            [ys[segment.left] + drops[segment] - lift for segment in layers.leftward[node]]
            + [ys[segment.right] - drops[segment] - lift for segment in layers.rightward[node]]
            for node, lift in zip(order[at], stacks[at], strict=True)
        ]
        for node, lift, y in zip(order[at], stacks[at], _ascending(neighbour_places), strict=True):
            ys[node] = y + lift
    return ys


def _ascending(neighbour_places: list[list[float]]) -> list[float]:
    """The ascending values nearest to their targets, by pooling adjacent violators."""
    pools: list[tuple[float, int, int]] = []
    for targets in neighbour_places:
        total, weight, size = sum(targets), len(targets) or 1, 1
        while pools and pools[-1][0] / pools[-1][1] > total / weight:
            last = pools.pop()
            total, weight, size = total + last[0], weight + last[1], size + last[2]
        pools.append((total, weight, size))
    return [total / weight for total, weight, size in pools for _ in range(size)]


def _blocks(
    layers: Layers, order: Order, drops: dict[Segment, float]
) -> tuple[list[int], list[float]]:
    """Joins nodes into rows that move as one: the first node of each, and the offset from it."""
    rank = ranks_of(order)
    head, offset = list(range(len(layers.column))), [0.0] * len(layers.column)
    for column in order:
        segments = [segment for node in column for segment in layers.rightward[node]]
        level: list[Segment] = []
        for segment in sorted(segments, key=lambda other: _fan(layers, other)):
            middles = (
                _middle([rank[other.right] for other in layers.rightward[segment.left]]),
                _middle([rank[other.left] for other in layers.leftward[segment.right]]),
            )
            if middles == (rank[segment.right], rank[segment.left]) and all(
                (rank[segment.left] - rank[other.left]) * (rank[segment.right] - rank[other.right])
                > 0
                for other in level
            ):
                level.append(segment)
                head[segment.right] = head[segment.left]
                offset[segment.right] = offset[segment.left] + drops[segment]
    return head, offset


def _fan(layers: Layers, segment: Segment) -> int:
    return len(layers.rightward[segment.left]) + len(layers.leftward[segment.right])


def _middle(ranks: list[int]) -> int | None:
    """The rank in the middle of a fan; None where the middle falls between two."""
    ranks = sorted(ranks)
    half = len(ranks) // 2
    return ranks[half] if ranks[half] == ranks[-1 - half] else None


def _separated(
    wanted: dict[int, float], above: dict[int, list[tuple[int, float]]]
) -> dict[int, float]:
    """The y of each row with its gaps kept: the mean of pushing rows down and pushing them up."""
    upwards: nx.DiGraph[int] = nx.DiGraph(
        {row: [upper for upper, _ in above[row]] for row in above}
    )
    downwards = list(nx.topological_sort(upwards))[::-1]
    low, high = dict(wanted), dict(wanted)
    for row in downwards:
        low[row] = max([low[row], *(low[upper] + gap for upper, gap in above[row])])
    for row in reversed(downwards):
        for upper, gap in above[row]:
            high[upper] = min(high[upper], high[row] - gap)
    return {row: (low[row] + high[row]) / 2 for row in wanted}
