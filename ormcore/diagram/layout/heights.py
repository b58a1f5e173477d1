"""Gives each node a y: in its column's order, clear of the others, and with level wires."""

from collections.abc import Callable
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise

from ormcore.diagram.layout.graph import Hop, Layers, Order
from ormcore.diagram.layout.ordering import ranks_of

Spacing = Callable[[int, int], float]
"""The least distance from a node down to the next in its column."""

_ROUNDS = 12


def heights_of(
    layers: Layers, order: Order, spacing: Spacing, drops: dict[Hop, float]
) -> list[float]:
    """The y of each node. A hop is level when its right node lies its drop below its left."""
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
    ys = _separated({block: sum(each) / len(each) for block, each in members.items()}, above)
    return [ys[head[node]] + offset[node] for node in range(len(wanted))]


def _relaxed(
    layers: Layers, order: Order, gaps: list[list[float]], drops: dict[Hop, float]
) -> list[float]:
    """Moves each column in turn as near to its neighbours as its gaps allow."""
    stacks = [list(accumulate(each, initial=0.0)) for each in gaps]
    ys = [0.0] * len(layers.column)
    for column, stack in zip(order, stacks, strict=True):
        for node, y in zip(column, stack, strict=True):
            ys[node] = y - stack[-1] / 2
    there_and_back = [*range(len(order)), *reversed(range(len(order)))]
    for at in there_and_back * _ROUNDS:
        pulls = [
            [ys[hop.left] + drops[hop] - lift for hop in layers.leftward[node]]
            + [ys[hop.right] - drops[hop] - lift for hop in layers.rightward[node]]
            for node, lift in zip(order[at], stacks[at], strict=True)
        ]
        for node, lift, y in zip(order[at], stacks[at], _ascending(pulls), strict=True):
            ys[node] = y + lift
    return ys


def _ascending(pulls: list[list[float]]) -> list[float]:
    """The ascending values nearest to their pulls, by pooling neighbours that are out of order."""
    pools: list[tuple[float, int, int]] = []
    for each in pulls:
        total, weight, size = sum(each), len(each) or 1, 1
        while pools and pools[-1][0] / pools[-1][1] > total / weight:
            last = pools.pop()
            total, weight, size = total + last[0], weight + last[1], size + last[2]
        pools.append((total, weight, size))
    return [total / weight for total, weight, size in pools for _ in range(size)]


def _blocks(layers: Layers, order: Order, drops: dict[Hop, float]) -> tuple[list[int], list[float]]:
    """Joins nodes into rows that move as one: the first node of each, and the offset from it."""
    rank = ranks_of(order)
    head, offset = list(range(len(layers.column))), [0.0] * len(layers.column)
    for column in order:
        hops = [hop for node in column for hop in layers.rightward[node]]
        level: list[Hop] = []
        for hop in sorted(hops, key=lambda each: _fan(layers, each)):
            middles = (
                _middle([rank[each.right] for each in layers.rightward[hop.left]]),
                _middle([rank[each.left] for each in layers.leftward[hop.right]]),
            )
            if middles == (rank[hop.right], rank[hop.left]) and all(
                (rank[hop.left] - rank[each.left]) * (rank[hop.right] - rank[each.right]) > 0
                for each in level
            ):
                level.append(hop)
                head[hop.right] = head[hop.left]
                offset[hop.right] = offset[hop.left] + drops[hop]
    return head, offset


def _fan(layers: Layers, hop: Hop) -> int:
    return len(layers.rightward[hop.left]) + len(layers.leftward[hop.right])


def _middle(ranks: list[int]) -> int | None:
    """The rank in the middle of a fan; None where the middle falls between two."""
    ranks = sorted(ranks)
    half = len(ranks) // 2
    return ranks[half] if ranks[half] == ranks[-1 - half] else None


def _separated(
    wanted: dict[int, float], above: dict[int, list[tuple[int, float]]]
) -> dict[int, float]:
    """The mean of pushing the rows down and of pushing them up. Both keep the gaps, so it does."""
    sorter = TopologicalSorter({row: [each for each, _ in above[row]] for row in above})
    downwards = list(sorter.static_order())
    low, high = dict(wanted), dict(wanted)
    for row in downwards:
        low[row] = max([low[row], *(low[upper] + gap for upper, gap in above[row])])
    for row in reversed(downwards):
        for upper, gap in above[row]:
            high[upper] = min(high[upper], high[row] - gap)
    return {row: (low[row] + high[row]) / 2 for row in wanted}
