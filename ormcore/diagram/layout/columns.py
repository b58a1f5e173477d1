"""Gives each node of a graph a column: the more edges from the central node, the further out."""

from collections import Counter

import networkx as nx

from ormcore.diagram.layout.graph import Graph

_PARTING_COST = 45  # of an edge or a tie that passes the centre, in pixels of height


def columns_around(graph: Graph, centre: int, both_sides: bool) -> list[int]:
    """A column for each node, such that no edge stays within one."""
    branch: dict[int, int] = {}  # for each other node, the centre's neighbour that leads to it
    network: nx.MultiGraph[int] = nx.MultiGraph([edge[:2] for edge in graph.edges])
    network.add_node(centre)
    for parent, node in nx.bfs_edges(network, centre):
        branch[node] = branch.get(parent, node)
    outwards = [centre, *branch]
    sides = _sides(graph, branch) if both_sides else {}
    columns = {centre: 0}
    for node in outwards[1:]:
        side = sides.get(branch[node], 1)
        inner = (columns[other] * side for other in graph.neighbours[node] if other in columns)
        columns[node] = side * (max(0, *inner) + 1)
    for node in [*reversed(outwards[1:]), *outwards[1:]]:
        columns[node] = _nearest(columns[node], [columns[n] for n in graph.neighbours[node]])
    return [columns[node] for node in range(len(outwards))]


def _sides(graph: Graph, branch: dict[int, int]) -> dict[int, int]:
    """Shares the branches between right (1) and left (-1): evenly, with joined ones together."""
    loads = _loads(graph, branch)
    joins: dict[int, Counter[int]] = {head: Counter() for head in loads}
    for one, other in (*(edge[:2] for edge in graph.edges), *graph.ties):
        if one in branch and other in branch and branch[one] != branch[other]:
            joins[branch[one]][branch[other]] += 1
            joins[branch[other]][branch[one]] += 1
    joined: nx.Graph[int] = nx.Graph({head: list(joins[head]) for head in loads})
    clusters = nx.connected_components(joined)
    sides: dict[int, int] = {}
    imbalance = 0.0  # how much more stands on the right
    for cluster in sorted(clusters, key=lambda members: -sum(loads[member] for member in members)):
        side = -1 if imbalance > 0 else 1
        sides |= dict.fromkeys(cluster, side)
        imbalance += side * sum(loads[member] for member in cluster)
    for head in [*loads, *loads]:
        after = imbalance - 2 * sides[head] * loads[head]
        parted = sum(count * sides[other] * sides[head] for other, count in joins[head].items())
        if (abs(imbalance) - abs(after)) / 2 > 2 * _PARTING_COST * parted:
            sides[head], imbalance = -sides[head], after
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
    """The column with the shortest edges, if possible between the neighbours."""
    low, high = min(neighbours), max(neighbours)

    def cost(place: int) -> tuple[int, bool, int]:
        return sum(abs(place - n) for n in neighbours), not low < place < high, abs(place - column)

    return min((place for place in range(low - 1, high + 2) if place not in neighbours), key=cost)
