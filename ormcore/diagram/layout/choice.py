"""Chooses the node at the centre of a layout, and whether the others lie on one side or on both.

It lays out a few candidates, and keeps the one that reads best.
"""

from typing import NamedTuple

from ormcore.diagram.layout.columns import columns_around
from ormcore.diagram.layout.graph import Graph, Layers, Order
from ormcore.diagram.layout.ordering import best_order
from ormcore.progress import Progress

_WORK_LIMIT = 600  # edges times tries, so that the work stays about the same for any size
_MAX_CYCLES = 12
_COLUMN = 129.2  # the usual width of one
# What each flaw costs, in pixels of height.
_CROSSING = 70
_PASSING = 10  # an edge that passes a column
_OFF_CENTRE = 90
_FURTHER_NODE = 45


class _Trial(NamedTuple):
    cost: float
    graph: int
    centre: int
    layers: Layers
    order: Order


def best_layering(
    graphs: list[Graph], aspect: float, progress: Progress
) -> tuple[int, Layers, Order]:
    """Which graph lays out best, and how. Later graphs have more nodes and fewer cycles."""
    tries = _WORK_LIMIT // (len(graphs[0].edges) + 1) + 1

    def tried(at: int, centre: int, layers: Layers, tries: int) -> _Trial:
        progress("Laying out the diagram…")
        crossings, order = best_order(layers, centre, tries)
        further = len(graphs[at].heights) - len(graphs[0].heights)
        cost = _cost(layers, centre, crossings, order, aspect) + _FURTHER_NODE * further
        return _Trial(cost, at, centre, layers, order)

    trials = [
        tried(at, centre, Layers(graph, columns_around(graph, centre, both_sides)), 1)
        for at, graph in enumerate(graphs)
        if graph is graphs[-1] or len(graph.edges) - len(graph.heights) < _MAX_CYCLES
        for centre in _centres(graph, min(tries // 4, 5))
        for both_sides in (False, True)
    ]
    shortlist = sorted(trials, key=lambda trial: trial.cost)[:3]
    retried = (
        tried(trial.graph, trial.centre, trial.layers, min(tries, 12)) for trial in shortlist
    )
    best = min(shortlist[0], *retried, key=lambda trial: trial.cost)
    return best.graph, best.layers, best.order


def _centres(graph: Graph, hubs: int) -> list[int]:
    busiest = sorted(range(len(graph.heights)), key=lambda node: -len(graph.neighbours[node]))
    return list(dict.fromkeys([0, *busiest[:hubs]]))


def _cost(layers: Layers, centre: int, crossings: float, order: Order, aspect: float) -> float:
    heights = layers.graph.heights
    columns = [[node for node in column if layers.is_shape(node)] for column in order]
    middle = layers.column[centre]
    tips = [  # side by side, as the leaves of a tree are
        [node for column in columns[:middle] for node in column if not layers.leftward[node]],
        [node for column in columns[middle + 1 :] for node in column if not layers.rightward[node]],
    ]
    tallest = max(sum(heights[node] for node in stack) for stack in (*columns, *tips))
    parted = sum(abs(layers.column[a] - layers.column[b]) for a, b in layers.graph.ties)
    return (
        max(tallest, _COLUMN / aspect * len(order))
        + _CROSSING * crossings
        + _PASSING * (len(layers.column) - len(heights) + 2 * parted)
        + _OFF_CENTRE * (centre != 0)
    )
