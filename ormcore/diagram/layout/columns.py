"""Gives each node a column: the further from the centre, the further out."""

from collections import Counter

from ormcore.diagram.layout.graph import Graph
from ormcore.schema.model import reachable

_PARTING_COST = 45  # of a wire or a tie that passes the centre, in pixels of height


def columns_around(graph: Graph, centre: int, both_sides: bool) -> list[int]:
    """A column for each node, such that no wire stays within one."""
    outwards = reachable([centre], graph.neighbours.__getitem__)
    branch = _branches(graph, outwards)
    sides = _sides(graph, branch) if both_sides else {}
    columns = {centre: 0}
    for node in outwards[1:]:
        side = sides.get(branch[node], 1)
        inner = (columns[each] * side for each in graph.neighbours[node] if each in columns)
        columns[node] = side * (max(0, *inner) + 1)
    for node in [*reversed(outwards[1:]), *outwards[1:]]:
        columns[node] = _nearest(columns[node], [columns[n] for n in graph.neighbours[node]])
    return [columns[node] for node in range(len(outwards))]


def _branches(graph: Graph, outwards: list[int]) -> dict[int, int]:
    """For each node but the centre, the centre's neighbour through which it is first reached."""
    centre = outwards[0]
    branch = {each: each for each in graph.neighbours[centre]}
    for node in outwards[1:]:
        for each in graph.neighbours[node]:
            if each != centre:
                branch.setdefault(each, branch[node])
    return branch


def _sides(graph: Graph, branch: dict[int, int]) -> dict[int, int]:
    """Shares the branches between right (1) and left (-1): evenly, with joined ones together."""
    loads = _loads(graph, branch)
    joins: dict[int, Counter[int]] = {each: Counter() for each in loads}
    for one, other in (*(wire[:2] for wire in graph.wires), *graph.ties):
        if one in branch and other in branch and branch[one] != branch[other]:
            joins[branch[one]][branch[other]] += 1
            joins[branch[other]][branch[one]] += 1
    clusters: list[list[int]] = []
    for each in loads:
        if not any(each in cluster for cluster in clusters):
            clusters.append(reachable([each], joins.__getitem__))
    sides: dict[int, int] = {}
    lean = 0.0  # how much more stands on the right
    for cluster in sorted(clusters, key=lambda members: -sum(loads[each] for each in members)):
        side = -1 if lean > 0 else 1
        sides |= dict.fromkeys(cluster, side)
        lean += side * sum(loads[each] for each in cluster)
    for each in [*loads, *loads]:
        after = lean - 2 * sides[each] * loads[each]
        parted = sum(count * sides[other] * sides[each] for other, count in joins[each].items())
        if (abs(lean) - abs(after)) / 2 > 2 * _PARTING_COST * parted:
            sides[each], lean = -sides[each], after
    return sides


def _loads(graph: Graph, branch: dict[int, int]) -> dict[int, float]:
    """Roughly the height of each branch: that of its outermost nodes."""
    place = {node: at for at, node in enumerate(branch)}
    loads = dict.fromkeys(branch.values(), 0.0)
    for node, head in branch.items():
        if not any(
            branch.get(n) == head and place[n] > place[node] for n in graph.neighbours[node]
        ):
            loads[head] += graph.heights[node]
    return loads


def _nearest(column: int, neighbours: list[int]) -> int:
    """The column with the shortest wires, if possible between the neighbours."""
    low, high = min(neighbours), max(neighbours)

    def cost(each: int) -> tuple[int, bool, int]:
        return sum(abs(each - n) for n in neighbours), not low < each < high, abs(each - column)

    return min((each for each in range(low - 1, high + 2) if each not in neighbours), key=cost)
