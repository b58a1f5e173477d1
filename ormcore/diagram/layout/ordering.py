"""Orders the nodes of each column so that few wires cross."""

from bisect import bisect_right, insort
from random import Random

from ormcore.diagram.layout.graph import Layers, Order

_TIE_COST = 0.4  # of each node between two tied ones, in crossings
_SWEEPS = 4


def best_order(layers: Layers, centre: int, tries: int) -> tuple[float, Order]:
    """The least tangled order found from several starts, with its tangle."""
    found: list[tuple[float, Order]] = []
    for seed in range(tries):
        order = _depth_first(layers, centre, Random(seed) if seed else None)
        found.append((crossing_cost(layers, order), order))
        for sweep in range(_SWEEPS):
            if found[-1][0] == 0:
                return found[-1]
            order = _swept(layers, order, rightwards=(sweep + seed) % 2 == 0)
            found.append((crossing_cost(layers, order), order))
    order = _sifted(layers, min(found, key=lambda each: each[0])[1])
    return crossing_cost(layers, order), order


def ranks_of(order: Order) -> dict[int, int]:
    return {node: at for column in order for at, node in enumerate(column)}


def crossing_cost(layers: Layers, order: Order) -> float:
    """The crossings, and a little for each node that keeps tied ones apart."""
    rank = ranks_of(order)
    total = 0.0
    for column in order:
        hops = (hop for node in column for hop in layers.rightward[node])
        ends = sorted((rank[h.left] + h.left_slot, rank[h.right] + h.right_slot) for h in hops)
        passed: list[float] = []
        for _, right in ends:
            total += len(passed) - bisect_right(passed, right)
            insort(passed, right)
    for one, other in layers.graph.ties:
        if layers.column[one] == layers.column[other]:
            total += _TIE_COST * (abs(rank[one] - rank[other]) - 1)
    return total


def _depth_first(layers: Layers, centre: int, shuffler: Random | None) -> Order:
    """The order of a walk from the centre, in which no two wires of a tree cross."""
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
        onward = [(hop.left_slot, hop.right) for hop in layers.rightward[node]]
        onward += [(hop.right_slot, hop.left) for hop in layers.leftward[node]]
        if shuffler:
            onward.sort(key=lambda _: shuffler.random())
        beside = [each for each in tied.get(node, ()) if layers.column[each] == layers.column[node]]
        waiting += reversed([each for _, each in sorted(onward, key=lambda e: e[0])] + beside)
    return order


def _swept(layers: Layers, order: Order, rightwards: bool) -> Order:
    """Each column in turn, sorted by the mean place of its wires in the column before."""
    order, rank = [list(column) for column in order], ranks_of(order)
    for column in order if rightwards else reversed(order):
        pulls: dict[int, float] = {}
        for node in column:
            if rightwards:
                ends = [rank[hop.left] + hop.left_slot for hop in layers.leftward[node]]
            else:
                ends = [rank[hop.right] + hop.right_slot for hop in layers.rightward[node]]
            if ends:
                pulls[node] = sum(ends) / len(ends)
        moving = iter(sorted(pulls, key=pulls.__getitem__))
        column[:] = [next(moving) if node in pulls else node for node in column]
        rank |= ranks_of([column])
    return order


def _sifted(layers: Layers, order: Order) -> Order:
    """Each node in turn, moved to the place in its column where fewest wires cross its own."""
    order, rank = [list(column) for column in order], ranks_of(order)
    tied = {node for tie in layers.graph.ties for node in tie}
    for column in [*order, *reversed(order)]:
        ends = {
            node: (
                [rank[hop.left] + hop.left_slot for hop in layers.leftward[node]],
                [rank[hop.right] + hop.right_slot for hop in layers.rightward[node]],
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
