"""Judges a finished diagram from its marks alone, by sampling, without the layout's index."""

from itertools import combinations, pairwise
from math import dist

from ormcore.diagram.content.scope import scope_in_view
from ormcore.diagram.content.shapes import content_of
from ormcore.diagram.drawing.draw import draw
from ormcore.diagram.drawing.marks import Stroke, Text
from ormcore.diagram.geometry import cross
from ormcore.diagram.layout.text import TextWrapper

MONOSPACE = TextWrapper(lambda text, bold: 7 * len(text), 16)


def drawn(schema, root):
    """The diagram of all that is connected to a type."""
    return draw(content_of(schema, scope_in_view(schema, schema, root), MONOSPACE))


def flaws(drawing):
    """Shapes or texts that overlap, and lines that run through either."""
    solids = {f"{t.kind} {t.ids[0]} {at}": t.rect for at, t in enumerate(drawing.targets)}
    roles = [t.rect for t in drawing.targets if t.kind == "role"]
    frames = [
        t.rect
        for t in drawing.targets
        if t.kind == "fact" or (t.kind == "type" and any(t.rect.holds(r.centre) for r in roles))
    ]
    solids = {
        name: rect.grown(-3.5 if "constraint" in name else -1)
        for name, rect in solids.items()
        if rect not in frames
    }
    for at, mark in enumerate(drawing.marks):
        if isinstance(mark, Text) and not any(r.holds(mark.rect.centre) for r in solids.values()):
            solids[f"text {mark.line.text!r} {at}"] = mark.rect.grown(-1)
    found = [
        f"{a} overlaps {b}" for a, b in combinations(solids, 2) if solids[a].overlaps(solids[b])
    ]
    lines = (mark.points for mark in drawing.marks if isinstance(mark, Stroke) and mark.smooth)
    for start, end in (segment for line in lines for segment in pairwise(line)):
        samples = [start.towards(end, far) for far in range(0, int(dist(start, end)), 3)]
        left, right = sorted((start.x, end.x))
        near = {n: r for n, r in solids.items() if r.left <= right and left <= r.right}
        found += [f"a line runs through {n}" for n, r in near.items() if any(map(r.holds, samples))]
    return found


def crossings(drawing):
    """How often the lines of roles and subtypings cross."""
    segments = [segment for path in drawing.paths.values() for segment in pairwise(path)]
    return sum(cross(*one, *other) for one, other in combinations(segments, 2))
