"""Orders the nodes of each column so that few edges cross."""

from bisect import bisect_right, insort
from random import Random

from ormcore.diagram.layout.graph import Layers, Order

_TIE_COST = 0.4  # of each node between two tied ones, in crossings
_SWEEPS = 4


def best_order(layers: Layers, centre: int, tries: int) -> tuple[float, Order]:
    """The order with the lowest `crossing_cost` found from several starts, after that cost."""
    found: list[tuple[float, Order]] = []
    for seed in range(tries):
        order = _depth_first(layers, centre, Random(seed) if seed else None)
        found.append((crossing_cost(layers, order), order))
        for sweep in range(_SWEEPS):
            if found[-1][0] == 0:
                return found[-1]
            order = _swept(layers, order, rightwards=(sweep + seed) % 2 == 0)
            found.append((crossing_cost(layers, order), order))
    order = _sifted(layers, min(found, key=lambda scored: scored[0])[1])
    return crossing_cost(layers, order), order


def ranks_of(order: Order) -> dict[int, int]:
    """The place of each node in its column."""
    return {node: at for column in order for at, node in enumerate(column)}


def crossing_cost(layers: Layers, order: Order) -> float:
    """The crossings, and a little for each node that keeps tied ones apart."""
    rank = ranks_of(order)
    total = 0.0
    for column in order:
        segments = (segment for node in column for segment in layers.rightward[node])
        ends = sorted((rank[h.left] + h.left_slot, rank[h.right] + h.right_slot) for h in segments)
        passed: list[float] = []
        for _, right in ends:
            total += len(passed) - bisect_right(passed, right)
            insort(passed, right)
    for one, other in layers.graph.ties:
        if layers.column[one] == layers.column[other]:
            total += _TIE_COST * (abs(rank[one] - rank[other]) - 1)
    return total


def _depth_first(layers: Layers, centre: int, shuffler: Random | None) -> Order:
    """The order of a walk from the centre, in which no two edges of a tree cross."""
    order: Order = [[] for _ in range(max(layers.column) + 1)]
    tied: dict[int, list[int]] = {}
    for one, other in layers.graph.ties:
        tied.setdefault(one, []).append(other)
        tied.setdefault(other, []).append(one)
    seen, waiting = set[int](), [centre]
    while waiting:
        if (node := waiting.pop()) in seen:
            continue
        seen.add(node)
        order[layers.column[node]].append(node)
        onward = [(segment.left_slot, segment.right) for segment in layers.rightward[node]]
        onward += [(segment.right_slot, segment.left) for segment in layers.leftward[node]]
        if shuffler:
            onward.sort(key=lambda _: shuffler.random())
        beside = [
            partner
            for partner in tied.get(node, ())
            if layers.column[partner] == layers.column[node]
        ]
        waiting += reversed([other for _, other in sorted(onward, key=lambda e: e[0])] + beside)
    return order


def _swept(layers: Layers, order: Order, rightwards: bool) -> Order:
    """Each column in turn, sorted by the mean place of its edges in the column before."""
    order, rank = [list(column) for column in order], ranks_of(order)
    for column in order if rightwards else reversed(order):
        neighbour_places: dict[int, float] = {}
        for node in column:
            if rightwards:
                ends = [rank[segment.left] + segment.left_slot for segment in layers.leftward[node]]
            else:
                ends = [
                    rank[segment.right] + segment.right_slot for segment in layers.rightward[node]
                ]
            if ends:
                neighbour_places[node] = sum(ends) / len(ends)
        moving = iter(sorted(neighbour_places, key=neighbour_places.__getitem__))
        column[:] = [next(moving) if node in neighbour_places else node for node in column]
        rank |= ranks_of([column])
    return order


def _sifted(layers: Layers, order: Order) -> Order:
    """Each node in turn, moved to the place in its column where fewest edges cross its own."""
    order, rank = [list(column) for column in order], ranks_of(order)
    tied = {node for tie in layers.graph.ties for node in tie}
    for column in [*order, *reversed(order)]:
        ends = {
            node: (
                [rank[segment.left] + segment.left_slot for segment in layers.leftward[node]],
                [rank[segment.right] + segment.right_slot for segment in layers.rightward[node]],
            )
            for node in column
        }
        for node in list(column):
            column.remove(node)
            costs = [0]
            for other in column:
                sides = zip(ends[node], ends[other], strict=True)
                gain = sum((a > b) - (a < b) for own, its in sides for a in own for b in its)
                costs.append(costs[-1] - gain)
            best = min(range(len(costs)), key=lambda at: (costs[at], abs(at - rank[node])))
            worthwhile = costs[rank[node]] - costs[best] > (node in tied)
            column.insert(best if worthwhile else rank[node], node)
            rank |= ranks_of([column])
    return order
