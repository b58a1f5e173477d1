"""The layout of a diagram whose shapes have no places yet."""

from dataclasses import replace

import networkx as nx

from ormcore.diagram.content.copies import variants_of
from ormcore.diagram.content.model import Content
from ormcore.diagram.geometry import Point, spanning, union
from ormcore.diagram.layout.arrangement import Arrangement
from ormcore.diagram.layout.content_graph import content_graph_of
from ormcore.diagram.layout.figures import Figure, Layout
from ormcore.diagram.layout.packing import packed
from ormcore.diagram.layout.routing import obstacle_map, simplified_path
from ormcore.progress import Progress

_GAP = 56


def automatic_layout(content: Content, progress: Progress) -> Layout:
    """Each connected piece in columns, and the pieces side by side."""
    pieces = [Arrangement(variants_of(piece), progress) for piece in _pieces(content)]
    lines = [_straightened(piece, progress) for piece in pieces]
    extents = [
        union(
            [figure.extent for figure in piece.figures]
            + [spanning(point, point) for path in paths.values() for point in path]
        )
        for piece, paths in zip(pieces, lines, strict=True)
    ]
    figures: list[Figure] = []
    placed: dict[str, list[Point]] = {}
    for piece, paths, move in zip(
        pieces, lines, packed(extents, _GAP, content.aspect), strict=True
    ):
        figures += [figure.moved(*move) for figure in piece.figures]
        placed |= {name: [point.moved(*move) for point in path] for name, path in paths.items()}
    repeated = content.repeated.union(*(piece.content.repeated for piece in pieces))
    return Layout(figures, placed, repeated)


def _pieces(content: Content) -> list[Content]:
    source = content_graph_of(content)
    network: nx.Graph[int] = nx.Graph(dict(enumerate(source.graph.neighbours)))
    return [
        replace(
            content,
            shapes=tuple(content.shapes[node] for node in sorted(nodes)),
            arrows=tuple(arrow for arrow in content.arrows if source.node_of[arrow.id] in nodes),
            constraints=tuple(
                constraint
                for constraint in content.constraints
                if all(source.node_of[end] in nodes for s in constraint.sequences for end in s)
            ),
        )
        for nodes in sorted(nx.connected_components(network), key=lambda n: (-len(n), min(n)))
    ]


def _straightened(arrangement: Arrangement, progress: Progress) -> dict[str, list[Point]]:
    paths = dict(arrangement.paths)
    space = obstacle_map(arrangement.figures, paths.values())
    for name, (start, end) in arrangement.ends().items():
        progress("Drawing the lines…")
        space.erase(paths[name])
        port, *rest = paths[name]
        rim = Point(start.body.side(1 if rest[0].x > port.x else -1), port.y)
        inside = [port] if rim != port else []  # stays level across bars and frame
        paths[name] = inside + simplified_path(space, [rim, *rest], (start.shape.id, end.shape.id))
        space.draw(paths[name])
    return paths
